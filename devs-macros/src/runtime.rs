//! What all generated code shares: the way to the runtime crate, and the block around it.

use std::collections::BTreeMap;

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Expr, GenericParam, Generics, Path, Type, WherePredicate};

pub fn hot() -> TokenStream {
    quote!(#[cfg_attr(debug_assertions, inline)] #[cfg_attr(not(debug_assertions), inline(always))])
}

/// Items that need the runtime's feature `rayon`.
pub fn with_rayon(items: impl FnOnce() -> TokenStream) -> Option<TokenStream> {
    cfg!(feature = "rayon").then(items).map(|items| quote!(__rt::with_rayon! { #items }))
}

/// Items that need the runtime's feature `serde`.
pub fn with_serde(items: impl FnOnce() -> TokenStream) -> Option<TokenStream> {
    cfg!(feature = "serde").then(items).map(|items| quote!(__rt::with_serde! { #items }))
}

/// Wraps generated items, in which `__devs` is the runtime crate and `__rt` its hidden module.
/// `named` are the ports, roles and shared instances whose [`id`] the items use.
pub fn block<'a>(
    path: Option<&Path>,
    named: impl IntoIterator<Item = &'a Ident>,
    items: TokenStream,
) -> TokenStream {
    let path = path.map_or_else(default_path, ToTokens::to_token_stream);
    let named: BTreeMap<String, &Ident> =
        named.into_iter().map(|name| (name.unraw().to_string(), name)).collect();
    // The compiler takes far longer to interpret the hash function than it takes to run it here.
    let hashes = named.keys().map(|label| Literal::u64_unsuffixed(hash(label)));
    let ids = named.values().map(|name| id(name));
    // Lints skip the macro's own tokens. These are for the user's names and types among them.
    quote! {
        #[allow(dead_code, deprecated, non_snake_case, unused_qualifications, clippy::all, clippy::nursery, clippy::pedantic)]
        const _: () = {
            use #path as __devs;
            use #path::__private::{self as __rt, ShowNothing as _};
            #(const #ids: ::core::primitive::u64 = #hashes;)*
            #items
        };
    }
}

/// For an item that holds a user's expressions. They are rewritten and repeated there, so a lint's
/// advice may not fit them as they are written.
pub fn allow_user_code() -> TokenStream {
    quote!(#[allow(unused_braces, unused_mut, unused_parens, unused_variables)])
}

fn default_path() -> TokenStream {
    let name = match crate_name("devs-runtime") {
        Ok(FoundCrate::Name(name)) => Ident::new(&name, Span::call_site()),
        _ => Ident::new("devs_runtime", Span::call_site()),
    };
    quote!(::#name)
}

/// The constant that stands for a name in const generics. [`block`] defines it.
pub fn id(name: &Ident) -> Ident {
    format_ident!("__ID_{}", name.unraw(), span = Span::call_site())
}

/// A number without the suffix of its type.
pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The same number as the runtime's `id` gives: the FNV-1a hash, but never 0.
pub fn hash(text: &str) -> u64 {
    let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    hash.max(1)
}

/// The model's generics with more bounds. A model without generics needs none: there, a bound that
/// fails is reported where it is used.
pub fn bounded(generics: &Generics, bounds: impl IntoIterator<Item = WherePredicate>) -> Generics {
    let mut generics = generics.clone();
    if !generics.params.is_empty() {
        generics.make_where_clause().predicates.extend(bounds);
    }
    generics
}

/// A bound on a user's type. There is none on a type that cannot start one, such as `'a + Trait`,
/// which the compiler reports where it is written.
pub fn bound(ty: &Type, traits: TokenStream) -> Option<WherePredicate> {
    syn::parse2(quote!(#ty: #traits)).ok()
}

/// Whether any of the tokens is one of the generic parameters.
pub fn mentions(tokens: TokenStream, generics: &Generics) -> bool {
    generics.params.iter().any(|param| {
        let name = match param {
            GenericParam::Type(param) => &param.ident,
            GenericParam::Const(param) => &param.ident,
            GenericParam::Lifetime(param) => &param.lifetime.ident,
        };
        contains(tokens.clone(), name)
    })
}

/// Whether `name` is among the tokens, at any depth.
pub fn contains(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == *name,
        TokenTree::Group(group) => contains(group.stream(), name),
        _ => false,
    })
}

/// Rewrites a user's `self` to `__model`, and `Self` to the model's type.
pub fn rebind(tokens: TokenStream, model: &TokenStream) -> TokenStream {
    let mut tokens = tokens.into_iter().peekable();
    let mut rebound = TokenStream::new();
    while let Some(token) = tokens.next() {
        let starts_path =
            matches!(tokens.peek(), Some(TokenTree::Punct(punct)) if punct.as_char() == ':');
        rebound.extend(match token {
            TokenTree::Group(group) => {
                let mut inner = Group::new(delimiter(&group), rebind(group.stream(), model));
                inner.set_span(group.span());
                inner.into_token_stream()
            }
            TokenTree::Ident(name) if name == "self" && !starts_path => {
                Ident::new("__model", here(name.span())).into_token_stream()
            }
            TokenTree::Ident(name) if name == "Self" && starts_path => quote!(<#model>),
            TokenTree::Ident(name) if name == "Self" => model.clone(),
            token => token.into(),
        });
    }
    rebound
}

/// The compiler ignores an invisible group that a macro has rebuilt, so an operation that came
/// through `macro_rules!` needs parentheses to keep its precedence.
fn delimiter(group: &Group) -> Delimiter {
    use Expr::{Binary, Cast, Closure, Range, Reference, Unary};
    match group.delimiter() {
        Delimiter::None => match syn::parse2(group.stream()) {
            Ok(Binary(_) | Cast(_) | Closure(_) | Range(_) | Reference(_) | Unary(_)) => {
                Delimiter::Parenthesis
            }
            _ => Delimiter::None,
        },
        visible => visible,
    }
}

/// Points at a user's token, and still resolves the names of generated code.
pub fn here(span: Span) -> Span {
    Span::call_site().located_at(span)
}

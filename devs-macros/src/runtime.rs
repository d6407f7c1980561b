//! What all generated code shares: the way to the runtime crate, and the block around it.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Path, WherePredicate, parse_quote};

pub fn hot() -> TokenStream {
    quote!(#[cfg_attr(debug_assertions, inline)] #[cfg_attr(not(debug_assertions), inline(always))])
}

/// Wraps generated items, in which `__devs` is the runtime crate and `__rt` its hidden module.
pub fn block(path: Option<&Path>, items: TokenStream) -> TokenStream {
    let path = path.map_or_else(default_path, ToTokens::to_token_stream);
    quote! {
        #[allow(
            dead_code, deprecated, missing_docs, missing_debug_implementations, non_snake_case, private_bounds,
            private_interfaces, unreachable_pub, unused_imports, unused_mut, unused_parens, unused_variables,
            clippy::all, clippy::nursery, clippy::pedantic
        )]
        const _: () = {
            use #path as __devs;
            use #path::__private as __rt;
            #items
        };
    }
}

fn default_path() -> TokenStream {
    let name = match crate_name("devs-runtime") {
        Ok(FoundCrate::Name(name)) => Ident::new(&name, Span::call_site()),
        _ => Ident::new("devs_runtime", Span::call_site()),
    };
    quote!(::#name)
}

/// The number that stands for a name in const generics: its FNV-1a hash, which is never 0.
pub fn id(name: &Ident) -> u64 {
    let bytes = name.unraw().to_string().into_bytes();
    let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash: u64, &byte| {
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

/// `T: 'static` for each type parameter of a model that borrows nothing.
pub fn static_bounds(generics: &Generics) -> Vec<WherePredicate> {
    if generics.lifetimes().next().is_some() {
        return Vec::new();
    }
    generics
        .type_params()
        .map(|param| &param.ident)
        .map(|name| parse_quote!(#name: 'static))
        .collect()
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
        proc_macro2::TokenTree::Ident(ident) => ident == *name,
        proc_macro2::TokenTree::Group(group) => contains(group.stream(), name),
        _ => false,
    })
}

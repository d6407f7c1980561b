//! The expressions that users write in couplings and influences: indices, guards and loops.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{BinOp, Error, Expr, Ident, Pat, Result, Token, Type};

use crate::interface::Names;
use crate::runtime::{here, rebind};

/// What an index may ask of a collection. None of it changes during a run.
const SHAPE_METHODS: [&str; 8] =
    ["len", "is_empty", "shape", "width", "height", "position", "index_of", "neighbours"];

#[derive(Clone, PartialEq)]
pub enum Clause {
    For(Box<Pat>, Box<Expr>),
    If(Box<Expr>),
}

impl Clause {
    /// Parses a clause, if one comes next.
    pub fn parse(input: ParseStream) -> Result<Option<Self>> {
        if input.parse::<Option<Token![for]>>()?.is_some() {
            let pattern = Pat::parse_single(input)?;
            input.parse::<Token![in]>()?;
            return Ok(Some(Self::For(Box::new(pattern), input.parse()?)));
        }
        input.parse::<Option<Token![if]>>()?.map(|_| input.parse().map(Self::If)).transpose()
    }

    pub fn expr(&self) -> &Expr {
        let (Self::For(_, expr) | Self::If(expr)) = self;
        expr
    }
}

/// The name, if the expression is a lone variable. A capital letter marks a constant.
pub fn variable(expr: &Expr) -> Option<&Ident> {
    match expr {
        Expr::Path(path) => {
            path.path.get_ident().filter(|name| !name.to_string().starts_with(char::is_uppercase))
        }
        Expr::Group(group) => variable(&group.expr),
        _ => None,
    }
}

impl Names<'_> {
    /// A user's tokens, for where the model is called `__model`.
    pub fn user(&self, tokens: impl ToTokens) -> TokenStream {
        let (model, (_, arguments, _)) = (self.model, self.generics.split_for_impl());
        let arguments = arguments.as_turbofish();
        rebind(tokens.into_token_stream(), &quote!(#model #arguments))
    }

    /// A user's type, with `Self` spelled out. A misplaced `Self` is left for the compiler to report.
    pub fn user_type(&self, ty: &Type) -> Type {
        syn::parse2(rebind(ty.to_token_stream(), &self.apply(self.model)))
            .unwrap_or_else(|_| ty.clone())
    }

    /// As `index`, for an element of `field`, which in a grid may be given by its position.
    pub fn element_index(&self, field: &Ident, index: &Expr) -> TokenStream {
        let Expr::Array(position) = index else { return self.index(index) };
        let coordinates = position.elems.iter().map(|coordinate| self.index(coordinate));
        quote_spanned!(here(position.span())=> __rt::position(&__model.#field, [#(#coordinates),*]))
    }

    /// An index as an `Option<usize>`, which is `None` where its arithmetic fails.
    pub fn index(&self, expr: &Expr) -> TokenStream {
        let plain = || {
            let value = self.user(expr);
            quote_spanned!(here(expr.span())=> __rt::Index::checked(#value))
        };
        let binary = match expr {
            Expr::Paren(inner) => return self.index(&inner.expr),
            Expr::Group(inner) => return self.index(&inner.expr),
            Expr::Binary(binary) => binary,
            _ => return plain(),
        };
        let operator = match binary.op {
            BinOp::Add(_) => quote!(::core::primitive::usize::checked_add),
            BinOp::Sub(_) => quote!(::core::primitive::usize::checked_sub),
            BinOp::Mul(_) => quote!(::core::primitive::usize::checked_mul),
            BinOp::Div(_) => quote!(::core::primitive::usize::checked_div),
            BinOp::Rem(_) => quote!(__rt::remainder),
            _ => return plain(),
        };
        let (left, right) = (self.index(&binary.left), self.index(&binary.right));
        quote!(__rt::arithmetic(#left, #right, #operator))
    }

    pub fn clause(&self, clause: &Clause, code: &TokenStream) -> TokenStream {
        match clause {
            Clause::If(guard) => {
                let guard = self.user(guard);
                quote!(if #guard { #code })
            }
            Clause::For(pattern, items) => {
                // Internal iteration lets a neighbourhood unroll its own loop.
                let (span, items, hot) =
                    (here(items.span()), self.user(items), crate::runtime::hot());
                let items = quote_spanned!(span=> ::core::iter::IntoIterator::into_iter(#items));
                quote!(::core::iter::Iterator::fold(#items, (), #hot |(), #pattern| { #code });)
            }
        }
    }
}

/// Allows `self` only on the way to a parameter or to the shape of a collection.
pub fn check_reads(tokens: TokenStream, params: &[Ident], children: &[&Ident]) -> Result<()> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let punct = |at: usize, wanted| matches!(tokens.get(at), Some(TokenTree::Punct(punct)) if punct.as_char() == wanted);
    let member = |at: usize| match tokens.get(at + 1) {
        Some(TokenTree::Ident(name)) if punct(at, '.') => Some(name.clone()),
        Some(TokenTree::Group(group)) if punct(at, '.') => syn::parse2(group.stream()).ok(),
        _ => None,
    };
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => check_reads(group.stream(), params, children)?,
            TokenTree::Ident(this) if this == "self" && !punct(at + 1, ':') => {
                let (field, method) = (member(at + 1), member(at + 3));
                let is_shape = method
                    .is_some_and(|method| SHAPE_METHODS.iter().any(|allowed| method == allowed));
                if !field.as_ref().is_some_and(|field| {
                    params.contains(field) || (children.contains(&field) && is_shape)
                }) {
                    let message = "the structure cannot depend on state; use `self.child.len()` or a field marked `#[param]`";
                    return Err(Error::new(field.as_ref().unwrap_or(this).span(), message));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

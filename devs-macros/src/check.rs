//! Checks of a user's type that are reported once, however often generated code uses the type.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Generics;
use syn::spanned::Spanned;

use crate::runtime::{here, mentions};

/// A constant that calls one of the runtime's checking functions on a type.
pub struct Check {
    /// `None` for a generic type, which a constant cannot use. Bounds check those.
    constant: Option<Ident>,
    function: Ident,
    ty: TokenStream,
}

impl Check {
    /// `key` tells apart the checks of one model that call the same `function`.
    pub fn new(function: &str, key: &Ident, ty: impl ToTokens, generics: &Generics) -> Self {
        let (span, ty) = (Span::call_site(), ty.into_token_stream());
        let constant = (!mentions(ty.clone(), generics))
            .then(|| format_ident!("__{function}_{}", key, span = span));
        Self { constant, function: Ident::new(function, span), ty }
    }

    pub fn definition(&self) -> Option<TokenStream> {
        let (constant, function, ty) = (self.constant.as_ref()?, &self.function, &self.ty);
        Some(quote!(const #constant: ::core::primitive::bool = __rt::#function::<#ty>();))
    }

    /// The definition, and that of the [`alias`](Self::alias).
    pub fn definition_with_alias(&self) -> Option<TokenStream> {
        let (definition, alias, ty) = (self.definition()?, self.alias(), self.guard(&self.ty));
        Some(quote!(#definition type #alias = #ty;))
    }

    /// The checked type behind its guard. Each guard that is spelled out is one more constant to compile.
    pub fn alias(&self) -> TokenStream {
        match &self.constant {
            Some(constant) => {
                format_ident!("{constant}_type", span = here(self.ty.span())).into_token_stream()
            }
            None => self.ty.clone(),
        }
    }

    /// `ty` itself if the check passes, and otherwise a type that gives no further error.
    pub fn guard(&self, ty: impl ToTokens) -> TokenStream {
        match &self.constant {
            Some(constant) => {
                quote_spanned!(ty.span()=> <#ty as __rt::Checked<{ #constant }>>::Same)
            }
            None => ty.into_token_stream(),
        }
    }
}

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

    /// In place of the definition: that of the [`alias`](Self::alias), which holds the check.
    pub fn alias_definition(&self) -> Option<TokenStream> {
        let (alias, guarded) = (self.alias(), self.only_guard(&self.ty));
        self.constant.is_some().then(|| quote!(type #alias = #guarded;))
    }

    /// In place of the definition and of a [`guard`](Self::guard) that is used once.
    pub fn only_guard(&self, guarded: &TokenStream) -> TokenStream {
        if self.constant.is_none() {
            return guarded.clone();
        }
        let (function, ty) = (&self.function, &self.ty);
        let check = quote!(__rt::#function::<#ty>());
        quote_spanned!(guarded.span()=> <#guarded as __rt::Checked<{ #check }>>::Same)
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

/// Checks that a field of the type `part` is a collection if and only if its use at `span` is indexed.
pub fn pick(part: &TokenStream, is_indexed: bool, span: Span) -> TokenStream {
    let slot = if is_indexed { quote!(::core::primitive::usize) } else { quote!(()) };
    quote_spanned!(here(span)=> __rt::picked_by::<#slot, #part, _>();)
}

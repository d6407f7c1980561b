//! Generates a component's access to the `#[param]` fields of its multicomponent.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Ident, WherePredicate, parse_quote};

use crate::interface::Port;
use crate::runtime::hash;

/// The trait of the multicomponents that have a parameter.
fn needs(param: &Port) -> Ident {
    format_ident!("__Param_{}", param.name.unraw(), span = Span::call_site())
}

/// Each parameter has a trait of its own, so that the message for a missing one can name it.
pub fn definition(param: &Port, component: &Ident) -> TokenStream {
    let (needs, name) = (needs(param), &param.name);
    let id = hash(&name.unraw().to_string());
    let message = format!("`{{Self}}` has no parameter `{name}: {{__T}}`");
    let label = format!("`{component}` reads that parameter of its multicomponent");
    let note = format!("give it a field with the same name and type: `#[param] {name}: {{__T}}`");
    quote! {
        #[diagnostic::on_unimplemented(message = #message, label = #label, note = #note)]
        pub trait #needs<__T>: __rt::HasParam<#id, __T> {}
        #[diagnostic::do_not_recommend]
        impl<__T, __M: __rt::HasParam<#id, __T>> #needs<__T> for __M {}
    }
}

/// That the multicomponent of the field `__F` has it.
pub fn bound(param: &Port) -> WherePredicate {
    let (needs, ty) = (needs(param), &param.ty);
    parse_quote!(<__F as __rt::Member>::Parent: #needs<#ty>)
}

/// Its field, in a struct with the lifetime `'__a`.
pub fn field(Port { name, ty, docs, .. }: &Port) -> TokenStream {
    quote!(#(#docs)* pub #name: &'__a #ty,)
}

/// That field's value, taken from `__all`.
pub fn value(Port { name, ty, .. }: &Port) -> TokenStream {
    let id = hash(&name.unraw().to_string());
    quote!(#name: <<__F as __rt::Member>::Parent as __rt::HasParam<#id, #ty>>::get(__all),)
}

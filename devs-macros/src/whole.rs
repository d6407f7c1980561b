//! Lists a model's fields, so that a state can be found by its path.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Generics;

use crate::interface::Names;

/// `fields` are the names and types of those that hold models or components.
pub fn expand(names: &Names, generics: &Generics, fields: &[(&Ident, TokenStream)]) -> TokenStream {
    let model = names.apply(names.model);
    let (parameters, _, bounds) = generics.split_for_impl();
    let list = |borrow: TokenStream| {
        let entries = fields.iter().map(|(name, ty)| {
            let label = name.to_string();
            quote!((#label, #borrow __model.#name as #borrow #ty as #borrow dyn __rt::AnyPart))
        });
        quote!(::core::convert::From::from([#(#entries),*]))
    };
    let (shared, unique) = (list(quote!(&)), list(quote!(&mut)));
    let items = (!fields.is_empty()).then(|| {
        quote! {
            fn parts<'__a>(__model: &'__a Self) -> __rt::Parts<'__a> where Self: 'static { #shared }
            fn parts_mut<'__a>(__model: &'__a mut Self) -> __rt::PartsMut<'__a> where Self: 'static { #unique }
        }
    });
    quote!(impl #parameters __rt::Whole for #model #bounds {
        #items
        fn debug<'__a>(__model: &'__a Self) -> ::core::option::Option<&'__a dyn ::core::fmt::Debug> { __rt::Shown(__model).debug() }
    })
}

/// For a type without such fields.
pub fn expand_leaf(names: &Names) -> TokenStream {
    expand(names, names.generics, &[])
}

//! Generates a struct of references to the `#[param]` fields. It can be lent while a field of components
//! is being changed, which the whole multicomponent cannot.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Field, Generics, parse_quote};

use super::Model;
use crate::interface::Names;
use crate::runtime::{hot, id};

/// Each parameter, with its `#[cfg]` attributes.
fn fields(model: &Model) -> impl Iterator<Item = (&Field, TokenStream)> {
    let is_param =
        |field: &&Field| field.ident.as_ref().is_some_and(|name| model.params.contains(name));
    model.item.fields.iter().filter(is_param).map(|field| {
        let conditions = field.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        (field, quote!(#(#conditions)*))
    })
}

fn borrowed(generics: &Generics) -> Generics {
    let mut generics = generics.clone();
    generics.params.insert(0, parse_quote!('__a));
    generics
}

/// The struct's value, taken from `__model`.
pub fn lend(model: &Model) -> TokenStream {
    let values =
        fields(model).map(|(Field { ident, .. }, cfg)| quote!(#cfg #ident: &__model.#ident,));
    quote!(__Params { #(#values)* __model: ::core::marker::PhantomData })
}

/// The struct, and the way to each of its fields by name and type.
pub fn definitions(model: &Model, names: &Names, generics: &Generics) -> TokenStream {
    let (whole, borrowed, hot) = (names.apply(names.model), borrowed(names.generics), hot());
    let (lending, arguments, own_bounds) = borrowed.split_for_impl();
    let (parameters, _, bounds) = generics.split_for_impl();
    let (declared, ways): (Vec<_>, Vec<_>) = fields(model).filter_map(|(field, cfg)| {
        let (name, ty) = (field.ident.as_ref()?, names.user_type(&field.ty));
        let id = id(name);
        let way = quote! {
            #cfg
            impl #parameters __rt::HasParam<#id, #ty> for #whole #bounds {
                #hot fn get<'__a>(__all: &__rt::ParamsOf<'__a, Self>) -> &'__a #ty where Self: '__a { __all.#name }
            }
        };
        Some((quote!(#cfg #name: &'__a #ty,), way))
    }).unzip();
    quote! {
        pub struct __Params #borrowed #own_bounds {
            #(#declared)*
            __model: ::core::marker::PhantomData<&'__a #whole>,
        }
        impl #lending __rt::Lends<'__a> for #whole #own_bounds {
            type Params = __Params #arguments;
        }
        #(#ways)*
    }
}

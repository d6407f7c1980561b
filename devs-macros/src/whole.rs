//! Implements `Whole`: a model's fields, by which a state is found from its path, and the traits
//! that the runtime uses only if the model has them.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics};

use crate::interface::Names;
use crate::runtime::with_serde;

/// The declaration of a model, which can be the root of a simulation. `None` for a component.
type Root<'a> = Option<&'a dyn ToTokens>;

/// `fields` are the names and types of those that hold models or components.
pub fn expand(
    names: &Names,
    root: Root,
    generics: &Generics,
    fields: &[(&Ident, TokenStream)],
) -> TokenStream {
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
    let if_readable = root.and_then(|item| if_readable(item, generics));
    quote!(impl #parameters __rt::Whole for #model #bounds {
        #items
        #if_readable
        fn debug<'__a>(__model: &'__a Self) -> ::core::option::Option<&'__a dyn ::core::fmt::Debug> { __rt::Shown(__model).debug() }
    })
}

/// For a type without such fields.
pub fn expand_leaf(names: &Names, root: Root) -> TokenStream {
    expand(names, root, names.generics, &[])
}

/// The compiler picks the method without regard to lifetimes, and then insists on them. So it is
/// left out wherever `Deserialize` may depend on one: with a lifetime or a type as a parameter, or
/// with `#[serde(bound = "'de: 'static")]`.
fn if_readable(item: &dyn ToTokens, generics: &Generics) -> Option<TokenStream> {
    let is_concrete = generics.params.iter().all(|param| matches!(param, GenericParam::Const(_)));
    let borrows = || item.to_token_stream().to_string().replace(' ', "").contains("'de:");
    let method = with_serde(|| {
        quote! {
            fn if_readable<__W: __rt::IfReadable<Self>>(__model: &Self, __work: __W) -> ::core::option::Option<__W::Output> {
                __rt::Shown(__model).if_readable(__work)
            }
        }
    });
    method.filter(|_| is_concrete && !borrows())
}

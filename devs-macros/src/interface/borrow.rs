//! `ports = Type`: a model that has the ports and the time of another type.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Type, parse_quote};

use super::Names;
use crate::runtime::bounded;

/// The time, the input and the output of `lender`.
pub fn types(lender: &Type) -> [TokenStream; 3] {
    [quote!(Time), quote!(Input), quote!(Output)]
        .map(|name| quote!(<#lender as __devs::Interface>::#name))
}

/// Passes on to the model all that couplings ask of `lender`.
pub fn expand(names: &Names, lender: &Type) -> TokenStream {
    let (model, [time, input, output]) = (names.apply(names.model), types(lender));
    let (parameters, _, bounds) = names.generics.split_for_impl();
    let rules = [quote!(HasInput), quote!(Feeds)].map(|rule| {
        let rule = quote!(__rt::#rule<__PORT, __Form, __End>);
        let mut generics = bounded(names.generics, [parse_quote!(#lender: #rule)]);
        generics.params.extend::<[syn::GenericParam; 3]>([
            parse_quote!(const __PORT: ::core::primitive::u64),
            parse_quote!(__Form),
            parse_quote!(__End),
        ]);
        let (parameters, _, bounds) = generics.split_for_impl();
        quote!(#[diagnostic::do_not_recommend] impl #parameters #rule for #model #bounds {})
    });
    quote! {
        impl #parameters __devs::Interface for #model #bounds {
            type Time = #time;
            type Input = #input;
            type Output = #output;
        }
        impl #parameters __rt::Named for #model #bounds {
            type Inputs = <#lender as __rt::Named>::Inputs;
            type Outputs = <#lender as __rt::Named>::Outputs;
            const INPUTS: Self::Inputs = <#lender as __rt::Named>::INPUTS;
            const OUTPUTS: Self::Outputs = <#lender as __rt::Named>::OUTPUTS;
        }
        #(#rules)*
    }
}

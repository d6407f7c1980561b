//! `#[atomic]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error, Token, Type, parse_quote};

use crate::check::Check;
use crate::domain::Domains;
use crate::errors::Errors;
use crate::interface::{EXPECTED, Interface, Names, borrow};
use crate::item;
use crate::runtime::{block, bounded};

pub fn expand(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let mut item = match item::struct_or_enum(&tokens, "#[atomic]") {
        Ok(item) => item,
        Err(refusal) => return refusal,
    };
    let (mut interface, mut errors) = (Interface::default(), Errors::default());
    let domains = Domains::of_item(&mut item, &mut errors);
    let names = Names::new(&item.ident, &item.generics);
    let mut lender = None;
    let read = item::entries(arguments, &mut interface, EXPECTED, |keyword, input| {
        if keyword == "ports" {
            input.parse::<Token![=]>()?;
            lender = Some(input.parse::<Type>()?);
        }
        Ok(keyword == "ports")
    });
    if let Err(error) = read {
        let stand_in = interface.stand_in(&names, error);
        return quote!(#item #stand_in);
    }
    interface.resolve_self(&names);
    interface.check_duplicates(&mut errors);
    if let Some(lender) = &lender
        && (interface.port_names().next().is_some() || interface.time.is_some())
    {
        errors.at(lender, "`ports = ..` gives all the ports and the time; declare none beside it");
    }
    let errors = errors.finish().err().map(Error::into_compile_error);
    let generated = generate(&item, &interface, lender.as_ref(), &domains);
    quote!(#item #errors #generated)
}

fn generate(
    item: &DeriveInput,
    interface: &Interface,
    lender: Option<&Type>,
    domains: &Domains,
) -> TokenStream {
    let names = Names::new(&item.ident, &item.generics);
    let model = names.apply(names.model);
    let (ports, [time, input, output]) = match lender {
        Some(lender) => (borrow::expand(&names, lender), borrow::types(lender)),
        None => (
            interface.expand(&names),
            [interface.time(), names.apply(&names.input), names.apply(&names.output)],
        ),
    };
    let behaves =
        parse_quote!(Self: __devs::Atomic<Time = #time, Input = #input, Output = #output>);
    let generics =
        bounded(&item.generics, interface.message_bounds(&item.generics).chain([behaves]));
    let (parameters, _, bounds) = generics.split_for_impl();
    let check = Check::new("behaviour", names.model, &model, &item.generics);
    let kind = check.only_guard(&quote!(__rt::AtomicKind));
    let (domains, whole) = (domains.expand(&names), crate::whole::expand_leaf(&names, Some(item)));
    block(
        interface.runtime.as_ref(),
        interface.port_names(),
        quote! {
            #ports
            #domains
            #whole
            impl #parameters __devs::Model for #model #bounds {
                type Node = #input;
                type Scratch = #output;
                type Kind = #kind;
            }
        },
    )
}

//! `#[atomic]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Data, DeriveInput, Error, Ident, Result, Token, parse_quote};

use crate::check::Check;
use crate::errors::Errors;
use crate::interface::{Interface, Names};
use crate::runtime::{block, bounded};

pub fn expand(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let item = match syn::parse2::<DeriveInput>(tokens.clone()) {
        Ok(item) if !matches!(item.data, Data::Union(_)) => item,
        _ => {
            let error = Error::new(
                proc_macro2::Span::call_site(),
                "`#[atomic]` goes on a struct or an enum",
            );
            return [error.into_compile_error(), tokens].into_iter().collect();
        }
    };
    let (mut interface, mut errors) = (Interface::default(), Errors::default());
    if let Err(error) = (|input: ParseStream| parse(input, &mut interface)).parse2(arguments) {
        let stand_in = interface.stand_in(&Names::new(&item.ident, &item.generics), error);
        return quote!(#tokens #stand_in);
    }
    interface.resolve_self(&Names::new(&item.ident, &item.generics));
    interface.check_duplicates(&mut errors);
    let errors = errors.finish().err().map(Error::into_compile_error);
    let generated = generate(&item, &interface);
    quote!(#tokens #errors #generated)
}

fn parse(input: ParseStream, interface: &mut Interface) -> Result<()> {
    const EXPECTED: &str = "expected `inputs(..)`, `outputs(..)`, `time = ..` or `crate = ..`";
    while !input.is_empty() {
        let keyword =
            input.call(Ident::parse_any).map_err(|error| Error::new(error.span(), EXPECTED))?;
        if !interface.parse_entry(&keyword, input)? {
            return Err(Error::new(keyword.span(), EXPECTED));
        }
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(())
}

fn generate(item: &DeriveInput, interface: &Interface) -> TokenStream {
    let names = Names::new(&item.ident, &item.generics);
    let (model, input, output) =
        (names.apply(names.model), names.apply(&names.input), names.apply(&names.output));
    let time = interface.time();
    let behaves =
        parse_quote!(Self: __devs::Atomic<Time = #time, Input = #input, Output = #output>);
    let generics =
        bounded(&item.generics, interface.message_bounds(&item.generics).chain([behaves]));
    let (parameters, _, bounds) = generics.split_for_impl();
    let check = Check::new("behaviour", names.model, &model, &item.generics);
    let (kind, check) =
        (check.guard(quote!(__rt::LeafKind<__rt::AtomicBehaviour>)), check.definition());
    let ports = interface.expand(&names);
    block(
        interface.runtime.as_ref(),
        quote! {
            #check
            #ports
            impl #parameters __devs::Model for #model #bounds {
                type Node = __rt::LeafNode<#input, ()>;
                type Scratch = #output;
                type Kind = #kind;
            }
        },
    )
}

//! `#[interface]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Error;

use crate::errors::Errors;
use crate::interface::{EXPECTED, Interface, Names};
use crate::item;
use crate::runtime::block;

pub fn expand(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let item = match item::struct_or_enum(&tokens, "#[interface]") {
        Ok(item) => item,
        Err(refusal) => return refusal,
    };
    let (mut interface, mut errors) = (Interface::default(), Errors::default());
    let names = Names::new(&item.ident, &item.generics);
    let generated = match item::entries(arguments, &mut interface, EXPECTED, |_, _| Ok(false)) {
        Ok(()) => {
            interface.resolve_self(&names);
            interface.check_duplicates(&mut errors);
            block(interface.runtime.as_ref(), interface.port_names(), interface.expand(&names))
        }
        Err(error) => interface.stand_in(&names, error),
    };
    let errors = errors.finish().err().map(Error::into_compile_error);
    quote!(#tokens #errors #generated)
}

//! `coupled!`: parse, validate, expand.

mod ast;
mod bounds;
mod expand;
mod gather;
mod parse;
mod route;
mod valid;
mod warnings;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Error;

use crate::errors::Errors;
use crate::interface::Names;

pub fn expand(input: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let mut model = match parse::model(input, &mut errors) {
        Ok(model) => model,
        Err(error) => return error.into_compile_error(),
    };
    let names = Names::new(&model.item.ident, &model.item.generics);
    model.interface.resolve_self(&names);
    let generated = if let Some(error) = model.unreadable.take() {
        model.interface.stand_in(&names, error)
    } else {
        valid::check(&mut model, &mut errors);
        [warnings::expand(&model), expand::model(&model)].into_iter().collect()
    };
    let item = &model.item;
    let errors = errors.finish().err().map(Error::into_compile_error);
    quote!(#item #errors #generated)
}

//! `coupled!`: parse, validate, expand.

mod ast;
mod bounds;
mod expand;
mod parse;
mod route;
mod text;
mod valid;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Error;

use crate::errors::Errors;

pub fn expand(input: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let mut model = match parse::model(input, &mut errors) {
        Ok(model) => model,
        Err(error) => return error.into_compile_error(),
    };
    valid::check(&mut model, &mut errors);
    let (item, generated) = (&model.item, expand::model(&model));
    let errors = errors.finish().err().map(Error::into_compile_error);
    quote!(#item #errors #generated)
}

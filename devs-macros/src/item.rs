//! The item that a macro is given, and the keywords and statements around it.

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Data, DeriveInput, Error, Fields, Ident, ItemStruct, Result, Token, Type, braced};

use crate::errors::Errors;
use crate::interface::Interface;
use crate::nesting;

/// A field that holds models or components.
pub struct Child {
    pub name: Ident,
    pub ty: Type,
    pub tenure: Tenure,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tenure {
    Owned,
    /// Owned, and marked `#[shared]`.
    Shared,
    /// No field, but an entry of `uses`.
    Used,
}

/// Parses the item under an attribute macro. A failure comes with the item as it was.
pub fn struct_or_enum(
    tokens: &TokenStream,
    name: &str,
) -> std::result::Result<DeriveInput, TokenStream> {
    let item =
        nesting::check(tokens).and_then(|()| match syn::parse2::<DeriveInput>(tokens.clone()) {
            Ok(item) if !matches!(item.data, Data::Union(_)) => Ok(item),
            _ => {
                Err(Error::new(Span::call_site(), format!("`{name}` goes on a struct or an enum")))
            }
        });
    item.map_err(|error| [error.into_compile_error(), tokens.clone()].into_iter().collect())
}

/// Parses entries that each start with a keyword. `other` is given those that are not an
/// interface's, and returns false if it does not know them either.
pub fn entries(
    tokens: TokenStream,
    interface: &mut Interface,
    expected: &str,
    mut other: impl FnMut(&Ident, ParseStream) -> Result<bool>,
) -> Result<()> {
    nesting::check(&tokens)?;
    let parser = |input: ParseStream| {
        while !input.is_empty() {
            let keyword =
                input.call(Ident::parse_any).map_err(|error| Error::new(error.span(), expected))?;
            if !interface.parse_entry(&keyword, input)? && !other(&keyword, input)? {
                return Err(Error::new(keyword.span(), expected));
            }
            if input.parse::<Option<Token![,]>>()?.is_none() {
                input.parse::<Option<Token![;]>>()?;
            }
        }
        Ok(())
    };
    parser.parse2(tokens)
}

/// Sorts the fields into children and the names of parameters, and removes their markers.
pub fn children(item: &mut ItemStruct, errors: &mut Errors) -> (Vec<Child>, Vec<Ident>) {
    let (mut children, mut params) = (Vec::new(), Vec::new());
    for field in &mut item.fields {
        let Some(name) = field.ident.clone() else { continue };
        if take_marker(&mut field.attrs, "param") {
            if take_marker(&mut field.attrs, "shared") {
                errors.at(
                    &name,
                    "a `#[param]` is plain data and cannot be `#[shared]`; remove one of the two",
                );
            }
            params.push(name);
        } else {
            refuse_cfg(&mut field.attrs, errors);
            let tenure = if take_marker(&mut field.attrs, "shared") {
                Tenure::Shared
            } else {
                Tenure::Owned
            };
            children.push(Child { name, ty: field.ty.clone(), tenure });
        }
    }
    (children, params)
}

pub fn refuse_shared(members: &[Child], errors: &mut Errors) {
    for member in members.iter().filter(|member| member.tenure == Tenure::Shared) {
        errors.at(&member.name, "a component needs no `#[shared]`: any role can be bound to it");
    }
}

pub fn position(children: &[Child], name: &Ident) -> Option<usize> {
    children.iter().position(|child| child.name.unraw() == name.unraw())
}

/// Parses the struct that a macro call starts with, and returns the tokens after it.
pub fn split_struct(tokens: TokenStream, name: &str) -> Result<(ItemStruct, TokenStream)> {
    nesting::check(&tokens)?;
    let parser = |input: ParseStream| {
        let ahead = input.fork();
        ahead.call(syn::Attribute::parse_outer)?;
        ahead.parse::<syn::Visibility>()?;
        if !ahead.peek(Token![struct]) {
            return Err(
                ahead.error(format!("`{name}` starts with a struct, whose fields are its parts"))
            );
        }
        Ok((input.parse()?, input.parse()?))
    };
    parser.parse2(tokens)
}

/// Refuses a tuple struct.
pub fn check_named(item: &ItemStruct) -> Result<()> {
    match &item.fields {
        Fields::Unnamed(fields) => {
            Err(Error::new_spanned(fields, "the fields need names; write `{ name: Type }`"))
        }
        _ => Ok(()),
    }
}

/// Reports and removes `#[cfg]`, which a macro cannot evaluate.
fn refuse_cfg(attributes: &mut Vec<syn::Attribute>, errors: &mut Errors) {
    for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("cfg")) {
        errors.at(attribute, "a child cannot have `#[cfg]`; put it on the whole macro call, or use a `Vec` that may be empty");
    }
}

/// Removes `#[name]`, and tells whether it was there.
pub fn take_marker(attributes: &mut Vec<syn::Attribute>, name: &str) -> bool {
    let before = attributes.len();
    attributes.retain(
        |attribute| !matches!(&attribute.meta, syn::Meta::Path(path) if path.is_ident(name)),
    );
    attributes.len() < before
}

/// Parses a block of statements that end with `;`. A mistake in one hides none in the next.
pub fn statements<T>(
    input: ParseStream,
    errors: &mut Errors,
    parse: fn(ParseStream) -> Result<T>,
) -> Result<Vec<T>> {
    let content;
    braced!(content in input);
    let tokens: Vec<TokenTree> = content.parse::<TokenStream>()?.into_iter().collect();
    let ends =
        |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';');
    let parsed = tokens
        .split_inclusive(ends)
        .map(|statement| parse.parse2(statement.iter().cloned().collect()));
    Ok(parsed.filter_map(|result| result.map_err(|error| errors.push(error)).ok()).collect())
}

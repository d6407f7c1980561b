//! Tokens to syntax tree.

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Error, Expr, Fields, Ident, ItemStruct, Pat, Result, Token, braced, bracketed, token};

use super::ast::{Child, Clause, Coupling, Endpoint, Model, Subscript, Translation};
use crate::errors::Errors;
use crate::interface::Interface;

/// Fails only if there is no struct. Later errors are collected, so that the struct is still emitted.
pub fn model(tokens: TokenStream, errors: &mut Errors) -> Result<Model> {
    let (mut item, rest) = split_struct(tokens, "coupled!")?;
    let (mut children, mut params) = (Vec::new(), Vec::new());
    for field in &mut item.fields {
        let Some(name) = field.ident.clone() else { continue };
        if take_marker(&mut field.attrs, "param") {
            params.push(name);
        } else {
            refuse_cfg(&mut field.attrs, errors);
            children.push(Child { name, ty: field.ty.clone() });
        }
    }
    let mut model = Model {
        item,
        children,
        params,
        interface: Interface::default(),
        couplings: Vec::new(),
        unreadable: None,
    };
    let read = (|input: ParseStream| sections(input, &mut model, errors)).parse2(rest);
    model.unreadable = check_named(&model.item).and(read).err();
    Ok(model)
}

/// Parses the struct that a macro call starts with, and returns the tokens after it.
pub fn split_struct(tokens: TokenStream, name: &str) -> Result<(ItemStruct, TokenStream)> {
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
        errors.at(attribute, "a child cannot have `#[cfg]`; put it on the whole `coupled!`, or use a `Vec` that may be empty");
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

fn sections(input: ParseStream, model: &mut Model, errors: &mut Errors) -> Result<()> {
    const EXPECTED: &str = "expected `inputs { .. }`, `outputs { .. }`, `couplings { .. }`, `time = ..;` or `crate = ..;`";
    while !input.is_empty() {
        let keyword =
            input.call(Ident::parse_any).map_err(|error| Error::new(error.span(), EXPECTED))?;
        if model.interface.parse_entry(&keyword, input)? {
            input.parse::<Option<Token![;]>>()?;
        } else if keyword == "couplings" {
            let content;
            braced!(content in input);
            for statement in statements(&content)? {
                match couplings.parse2(statement) {
                    Ok(couplings) => model.couplings.extend(couplings),
                    Err(error) => errors.push(error),
                }
            }
        } else {
            return Err(Error::new(keyword.span(), EXPECTED));
        }
    }
    Ok(())
}

/// Splits after each `;`, so that a mistake in one statement hides none in the next.
pub fn statements(input: ParseStream) -> Result<Vec<TokenStream>> {
    let tokens: Vec<TokenTree> = input.parse::<TokenStream>()?.into_iter().collect();
    let ends =
        |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';');
    Ok(tokens.split_inclusive(ends).map(|statement| statement.iter().cloned().collect()).collect())
}

fn couplings(input: ParseStream) -> Result<Vec<Coupling>> {
    let sources = endpoints(input)?;
    if input.parse::<Option<Token![->]>>()?.is_none() {
        return Err(input.error("expected `->` and a target, as in `generator.job -> queue.job;`"));
    }
    let targets = endpoints(input)?;
    let (mut clauses, mut translation) = (Vec::new(), None);
    while !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
        if input.parse::<Option<Token![for]>>()?.is_some() {
            let pattern = Pat::parse_single(input)?;
            input.parse::<Token![in]>()?;
            clauses.push(Clause::For(Box::new(pattern), input.parse()?));
        } else if input.parse::<Option<Token![if]>>()?.is_some() {
            clauses.push(Clause::If(input.parse()?));
        } else {
            let keyword = input
                .fork()
                .parse::<Ident>()
                .ok()
                .filter(|word| word == "map" || word == "filter_map");
            let Some(keyword) = keyword else {
                return Err(input.error("expected `;` at the end of the coupling, or `for`, `if`, `map` or `filter_map`"));
            };
            if translation.is_some() {
                return Err(input.error(
                    "a coupling takes one `map` or `filter_map`; do both in one `filter_map`",
                ));
            }
            input.parse::<Ident>()?;
            translation = Some(Translation { keyword, function: input.parse()? });
        }
    }
    let pairs = sources
        .iter()
        .flat_map(|source| targets.iter().map(move |target| (source.clone(), target.clone())));
    Ok(pairs
        .map(|(source, target)| Coupling {
            source,
            target,
            clauses: clauses.clone(),
            translation: translation.clone(),
        })
        .collect())
}

fn endpoints(input: ParseStream) -> Result<Vec<Endpoint>> {
    let mut endpoints = vec![input.parse()?];
    while input.parse::<Option<Token![,]>>()?.is_some() {
        endpoints.push(input.parse()?);
    }
    Ok(endpoints)
}

impl Parse for Endpoint {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut cursor = input.cursor();
        if !input.peek(Ident) && !input.peek(Token![self]) {
            return Err(input.error("expected a port, as in `child.port` or `self.port`"));
        }
        let owner = input.call(Ident::parse_any)?;
        let index = subscript(input)?;
        if !input.peek(Token![.]) || !input.peek2(Ident) {
            let help = format!(
                "name a port with its model: `{owner}.port` for a child, `self.{owner}` for a port of this model"
            );
            return Err(Error::new(
                owner.span(),
                if owner == "self" { "name a port, as in `self.port`" } else { &help },
            ));
        }
        input.parse::<Token![.]>()?;
        let (port, lane) = (input.parse()?, subscript(input)?);
        if input.peek(Token![.]) {
            return Err(input.error("a coupling reaches the ports of direct children only; give the child a port that leads there"));
        }
        let mut tokens = TokenStream::new();
        while cursor < input.cursor()
            && let Some((token, next)) = cursor.token_tree()
        {
            tokens.extend([token]);
            cursor = next;
        }
        Ok(Self { owner, index, port, lane, tokens })
    }
}

fn subscript(input: ParseStream) -> Result<Option<Subscript>> {
    if !input.peek(token::Bracket) {
        return Ok(None);
    }
    let content;
    bracketed!(content in input);
    if content.is_empty() {
        return Err(content.error("expected an index such as `i` or `0`, or `..` for all"));
    }
    let subscript = match content.parse()? {
        Expr::Range(range) if range.start.is_none() && range.end.is_none() => Subscript::All,
        Expr::Range(range) => {
            return Err(Error::new_spanned(
                range,
                "only `..` is a range here; write `[j]` and add `for j in a..b`, or `[i]` and add `if`",
            ));
        }
        expr => Subscript::Expr(Box::new(expr)),
    };
    if !content.is_empty() {
        return Err(content.error("expected one index; a position in a grid is written `[[x, y]]`"));
    }
    Ok(Some(subscript))
}

//! Tokens to syntax tree.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Ident, Result, Token, bracketed, token};

use super::ast::{Coupling, Endpoint, Model, Subscript, Translation};
use crate::domain::Domains;
use crate::errors::Errors;
use crate::expr::Clause;
use crate::interface::Interface;
use crate::item::{self, Child, Tenure};
use crate::name::{name, refuse_keyword};

const EXPECTED: &str = "expected `inputs { .. }`, `outputs { .. }`, `uses { .. }`, `couplings { .. }`, `time = ..;` or `crate = ..;`";

/// Fails only if there is no struct. Later errors are collected, so that the struct is still emitted.
pub fn model(tokens: TokenStream, errors: &mut Errors) -> Result<Model> {
    let (mut item, rest) = item::split_struct(tokens, "coupled!")?;
    let (mut children, params) = item::children(&mut item, errors);
    let domains = Domains::of_fields(&mut item.fields, errors);
    let (mut interface, mut all) = (Interface::default(), Vec::new());
    let read = item::entries(rest, &mut interface, EXPECTED, |keyword, input| {
        if keyword == "couplings" {
            all = item::statements(input, errors, couplings)?.concat();
        } else if keyword == "uses" {
            add_uses(input, &mut children, errors)?;
        }
        Ok(keyword == "couplings" || keyword == "uses")
    });
    let unreadable = item::check_named(&item).and(read).err();
    Ok(Model { item, children, domains, params, interface, couplings: all, unreadable })
}

fn add_uses(input: ParseStream, children: &mut Vec<Child>, errors: &mut Errors) -> Result<()> {
    for field in input.parse::<syn::FieldsNamed>()?.named {
        let Some(name) = field.ident else { continue };
        if item::position(children, &name).is_some() {
            errors.at(&name, format!("there is already a child `{name}`; an owner couples to its `#[shared]` field without `uses`"));
        } else {
            children.push(Child { name, ty: field.ty, tenure: Tenure::Used });
        }
    }
    Ok(())
}

fn couplings(input: ParseStream) -> Result<Vec<Coupling>> {
    let sources = endpoints(input)?;
    if input.parse::<Option<Token![->]>>()?.is_none() {
        return Err(input.error("expected `->` and a target, as in `generator.job -> queue.job;`"));
    }
    let targets = endpoints(input)?;
    let (mut clauses, mut translation) = (Vec::new(), None);
    while !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
        if let Some(clause) = Clause::parse(input)? {
            clauses.push(clause);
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
        if input.peek2(Token![.]) && !input.peek(Token![self]) {
            refuse_keyword(input)?;
        }
        if !input.peek(Ident) && !input.peek(Token![self]) {
            return Err(input.error("expected a port, as in `child.port` or `self.port`"));
        }
        let owner = input.call(Ident::parse_any)?;
        let index = subscript(input)?;
        if !input.peek(Token![.]) || !input.peek2(Ident::peek_any) {
            let help = format!(
                "name a port with its model: `{owner}.port` for a child, `self.{owner}` for a port of this model"
            );
            return Err(Error::new(
                owner.span(),
                if owner == "self" { "name a port, as in `self.port`" } else { &help },
            ));
        }
        input.parse::<Token![.]>()?;
        let (port, lane) = (name(input)?, subscript(input)?);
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

//! Parses ports, `time = ..` and `crate = ..`.

use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Ident, Path, Result, Token, braced, bracketed, parenthesized, token};

use super::{Interface, Port};

impl Interface {
    /// Notes a keyword, which may be given once.
    pub fn once(&mut self, keyword: &Ident) -> Result<()> {
        if self.seen.contains(keyword) {
            return Err(Error::new(
                keyword.span(),
                format!("`{keyword}` is given twice; merge the two"),
            ));
        }
        self.seen.push(keyword.clone());
        Ok(())
    }

    /// Parses what follows `keyword`, and returns false if the keyword is not one of an interface.
    pub fn parse_entry(&mut self, keyword: &Ident, input: ParseStream) -> Result<bool> {
        self.once(keyword)?;
        if keyword == "inputs" {
            self.inputs = parse_ports(keyword, input)?;
        } else if keyword == "outputs" {
            self.outputs = parse_ports(keyword, input)?;
        } else if keyword == "time" {
            input.parse::<Token![=]>()?;
            self.time = Some(input.parse()?);
        } else if keyword == "crate" {
            input.parse::<Token![=]>()?;
            self.runtime = Some(Path::parse_mod_style(input)?);
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}

pub fn parse_ports(keyword: &Ident, input: ParseStream) -> Result<Vec<Port>> {
    let content;
    if input.peek(token::Brace) {
        braced!(content in input);
    } else if input.peek(token::Paren) {
        parenthesized!(content in input);
    } else {
        return Err(Error::new(
            keyword.span(),
            format!("list the ports after it, as in `{keyword}(job: u64)`"),
        ));
    }
    Ok(Punctuated::<Port, Token![,]>::parse_terminated(&content)?.into_iter().collect())
}

impl Parse for Port {
    fn parse(input: ParseStream) -> Result<Self> {
        let (mut docs, mut capacity, mut domains, mut open) = (Vec::new(), None, Vec::new(), None);
        for attribute in input.call(Attribute::parse_outer)? {
            if attribute.path().is_ident("doc") {
                docs.push(attribute);
            } else if attribute.path().is_ident("domain") {
                domains.push(crate::domain::parse_of_port(&attribute)?);
            } else if attribute.path().is_ident("capacity") && capacity.is_none() {
                capacity = Some(attribute.parse_args()?);
            } else if attribute.path().is_ident("open") {
                attribute.meta.require_path_only()?;
                open = Some(attribute);
            } else {
                return Err(Error::new_spanned(
                    attribute,
                    "a port takes doc comments, `#[domain(..)]`, `#[open]` and one `#[capacity(n)]`",
                ));
            }
        }
        let name = crate::name::name(input)?;
        let indexed = input.peek(token::Bracket);
        if indexed {
            let lanes;
            bracketed!(lanes in input);
            if !lanes.is_empty() {
                return Err(lanes
                    .error(format!("an indexed port has any number of lanes; write `{name}[]`")));
            }
        }
        if input.parse::<Option<Token![:]>>()?.is_none() {
            return Err(Error::new(
                name.span(),
                format!("give the port a message type, as in `{name}: u64`"),
            ));
        }
        Ok(Self { docs, capacity, open, domains, name, indexed, ty: input.parse()? })
    }
}

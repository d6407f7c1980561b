//! `#[component]`: parse, validate, expand.

mod expand;
mod params;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Error, Ident, Token, Type};

use crate::domain::Domains;
use crate::errors::Errors;
use crate::interface::{Interface, Names, Port, parse_ports};
use crate::item;

const EXPECTED: &str = "expected `reads(..)`, `writes(..)`, `params(..)`, `proposal = ..`, `wakes`, `inputs(..)`, `outputs(..)`, `time = ..` or `crate = ..`";

#[derive(Default)]
struct Component {
    interface: Interface,
    roles: Vec<Role>,
    /// Declared as ports are.
    params: Vec<Port>,
    proposal: Option<TokenStream>,
    wakes: Option<Ident>,
}

/// A role is declared as a port is: a name, a type, and `[]` for any number.
struct Role {
    port: Port,
    reads: bool,
    writes: bool,
}

pub fn expand(arguments: TokenStream, tokens: TokenStream) -> TokenStream {
    let mut item = match item::struct_or_enum(&tokens, "#[component]") {
        Ok(item) => item,
        Err(refusal) => return refusal,
    };
    let mut errors = Errors::default();
    let domains = Domains::of_item(&mut item, &mut errors);
    let names = Names::new(&item.ident, &item.generics);
    let (mut component, read) = parse(arguments, &names, &mut errors);
    component.interface.resolve_self(&names);
    component.interface.check_duplicates(&mut errors);
    let generated = match read {
        Ok(()) => {
            check_wakes(&component, &mut errors);
            check_params(&mut component, &mut errors);
            expand::component(&component, &names, &domains)
        }
        Err(error) => expand::stand_in(&component, &names, error),
    };
    let errors = errors.finish().err().map(Error::into_compile_error);
    quote!(#item #errors #generated)
}

fn parse(
    arguments: TokenStream,
    names: &Names,
    errors: &mut Errors,
) -> (Component, syn::Result<()>) {
    let mut component = Component::default();
    let Component { interface, roles, params, proposal, wakes } = &mut component;
    let read = item::entries(arguments, interface, EXPECTED, |keyword, input| {
        if keyword == "reads" || keyword == "writes" {
            let expected = format!(
                "expected roles with their types, as in `{keyword}(around[]: Cell, crew: Brigade)`"
            );
            for mut port in
                parse_ports(keyword, input).map_err(|error| Error::new(error.span(), expected))?
            {
                port.ty = names.user_type(&port.ty);
                add_role(
                    roles,
                    Role { port, reads: keyword == "reads", writes: keyword == "writes" },
                    errors,
                );
            }
        } else if keyword == "params" {
            let expected =
                "expected `#[param]` fields with their types, as in `params(growth: f64)`";
            for mut port in
                parse_ports(keyword, input).map_err(|error| Error::new(error.span(), expected))?
            {
                port.ty = names.user_type(&port.ty);
                params.push(port);
            }
        } else if keyword == "proposal" {
            input
                .parse::<Token![=]>()
                .map_err(|_| Error::new(keyword.span(), "expected `proposal = Type`"))?;
            let ty: Type = input.parse()?;
            *proposal = (ty.to_token_stream().to_string() != "Self")
                .then(|| names.user_type(&ty).into_token_stream());
        } else if keyword == "wakes" {
            *wakes = Some(keyword.clone());
        } else {
            return Ok(false);
        }
        Ok(true)
    });
    (component, read)
}

/// A name in both `reads` and `writes` is one role.
fn add_role(roles: &mut Vec<Role>, new: Role, errors: &mut Errors) {
    let name = new.port.name.unraw();
    if let Some(attribute) = new.port.capacity.as_ref().or(new.port.domains.first()) {
        errors.at(attribute, "a role takes no capacity or domain; remove it");
    }
    if let Some(attribute) = &new.port.open {
        errors.at(attribute, "`#[open]` is for ports, and this is a role; remove it");
    }
    let Some(role) = roles.iter_mut().find(|role| role.port.name.unraw() == name) else {
        return roles.push(new);
    };
    if (role.reads && new.reads) || (role.writes && new.writes) {
        errors.at(
            &new.port.name,
            format!("there is already a role `{name}` here; rename or remove one"),
        );
    } else if (&role.port.ty, role.port.indexed) != (&new.port.ty, new.port.indexed) {
        errors.at(&new.port.name, format!("`{name}` is one role, so `reads` and `writes` must declare it alike; or give this one another name"));
    }
    role.reads |= new.reads;
    role.writes |= new.writes;
}

/// Reports and removes each parameter whose name is taken, since all are fields of one view.
fn check_params(component: &mut Component, errors: &mut Errors) {
    let mut taken: Vec<_> = component.roles.iter().map(|role| role.port.name.unraw()).collect();
    component.params.retain(|Port { name, indexed, capacity, domains, open, .. }| {
        if *indexed || capacity.is_some() || !domains.is_empty() || open.is_some() {
            errors.at(name, "a parameter is only a name and a type; remove the `[]` or attribute");
        }
        let is_new = !taken.contains(&name.unraw());
        if !is_new {
            errors.at(
                name,
                format!("there is already a role or parameter `{name}` here; rename or remove one"),
            );
        }
        taken.push(name.unraw());
        is_new
    });
}

fn check_wakes(component: &Component, errors: &mut Errors) {
    if let Some(wakes) = &component.wakes
        && !component.roles.iter().any(|role| role.reads)
    {
        errors.at(
            wakes,
            "nothing can wake a component without influencers; add `reads(..)`, or remove `wakes`",
        );
    }
}

//! Ports and time, which every kind of model declares in the same way.

pub mod borrow;
mod expand;
mod parse;

use proc_macro2::Span;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Attribute, Expr, Ident, Path, Type};

pub use expand::Names;
pub use parse::parse_ports;

use crate::errors::Errors;
use crate::runtime::contains;

pub const EXPECTED: &str = "expected `inputs(..)`, `outputs(..)`, `time = ..` or `crate = ..`";

#[derive(Default)]
pub struct Interface {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub time: Option<Type>,
    pub runtime: Option<Path>,
    /// The keywords seen so far.
    seen: Vec<Ident>,
}

pub struct Port {
    pub docs: Vec<Attribute>,
    pub capacity: Option<Expr>,
    /// The attribute `#[open]`.
    pub open: Option<Attribute>,
    pub domains: Vec<Expr>,
    pub name: Ident,
    pub indexed: bool,
    pub ty: Type,
}

impl Interface {
    pub fn port_names(&self) -> impl Iterator<Item = &Ident> {
        self.inputs.iter().chain(&self.outputs).map(|port| &port.name)
    }

    /// Spells out `Self` in message types, since generated structs would take it for themselves.
    pub fn resolve_self(&mut self, names: &Names) {
        for port in self.inputs.iter_mut().chain(&mut self.outputs) {
            if contains(port.ty.to_token_stream(), &Ident::new("Self", Span::call_site())) {
                port.ty = names.user_type(&port.ty);
            }
        }
    }

    /// Reports each port whose name is taken, and drops it so that expansion can go on.
    pub fn check_duplicates(&mut self, errors: &mut Errors) {
        for (ports, direction) in [(&mut self.inputs, "input"), (&mut self.outputs, "output")] {
            let mut names: Vec<Ident> = Vec::new();
            ports.retain(|port| {
                let name = port.name.unraw();
                let fresh = !names.contains(&name);
                if !fresh {
                    errors.at(
                        &port.name,
                        format!(
                            "there is already an {direction} port `{name}`; rename or remove one"
                        ),
                    );
                }
                names.push(name);
                fresh
            });
        }
    }
}

pub fn find<'a>(ports: &'a [Port], name: &Ident) -> Option<&'a Port> {
    ports.iter().find(|port| port.name.unraw() == name.unraw())
}

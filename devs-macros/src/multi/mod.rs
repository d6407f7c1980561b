//! `multicomponent!`: parse, validate, expand.

mod expand;
mod params;
mod parse;
mod valid;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Expr, Ident, ItemStruct};

use crate::domain::Domains;
use crate::errors::Errors;
use crate::expr::Clause;
use crate::interface::{Interface, Names};
use crate::item::{self, Child};

const EXPECTED: &str = "expected `inputs { .. }`, `outputs { .. }`, `influences { .. }`, `time = ..;` or `crate = ..;`";

struct Model {
    item: ItemStruct,
    members: Vec<Child>,
    params: Vec<Ident>,
    domains: Domains,
    interface: Interface,
    bindings: Vec<Binding>,
}

/// `holder[index].role = value in grid clauses;`, as it is written.
struct Statement {
    holder: Ident,
    index: Option<Ident>,
    role: Ident,
    value: Expr,
    grid: Option<Ident>,
    clauses: Vec<Clause>,
}

/// A statement whose fields have been found.
struct Binding {
    statement: Statement,
    holder: usize,
    target: usize,
    form: Form,
}

enum Form {
    /// `= brigade`
    Single,
    /// `= cells[..]`
    All,
    /// `= cells[j]`, with any clauses.
    Listed(Box<Expr>),
    /// `= moore(1)`
    Around,
}

pub fn expand(tokens: TokenStream) -> TokenStream {
    let (mut item, rest) = match item::split_struct(tokens, "multicomponent!") {
        Ok(parts) => parts,
        Err(error) => return error.into_compile_error(),
    };
    let (mut errors, mut interface, mut statements) =
        (Errors::default(), Interface::default(), Vec::new());
    let (members, params) = item::children(&mut item, &mut errors);
    let domains = Domains::of_fields(&mut item.fields, &mut errors);
    item::refuse_shared(&members, &mut errors);
    let read = item::entries(rest, &mut interface, EXPECTED, |keyword, input| {
        if keyword == "influences" {
            statements = item::statements(input, &mut errors, parse::statement)?;
        }
        Ok(keyword == "influences")
    });
    item::check_named(&item).and(read).unwrap_or_else(|error| errors.push(error));
    interface.resolve_self(&Names::new(&item.ident, &item.generics));
    interface.check_duplicates(&mut errors);
    let mut model = Model { item, members, params, domains, interface, bindings: Vec::new() };
    for statement in statements {
        match valid::binding(&model, statement) {
            Ok(binding) => model.bindings.push(binding),
            Err(error) => errors.push(error),
        }
    }
    let (item, names) = (&model.item, Names::new(&model.item.ident, &model.item.generics));
    // A binding that was dropped would be reported again, as a role that is not bound.
    let generated = match errors.finish() {
        Ok(()) => expand::model(&model, &names),
        Err(all) => {
            let mut all = all.into_iter();
            let first = all.next().map(|first| model.interface.stand_in(&names, first));
            first.into_iter().chain(all.map(Error::into_compile_error)).collect()
        }
    };
    quote!(#item #generated)
}

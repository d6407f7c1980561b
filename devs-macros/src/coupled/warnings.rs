//! Couplings that are valid, and hardly ever what was meant.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Ident;

use super::ast::{Coupling, Model, Subscript};
use super::valid::find_name;
use crate::expr::Clause;
use crate::runtime::contains;

pub fn expand(model: &Model) -> TokenStream {
    // The halves of a split coupling share their clauses.
    let mut seen = HashSet::new();
    let hiding = model.couplings.iter().flat_map(|coupling| {
        let bound = [&coupling.source.index, &coupling.source.lane].into_iter().flatten();
        bound.filter_map(Subscript::variable).filter_map(|name| hiding(coupling, name))
    });
    hiding.filter(|name| seen.insert(format!("{name} {:?}", name.span()))).map(warn).collect()
}

/// The variable of a `for` that hides the source's `name` before anything has read it.
fn hiding(coupling: &Coupling, name: &Ident) -> Option<Ident> {
    let mut unread =
        coupling.clauses.iter().take_while(|each| !contains(each.expr().to_token_stream(), name));
    unread.find_map(|clause| match clause {
        Clause::For(pattern, _) => find_name(pattern.to_token_stream(), &|found| found == name),
        Clause::If(_) => None,
    })
}

/// A macro can only warn by using something deprecated.
fn warn(name: Ident) -> TokenStream {
    let note = format!(
        "this `for` hides the `{name}` that the source binds, so every source is coupled to every target; \
         to pair them, replace the `for` with a guard such as `if {name} < n`; \
         to couple them all, write `[..]` in the source"
    );
    let item = Ident::new("hidden_index", name.span());
    quote! {
        const _: () = {
            #[deprecated(note = #note)]
            const fn hidden_index() {}
            #item()
        };
    }
}

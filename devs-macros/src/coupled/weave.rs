//! Finds the couplings among a collection's elements whose messages the receivers can gather.

use proc_macro2::TokenStream;
use quote::quote;

use super::ast::{Coupling, Model, Subscript};
use crate::expr::Clause;
use crate::item::Child;
use crate::runtime::id;

/// All the couplings into one input of a collection, where they come unchanged from one of its outputs.
pub struct Weave<'a> {
    model: &'a Model,
    first: &'a Coupling,
}

impl<'a> Weave<'a> {
    /// The first that may bring several messages to one element.
    pub fn of(model: &'a Model, child: &Child) -> Option<Self> {
        let inward = model.couplings.iter().filter(|coupling| {
            coupling.target.owner == child.name && coupling.target.index.is_some()
        });
        inward.map(|first| Self { model, first }).find(|weave| {
            let couplings = || model.couplings.iter().filter(|coupling| weave.has(coupling));
            couplings().all(|coupling| weave.is_direct(coupling))
                && (couplings().count() > 1 || fans_out(weave.first))
        })
    }

    pub fn has(&self, Coupling { target, .. }: &Coupling) -> bool {
        (&target.owner, &target.port) == (&self.first.target.owner, &self.first.target.port)
    }

    fn is_direct(&self, Coupling { source, target, translation, .. }: &Coupling) -> bool {
        source.owner == target.owner
            && source.port == self.first.source.port
            && source.lane.is_none()
            && target.lane.is_none()
            && translation.is_none()
    }

    /// The runtime's `Weave`.
    pub fn value(&self) -> TokenStream {
        let Coupling { source, target, .. } = self.first;
        let others = || self.model.couplings.iter().filter(|coupling| !self.has(coupling));
        let sends_more = others().any(|coupling| coupling.source.owner == source.owner);
        let receives_more = others().any(|coupling| coupling.target.owner == target.owner);
        let (from, to) = (id(&source.port), id(&target.port));
        quote!(__rt::Weave { from: #from, to: #to, sends_more: #sends_more, receives_more: #receives_more })
    }
}

fn fans_out(coupling: &Coupling) -> bool {
    coupling.target.index == Some(Subscript::All)
        || coupling.clauses.iter().any(|clause| matches!(clause, Clause::For(..)))
}

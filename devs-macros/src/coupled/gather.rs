//! Finds the couplings among a collection's elements whose messages the receivers can gather.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;

use super::ast::{Coupling, Endpoint, Model, Subscript};
use crate::expr::Clause;
use crate::item::Child;
use crate::runtime::{contains, id};

/// The runtime has a bit for each.
const MOST: usize = 64;

/// The gatherable couplings of a field, in order.
pub struct Gatherable<'a> {
    pub couplings: Vec<&'a Coupling>,
    is_closed: bool,
}

impl<'a> Gatherable<'a> {
    pub fn of(model: &'a Model, child: &Child) -> Self {
        let is_own =
            |end: &Endpoint| end.owner.unraw() == child.name.unraw() && end.index.is_some();
        let from = || model.couplings.iter().filter(|coupling| is_own(&coupling.source));
        let within = || from().filter(|coupling| is_own(&coupling.target));
        // Those into one input are gathered all or none, as their messages may share a bag.
        let pays = |coupling: &&Coupling| {
            let into = || {
                within().filter(|other| other.target.port.unraw() == coupling.target.port.unraw())
            };
            into().all(is_uniform) && (into().count() > 1 || fans_out(coupling))
        };
        let mut couplings: Vec<_> = within().filter(pays).collect();
        if couplings.len() > MOST {
            couplings.clear();
        }
        Self { is_closed: couplings.len() == from().count(), couplings }
    }

    pub fn number(&self, coupling: &Coupling) -> Option<usize> {
        self.couplings.iter().position(|other| std::ptr::eq(*other, coupling))
    }

    /// The runtime's `Gatherable`.
    pub fn value(&self) -> TokenStream {
        let couplings = self.couplings.iter().map(|coupling| {
            let (port, lane_varies) = (id(&coupling.target.port), lane_varies(coupling));
            quote!(__rt::GatherableCoupling { port: #port, lane_varies: #lane_varies })
        });
        let is_closed = self.is_closed;
        quote!(__rt::Gatherable { couplings: &[#(#couplings),*], is_closed: #is_closed })
    }
}

fn fans_out(coupling: &Coupling) -> bool {
    coupling.clauses.iter().any(|clause| matches!(clause, Clause::For(..)))
}

fn tokens(subscript: Option<&Subscript>) -> TokenStream {
    subscript.and_then(Subscript::expr).to_token_stream()
}

/// Whether the tokens may name a variable of one of the coupling's `for` clauses.
fn reads_loop(coupling: &Coupling, tokens: &TokenStream) -> bool {
    fn any_name(pattern: TokenStream, tokens: &TokenStream) -> bool {
        pattern.into_iter().any(|token| match token {
            TokenTree::Ident(name) => name != "_" && mentions(tokens.clone(), &name),
            TokenTree::Group(group) => any_name(group.stream(), tokens),
            _ => false,
        })
    }
    coupling.clauses.iter().any(|clause| matches!(clause, Clause::For(pattern, _) if any_name(pattern.to_token_stream(), tokens)))
}

/// As `contains`, and also within the braces of a string, which a formatting macro may read.
fn mentions(tokens: TokenStream, name: &syn::Ident) -> bool {
    let text = tokens.to_string();
    contains(tokens, name)
        || text.contains(&format!("{{{}", name.unraw()))
        || text.contains(&format!("{name}$"))
}

/// Whether the lane at the target may differ among the receivers of one message.
pub fn lane_varies(coupling: &Coupling) -> bool {
    reads_loop(coupling, &tokens(coupling.target.lane.as_ref()))
}

/// Whether a message is the same for all its receivers, and they are the same for all messages.
fn is_uniform(coupling: &Coupling) -> bool {
    let function =
        coupling.translation.as_ref().map(|translation| &translation.function).to_token_stream();
    let reads_lane = |tokens| coupling.lane_variable().is_some_and(|lane| mentions(tokens, lane));
    let mut choices = coupling.clause_exprs().map(ToTokens::to_token_stream);
    let target_lane = tokens(coupling.target.lane.as_ref());
    // Arithmetic on the sender's lane may fail, which only a message that is delivered at once can report.
    let computes_lane = reads_lane(target_lane.clone()) && target_lane.into_iter().count() > 1;
    !(reads_loop(coupling, &function)
        || choices.any(reads_lane)
        || reads_lane(tokens(coupling.target.index.as_ref()))
        || computes_lane)
}

//! The two halves of a round: outputs, then transitions.

mod dense;
mod halt;
mod outputs;
mod pace;
#[cfg(feature = "rayon")]
pub(crate) mod threaded;
mod transitions;

use devs_macros::hot;

pub(crate) use halt::{Halt, Share};
pub(crate) use outputs::{Exit, deliver, discard, inject, outputs, send};
pub(crate) use pace::Pace;
pub(crate) use transitions::{Transitions, transitions};

use super::shared::Reached;
use super::{Kind, Wire};
use crate::Model;

/// A mode that a round is compiled in: an ordinary round.
pub(crate) const RUN: u8 = 0;
/// It only finds the root's output, and delivers nothing.
pub(crate) const PEEK: u8 = 1;
/// It writes down what happens, if its [`Halt`] has a log.
pub(crate) const WATCH: u8 = 2;
/// It shares large collections among the threads of its [`Halt`].
#[cfg(feature = "rayon")]
pub(crate) const THREADS: u8 = 3;
/// It routes the messages of a lattice that its own elements do not gather.
const BEYOND: u8 = 4;

/// Everything that a root model needs in order to route messages.
pub(crate) struct Parts<M: Model> {
    pub(crate) node: M::Node,
    pub(crate) scratch: M::Scratch,
    pub(crate) output: M::Output,
    pub(crate) reached: Reached,
}

impl<M: Model> Parts<M> {
    pub(crate) fn new(model: &M) -> Self {
        Self {
            node: M::Kind::node(model),
            scratch: Default::default(),
            output: Default::default(),
            reached: Reached::default(),
        }
    }

    #[hot]
    pub(crate) fn split<'a>(&'a mut self, model: &'a M) -> (Wiring<'a, M>, &'a mut M::Scratch) {
        let Self { node, scratch, output, reached } = self;
        (Wiring { model, node, output, reached }, scratch)
    }
}

/// A [`Wire`] that has no sink yet.
pub(crate) struct Wiring<'a, M: Model> {
    pub(crate) model: &'a M,
    pub(crate) node: &'a mut M::Node,
    pub(crate) output: &'a mut M::Output,
    pub(crate) reached: &'a mut Reached,
}

impl<'a, M: Model> Wiring<'a, M> {
    #[hot]
    pub(crate) fn reborrow(&mut self) -> Wiring<'_, M> {
        Wiring { model: self.model, node: self.node, output: self.output, reached: self.reached }
    }

    #[hot]
    pub(crate) fn with<S>(self, sink: S) -> Wire<'a, M, S> {
        let Self { model, node, output, reached } = self;
        Wire { model, node, output, reached, sink }
    }
}

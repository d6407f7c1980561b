//! What an observer is told.

use core::fmt::{self, Debug};

use super::Value;
use crate::{PortInfo, Timestamp, Transition};

/// One thing that has happened in a round.
#[derive(Clone, Copy)]
pub struct Event<'a> {
    pub(crate) time: Timestamp,
    pub(crate) round: u64,
    pub(crate) path: &'a str,
    pub(crate) kind: EventKind<'a>,
    pub(crate) value: &'a dyn Fn() -> Value<'a>,
}

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum EventKind<'a> {
    /// A round begins. Its path is empty.
    Round,
    /// A message crosses a port of a model of any kind, at any depth. Its value is the message.
    #[non_exhaustive]
    Message {
        /// The port.
        port: &'static PortInfo,
        /// Whether that is an input.
        is_input: bool,
        /// The lane, on an indexed port.
        lane: Option<usize>,
        /// The path of the leaf that sent it, or `None` for input from outside. Input that enters
        /// a network or a multicomponent comes from outside it.
        sender: Option<&'a str>,
    },
    /// An atomic model or a component has made a transition. Its value is the state after the round.
    #[non_exhaustive]
    Transition {
        /// Which transition.
        kind: Transition,
        /// The time since the one before.
        elapsed: Timestamp,
        /// For an atomic model, the time of its next event, which may be infinite.
        next: Option<Timestamp>,
    },
    /// A proposal is made to a component. Its value is the proposal, as text only.
    #[non_exhaustive]
    Proposal {
        /// The path of the component that made it.
        proposer: &'a str,
    },
    /// A component has reacted. Its value is the new state.
    #[non_exhaustive]
    Reaction {
        /// The time since it last did.
        elapsed: Timestamp,
    },
}

impl<'a> Event<'a> {
    /// The simulated time.
    pub fn time(&self) -> Timestamp {
        self.time
    }

    /// The number of the round, from 1.
    pub fn round(&self) -> u64 {
        self.round
    }

    /// The model or component that it happened to. Empty for the root.
    pub fn path(&self) -> &'a str {
        self.path
    }

    /// What happened.
    pub fn kind(&self) -> EventKind<'a> {
        self.kind
    }

    /// The message, the proposal or the state. A state is looked up by this call.
    pub fn value(&self) -> Value<'a> {
        (self.value)()
    }
}

impl Debug for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, round, path, kind, .. } = self;
        f.debug_struct("Event")
            .field("time", time)
            .field("round", round)
            .field("path", path)
            .field("kind", kind)
            .field("value", &self.value())
            .finish()
    }
}

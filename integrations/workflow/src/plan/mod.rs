//! A diagram and its scenario, as the rules that a token follows.

mod assumptions;
mod compile;
mod joins;
mod links;

use devs_models::discrete::Weighted;
use serde::{Deserialize, Serialize};

pub(crate) use assumptions::{
    DEFAULT_ARRIVALS, DEFAULT_DURATION, DEFAULT_INSTANCES, DEFAULT_REPEAT,
};
pub(crate) use compile::{Compiled, compile};
pub(crate) use joins::Reach;
pub(crate) use links::Links;

use crate::scenario::Duration;

/// The index of a node. Those of a diagram's elements are theirs, and the case itself comes last.
pub(crate) type NodeId = u32;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub(crate) nodes: Vec<Node>,
    /// How many moves the tokens of a case may make.
    pub(crate) max_steps: u32,
    /// The least to which that may fall, once several cases have never ended.
    pub(crate) reduced_steps: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Node {
    pub(crate) action: Action,
    pub(crate) ways: Vec<Way>,
    /// The gateway model that picks among the ways. Without one, all are taken.
    pub(crate) gateway: Option<u32>,
    pub(crate) repeat: Option<Repeat>,
    /// The events on its boundary.
    pub(crate) boundary: Vec<NodeId>,
    /// The events that a token waits for here, or that start something in this scope.
    pub(crate) listens: Vec<NodeId>,
    pub(crate) is_event_sub_process: bool,
    /// What it sends as a token leaves.
    pub(crate) sends: Vec<Notice>,
    /// How it happens, if it is an event that something waits for.
    pub(crate) event: Event,
}

/// What becomes of a token at a node.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) enum Action {
    #[default]
    Pass,
    /// It does this task, after any event that it listens for.
    Task(u32),
    /// It waits for one of the events that it listens for.
    Wait,
    /// It holds the tokens of a process or a sub-process, which start at one of `one_of` and at all of `all`.
    Scope {
        one_of: Option<(Vec<NodeId>, Weighted)>,
        all: Vec<NodeId>,
    },
    /// It holds the tokens of this process.
    Call(NodeId),
    /// It waits for a token on each of this many flows.
    JoinAll(u32),
    /// It waits for the tokens that can still come.
    JoinSome(Reach),
    Raise(Raised),
    Terminate,
}

/// A sequence flow.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Way {
    pub(crate) to: NodeId,
    /// Its place among the flows into that node.
    pub(crate) entry: u32,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Repeat {
    Loop { chance: f64, tests_first: bool, most: u32 },
    Sequence(u32),
    Together(u32),
}

/// A message or a signal, on its way to an event in the same case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Notice {
    pub(crate) to: NodeId,
    /// A signal reaches all who wait now. A message reaches one, and may wait for that one.
    pub(crate) is_signal: bool,
}

/// An error or an escalation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Raised {
    pub(crate) is_error: bool,
    pub(crate) code: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Event {
    pub(crate) effect: Effect,
    /// When it happens by itself, from the start of the wait, and how many times.
    pub(crate) timer: Option<(Duration, u32)>,
    /// The chance that the timer is set. Without a timer, that it happens as its activity ends.
    pub(crate) chance: Option<f64>,
    pub(crate) catches: Vec<Raised>,
}

/// What an event does to the token that listens for it.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) enum Effect {
    /// The token goes on from the event.
    #[default]
    Continue,
    Boundary {
        interrupts: bool,
    },
    /// This process or event sub-process starts within the token's scope.
    Start {
        scope: NodeId,
        interrupts: bool,
    },
}

impl Plan {
    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    /// The node that says what happens within another: that of the process which it calls, or itself.
    #[inline]
    pub(crate) fn content(&self, id: NodeId) -> &Node {
        match self.node(id).action {
            Action::Call(process) => self.node(process),
            _ => self.node(id),
        }
    }
}

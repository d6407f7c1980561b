//! What the controller keeps.

use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use devs_models::random::Stream;
use devs_models::statistics::Tally;
use serde::{Deserialize, Serialize};

use super::tokens::{TokenId, Tokens};
use crate::models::time::Due;
use crate::models::{Activity, Finished, Order, Ticket};
use crate::plan::{NodeId, Notice};

/// Where the orders for a task go.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Staffing {
    /// The controller's lane to its pool, or to the task itself if it needs nobody.
    pub(crate) route: u32,
    /// Its lane at that pool.
    pub(crate) lane: u32,
    /// The resources that can do it.
    pub(crate) resources: Vec<usize>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Case {
    pub(super) number: u64,
    pub(super) root: TokenId,
    pub(super) arrived: f64,
    pub(super) waiting: f64,
    pub(super) cost: f64,
    pub(super) steps: u64,
    /// How many of its tokens a task or a gateway has.
    pub(super) away: u32,
    /// Whether a token may wait at an inclusive join.
    pub(super) joins_some: bool,
    /// How many messages wait for each event.
    pub(super) mail: BTreeMap<NodeId, u32>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Timer {
    pub(super) token: TokenId,
    pub(super) serial: u64,
    pub(super) event: NodeId,
    /// How often it is set again.
    pub(super) again: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Cases {
    pub(super) now: f64,
    pub(super) tokens: Tokens,
    pub(super) cases: Vec<Case>,
    pub(super) free: Vec<u32>,
    /// The tokens that can move now, each with its serial.
    pub(super) moving: VecDeque<(TokenId, u64)>,
    pub(super) notices: VecDeque<Notice>,
    /// Also those that are outdated, until there are `timer_room` in all.
    pub(super) timers: BinaryHeap<Due<Timer>>,
    pub(super) timer_room: usize,
    /// Room to note a token on each flow into a join.
    #[serde(skip)]
    pub(super) firsts: Vec<Option<TokenId>>,
    /// How many cases have never ended, and the most steps of any that has finished.
    pub(super) endless: u64,
    pub(super) most_steps: u64,
    pub(super) stream: Stream,
    pub(super) outbox: Outbox,
    pub(super) totals: Totals,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Outbox {
    /// Each with its route.
    pub(super) orders: Vec<(u32, Order)>,
    /// Each has its gateway as its lane.
    pub(super) questions: Vec<Ticket>,
    pub(super) done: Vec<Activity>,
    pub(super) finished: Vec<Finished>,
}

impl Outbox {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.orders.is_empty()
            & self.questions.is_empty()
            & self.done.is_empty()
            & self.finished.is_empty()
    }
}

/// The statistics of a run. Times are seconds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Totals {
    pub(crate) arrived: u64,
    /// When the latest case ended, or was given up.
    pub(crate) end: f64,
    /// Of the cases that have finished.
    pub(crate) cycles: Tally,
    pub(crate) waiting: f64,
    pub(crate) cost: f64,
    pub(crate) tasks: Vec<TaskTotals>,
    pub(crate) stuck: Vec<Stuck>,
}

/// Sums over the runs that were completed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TaskTotals {
    pub(crate) runs: u64,
    pub(crate) waiting: f64,
    pub(crate) worked: f64,
    pub(crate) cost: f64,
}

/// The cases that were given up with their tokens at the same nodes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stuck {
    pub(crate) never_ends: bool,
    /// The fewest steps that one of them was allowed.
    pub(crate) steps: u32,
    /// Empty for the cases beyond the kinds that are kept apart.
    pub(crate) nodes: Vec<NodeId>,
    pub(crate) first_case: u64,
    pub(crate) count: u64,
}

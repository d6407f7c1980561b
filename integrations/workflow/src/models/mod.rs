//! The models in the network of a workflow, and its ports.
//!
//! ```text
//! arrivals ──► controller ──► pool ──► task ──► controller, pool
//!                  ▲ │
//!                  │ ▼
//!                gateway
//! ```
//!
//! The [`Controller`] holds the tokens of all cases, because an inclusive join, a terminate event and a
//! boundary event each act on tokens that are elsewhere. It hands a token to a [`Gateway`] for a choice,
//! and to a [`Task`] for work, by way of the [`Pool`] of resources that can do it.

mod controller;
mod gateway;
mod pool;
mod source;
mod task;
mod time;

use devs_runtime::network::{Catalogue, Contents};
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

pub use controller::Controller;
pub(crate) use controller::{Staffing, Totals};
pub use gateway::Gateway;
pub(crate) use gateway::Rule;
pub use pool::Pool;
pub use source::Source;
pub(crate) use task::Doer;
pub use task::Task;

/// The ports of a workflow. Its time is seconds from its start.
#[interface(
    inputs(
        /// Starts a case, beside those that the scenario brings.
        arrive: (),
    ),
    outputs(
        /// A task has been done.
        #[open] done: Activity,
        /// A case has ended.
        #[open] finished: Finished,
    )
)]
#[derive(Clone, Copy, Debug)]
pub struct Ports;

impl Contents for Ports {
    fn register(catalogue: &mut Catalogue) {
        catalogue
            .model::<Source>("Source")
            .model::<Controller>("Controller")
            .model::<Gateway>("Gateway");
        catalogue.model::<Pool>("Pool").model::<Task>("Task");
    }
}

/// One run of a task.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Activity {
    /// The number of its case, from 0.
    pub case: u64,
    /// Its place among the [tasks](crate::Workflow::tasks).
    pub task: usize,
    /// When it could have begun.
    pub enabled: f64,
    /// When it began.
    pub started: f64,
    /// When it ended.
    pub ended: f64,
    /// Who did it: a place among the [resources](crate::Workflow::resources), and which of its units.
    pub resource: Option<(usize, u32)>,
}

/// A case that has ended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finished {
    /// Its number, from 0.
    pub case: u64,
    /// The seconds from its arrival to its end.
    pub cycle: f64,
    /// The sum of the seconds for which its tasks waited.
    pub waiting: f64,
    /// The cost of its tasks.
    pub cost: f64,
}

/// A token that has been handed to a task or a gateway.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ticket {
    /// Later tickets have greater numbers.
    number: u64,
    token: u32,
    /// The task, by its lane at its pool.
    lane: u32,
}

/// Asks for work, or takes the request back.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    ticket: Ticket,
    /// When the work could have begun. `None` takes it back.
    enabled: Option<f64>,
    /// Who is to do it, once a pool has said.
    unit: Unit,
}

/// One member of a pool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Unit {
    /// Its resource, by its place among those that can do the task.
    way: u32,
    number: u32,
}

/// Work that has ended or has been broken off.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    ticket: Ticket,
    unit: Unit,
    started: f64,
    /// The seconds of work, without the rests between shifts.
    worked: f64,
    cost: f64,
}

/// One of the ways that a gateway has picked for a token.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    ticket: Ticket,
    way: u32,
    is_last: bool,
}

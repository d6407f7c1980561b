//! Parts that make, hold, serve, route and count jobs. A job is a message of any type.
//!
//! A [`Queue`] sends one job for each request on its `ready` port, and a [`Server`] asks for one
//! whenever it has room. A [`Station`] is the two in one part.

mod batcher;
mod delay;
mod discipline;
mod generator;
mod job;
pub(crate) mod line;
pub(crate) mod measure;
mod queue;
mod replay;
mod router;
mod server;
mod sinks;
mod station;
mod ticker;
pub(crate) mod work;

pub use batcher::{Batch, Batcher};
pub use delay::Delay;
pub use discipline::{ByKey, Discipline, Fifo, Lifo, Priority};
pub use generator::Generator;
pub use job::Job;
pub use queue::Queue;
pub use replay::Replay;
pub use router::{ByFunction, RoundRobin, Route, Router, Weighted};
pub use server::Server;
pub use sinks::{Collector, Counter, Sink};
pub use station::Station;

use devs_runtime::Time;

use crate::ParameterError;

pub(crate) fn at_least_one(name: &'static str, count: usize) -> Result<usize, ParameterError> {
    (count > 0).then_some(count).ok_or_else(|| ParameterError::new(name, count, "at least 1"))
}

/// The time advance of a part that acts at once or not at all.
pub(crate) fn at_once_if<T: Time>(ready: bool) -> T {
    if ready { T::ZERO } else { T::INFINITY }
}

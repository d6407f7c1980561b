//! Queues as they are in real operations: jobs give up, work is interrupted, and staff and demand
//! change with the hour.
//!
//! A [`Facility`] is a station in which all of these combine. [`Arrivals`] follow a rate that varies,
//! and [`ShortestQueue`] shares jobs among stations. They couple with the [`discrete`](crate::discrete)
//! parts. [`Timers`] are for an atomic model of your own.

mod arrivals;
mod facility;
mod rate;
mod schedule;
mod shortest_queue;
mod timers;

pub use arrivals::Arrivals;
pub use facility::{Facility, Interruption};
pub use rate::{Rate, RateFunction};
pub use schedule::Schedule;
pub use shortest_queue::ShortestQueue;
pub use timers::Timers;

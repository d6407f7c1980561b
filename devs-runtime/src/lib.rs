#![doc = include_str!("tour.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod atomic;
mod bag;
mod cache;
mod context;
mod counts;
mod error;
#[allow(missing_docs, reason = "only generated code uses it")]
mod kernel;
mod lanes;
pub mod limits;
mod model;
mod ports;
mod queue;
mod simulation;
pub mod structure;
mod suggest;
mod ticks;
mod time;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use atomic::{Atomic, Transition};
pub use bag::Bag;
pub use context::Context;
pub use counts::Counts;
pub use devs_macros::{atomic, coupled};
pub use error::{Cause, SimError};
pub use lanes::Lanes;
pub use model::{Interface, Model};
pub use ports::{Message, PortInfo, Ports};
pub use simulation::{Outcome, Simulation, SimulationBuilder};
pub use structure::Structure;
pub use ticks::Ticks;
pub use time::{Time, Timestamp};

/// What nearly every model needs.
pub mod prelude {
    pub use crate::{
        Atomic, Context, Interface, Message, Model, Outcome, SimError, Simulation, Structure,
        Ticks, Time, atomic, coupled,
    };
}

#![doc = include_str!("tour.md")]
#![no_std]
// One small module has it: `network/inboxes.rs`.
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod atomic;
mod bag;
mod cache;
mod cast;
mod context;
mod counts;
#[allow(missing_docs, reason = "only generated code uses it")]
mod description;
#[cfg(any(feature = "rayon", feature = "serde"))]
mod disk;
#[allow(missing_docs, reason = "only generated code uses it")]
mod domain;
#[allow(missing_docs, reason = "only generated code uses it")]
mod engine;
mod error;
#[cfg(feature = "rayon")]
pub mod experiment;
#[cfg(feature = "serde")]
mod file;
mod grid;
mod hash;
mod interface;
mod lanes;
pub mod limits;
pub mod multi;
pub mod network;
pub mod observe;
mod path;
mod ports;
#[cfg(feature = "std")]
pub mod process;
#[cfg(feature = "std")]
pub mod realtime;
mod schedule;
mod select;
mod setup;
#[allow(missing_docs, reason = "only generated code uses it")]
mod shown;
mod simulation;
mod state;
pub mod structure;
mod suggest;
pub mod testing;
#[cfg(feature = "rayon")]
#[allow(missing_docs, reason = "only generated code uses it")]
mod threads;
mod ticks;
mod time;
mod transition;
#[allow(missing_docs, reason = "only generated code uses it")]
#[cfg(feature = "serde")]
mod visit;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use atomic::Atomic;
pub use bag::Bag;
pub use context::Context;
pub use counts::Counts;
pub use devs_macros::{atomic, component, coupled, interface, multicomponent};
pub use engine::Model;
pub use error::{Cause, SimError};
#[cfg(feature = "serde")]
pub use file::{FileCause, FileError, SerdePorts};
pub use grid::{Grid, Neighbourhood, moore, offsets, von_neumann};
pub use interface::Interface;
pub use lanes::Lanes;
pub use network::Network;
pub use observe::observed::Observed;
pub use ports::{Message, PortInfo, Ports};
pub use select::Select;
pub use setup::Setup;
pub use simulation::{Outcome, Simulation, SimulationBuilder};
pub use state::{Snapshot, TotalState};
pub use structure::Structure;
pub use ticks::Ticks;
pub use time::{Time, Timestamp};
pub use transition::Transition;

/// What nearly every model needs.
pub mod prelude {
    pub use crate::multi::{Component, ComponentId, Proposals, Propose, View};
    pub use crate::network::{Change, Handle, Network, NetworkError};
    pub use crate::observe::Observer;
    pub use crate::{
        Atomic, Context, Grid, Interface, Message, Model, Neighbourhood, Outcome, SimError,
        Simulation, Snapshot, Structure, Ticks, Time, TotalState,
    };
    pub use crate::{Select, Setup, interface};
    pub use crate::{atomic, component, coupled, moore, multicomponent, offsets, von_neumann};
}

#![doc = include_str!("tour.md")]
#![no_std]
// One module has it: `network/inboxes`.
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod base;
#[allow(missing_docs, reason = "only generated code uses it")]
mod description;
#[allow(missing_docs, reason = "only generated code uses it")]
mod engine;
mod io;
mod model;
pub mod multi;
pub mod network;
mod runs;
mod schedule;
mod simulation;
pub mod structure;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use base::limits;
pub use devs_macros::{atomic, component, coupled, interface, multicomponent};
pub use engine::Model;
#[cfg(feature = "serde")]
pub use io::file::{FileCause, FileError, SerdePorts};
pub use io::observe;
pub use io::observe::observed::Observed;
pub use model::atomic::Atomic;
pub use model::bag::Bag;
pub use model::context::Context;
pub use model::counts::Counts;
pub use model::error::{Cause, SimError};
pub use model::grid::{Grid, Neighbourhood, moore, offsets, von_neumann};
pub use model::interface::Interface;
pub use model::lanes::Lanes;
pub use model::ports::{Message, PortInfo, Ports};
pub use model::select::Select;
pub use model::setup::Setup;
pub use model::ticks::Ticks;
pub use model::time::{Time, Timestamp};
pub use model::transition::Transition;
pub use network::Network;
#[cfg(feature = "rayon")]
pub use runs::experiment;
#[cfg(feature = "std")]
pub use runs::process;
#[cfg(feature = "std")]
pub use runs::realtime;
pub use runs::testing;
#[cfg(feature = "std")]
pub use simulation::refusal::refuse_snapshot;
pub use simulation::state::{Snapshot, TotalState};
pub use simulation::{LostMessages, Outcome, Simulation, SimulationBuilder};
pub use structure::Structure;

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

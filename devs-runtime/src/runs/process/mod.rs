//! Logical processes: simulations that run side by side, on threads or on MPI ranks.
//!
//! Each process has a scheduler of its own. A link takes messages from an output of one to an input
//! of another, after a delay. The results are bit for bit those of one `coupled!` model in which
//! each link is a delay line, declared before the processes and in the order of the links.
//!
//! ```
//! use devs_runtime::prelude::*;
//! use devs_runtime::process::Processes;
//!
//! #[atomic(outputs(tick: u32))]
//! struct Clock(f64);
//! impl Atomic for Clock {
//!     fn time_advance(&self) -> f64 { self.0 }
//!     fn output(&self, _: &Context, out: &mut Self::Output) { out.tick.push(1) }
//! }
//!
//! #[atomic(inputs(add: u32))]
//! struct Sum(u32);
//! impl Atomic for Sum {
//!     fn external(&mut self, _: &mut Context, input: &Self::Input) { self.0 += input.add[0] }
//! }
//!
//! let mut processes = Processes::new();
//! let clock = processes.add("clock", || Simulation::builder(Clock(2.0)))?;
//! let sum = processes.add("sum", || Simulation::builder(Sum(0)))?;
//! processes.link(clock.output(|p| p.tick), sum.input(|p| p.add), 3.0)?;
//!
//! let mut federation = processes.on_threads(2)?;
//! federation.run_until(10.0)?;
//! assert_eq!(federation.gather(sum, |sim| sim.model().0)?, 3); // at 5, 7 and 9
//! # Ok::<(), devs_runtime::process::ProcessError>(())
//! ```
//!
//! A [`Federate`] is the time management of one process, for a federation of another kind to drive.

mod barrier;
#[cfg(feature = "serde")]
mod checkpoint;
#[cfg(feature = "mpi")]
mod duplicate;
mod error;
mod federate;
mod federation;
mod handle;
mod layout;
mod line;
mod mail;
#[cfg(feature = "mpi")]
mod main_thread;
mod node;
mod plan;
#[cfg(feature = "mpi")]
mod ranks;
mod stamp;
mod threads;
mod window;
mod wire;
#[cfg(feature = "mpi")]
mod world;

#[cfg(feature = "serde")]
pub use checkpoint::Checkpoint;
pub use error::{ProcessCause, ProcessError};
pub use federate::{Departure, Federate};
pub use federation::Federation;
pub use handle::{Outlet, Process, Source, Target};
pub use plan::Processes;
pub use stamp::Stamp;
#[cfg(feature = "serde")]
pub use wire::Portable;
pub use wire::{Carries, Local};
#[cfg(feature = "mpi")]
pub use world::Ranks;

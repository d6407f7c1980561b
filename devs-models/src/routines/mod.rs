//! Process-oriented models: each customer or machine is an `async fn`, which waits in simulated time.
//!
//! Such a function is a *routine* here, since a *process* is a logical process of a
//! parallel run. [`Routines`] is the atomic model that holds them, and [`Env`] is their way to its clock.
//!
//! ```
//! use devs_models::routines::{Env, Resource, Routines};
//! use devs_runtime::Simulation;
//!
//! async fn customer(env: Env, counter: Resource) {
//!     let _unit = counter.request().await;
//!     env.wait(3.0).await;
//! }
//!
//! let bank = Routines::new();
//! let (env, counter) = (bank.env(), Resource::new(&bank.env(), "counter", 1));
//! for _ in 0..3 {
//!     env.spawn("customer", customer(env.clone(), counter.clone()));
//! }
//! Simulation::new(bank)?.run_until(100.0)?;
//! assert_eq!(counter.waits().mean(), Some(3.0));
//! # Ok::<(), devs_runtime::SimError>(())
//! ```

mod agenda;
mod combine;
mod container;
mod draws;
mod env;
mod handle;
mod interrupt;
mod line;
mod model;
mod ports;
mod resource;
mod runner;
mod scheduler;
mod signal;
mod store;
mod task;
mod ticket;
mod timer;

pub use combine::{Either, all, all_of, first, first_of};
pub use container::Container;
pub use env::Env;
pub use handle::Routine;
pub use interrupt::{Interrupt, Preempted};
pub use model::{Routines, Waiting};
pub use ports::Sender;
pub use resource::{Resource, Unit};
pub use signal::Signal;
pub use store::Store;
pub use task::Ending;

//! Runs an FMI 2 or FMI 3 co-simulation unit as an atomic model.
//!
//! A unit is native code that runs in this process. Trust it as you would a program.
//!
//! ```no_run
//! use devs_fmi::import::Fmu;
//! use devs_runtime::prelude::*;
//!
//! #[interface(inputs(heating: bool), outputs(celsius: f64))]
//! struct Room;
//!
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let room = Fmu::open("Room.fmu")?
//!         .unit::<Room>()
//!         .step(60.0)
//!         .set("outside", -5.0)
//!         .input("heating", |ports| &ports.heating)
//!         .output("temperature", |ports| &mut ports.celsius)
//!         .build()?;
//!     let mut sim = Simulation::new(room)?;
//!     sim.inject(90.0, |input| input.heating.push(true))?;
//!     sim.run_until(3600.0)?;
//!     println!("{} °C", sim.model().get::<f64>("temperature")?);
//!     Ok(())
//! }
//! ```

// From the bottom up: values and variables; the file; the foreign calls; a run; the model.
mod data;
mod error;
pub mod limits;
mod text;
mod values;
mod variable;

mod archive;
mod description;
mod platform;
mod xml;

mod log;
#[allow(unsafe_code, reason = "the calls into a unit")]
mod native;

mod copies;
mod plan;
mod run;

mod binding;
mod builder;
mod fmu;
mod grid;
mod unit;

pub use builder::UnitBuilder;
pub use data::Data;
pub use error::ImportError;
pub use fmu::Fmu;
pub use unit::Unit;
pub use variable::{Causality, Variable};

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/fmi.md")]
struct Manual;

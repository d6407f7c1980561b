//! Makes an FMI 3 co-simulation unit of a model.
//!
//! A library crate defines the unit with an [`Export`], and names it in
//! [`export_fmu!`](crate::export_fmu). The program `devs-fmu` then builds the crate and writes the
//! `.fmu` file. The page `docs/fmi-export.md` of the manual has the rules and the limits.
//!
//! ```standalone_crate
//! use devs_fmi::export::Export;
//! use devs_runtime::prelude::*;
//!
//! #[atomic(outputs(tick: ()))]
//! struct Clock { period: f64 }
//!
//! impl Atomic for Clock {
//!     fn time_advance(&self) -> f64 { self.period }
//!     fn output(&self, _: &Context, out: &mut Self::Output) { out.tick.push(()) }
//! }
//!
//! fn unit() -> Export<Clock> {
//!     Export::new("Clock", || Clock { period: 2.0 })
//!         .parameter("period", |clock| &mut clock.period)
//!         .counter("ticks", |output| output.tick.len())
//! }
//!
//! devs_fmi::export_fmu!(unit);
//! ```

mod definition;
mod description;
mod engine;
#[allow(unsafe_code, reason = "the C interface of a unit")]
mod ffi;
mod instance;
mod state;
mod value;
mod variable;

pub use definition::Export;
pub use value::Scalar;
pub use variable::Variable;

/// What [`export_fmu!`](crate::export_fmu) expands to.
#[doc(hidden)]
pub mod __private {
    pub use super::ffi::*;
}

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/fmi-export.md")]
struct Manual;

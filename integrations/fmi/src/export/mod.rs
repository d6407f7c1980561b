#![doc = include_str!("../../../../docs/fmi-export.md")]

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

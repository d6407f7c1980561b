//! Ready-made models for [`devs_runtime`], written on its public API.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod agents;
pub mod cell;
mod check;
pub mod continuous;
pub mod discrete;
mod error;
pub mod operations;
pub mod polynomial;
pub mod random;
mod restart;
pub mod routines;
mod sequence;
pub mod statistics;
pub mod workflow;

pub use error::ParameterError;
#[cfg(feature = "csv")]
pub mod table;

#![doc = include_str!("../README.md")]
// One module has it: `rti/native.rs`.
#![deny(unsafe_code)]

pub mod data;
mod error;
mod federation;
mod fom;
mod mapping;
mod member;
mod rti;
mod session;
#[cfg(test)]
mod tests;
mod time;

pub use error::HlaError;
pub use federation::Federation;
pub use fom::ObjectClass;
pub use mapping::Mapping;
pub use member::Member;
pub use time::LogicalTime;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/hla.md")]
mod manual {}

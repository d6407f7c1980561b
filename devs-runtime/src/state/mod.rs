//! The state of a simulation as a value (Foucher 2020).

#[allow(missing_docs, reason = "only generated code uses it")]
pub(crate) mod domain;
#[allow(missing_docs, reason = "only generated code uses it")]
pub(crate) mod reflect;
mod snapshot;
mod timing;
mod total;

pub(crate) use snapshot::Inputs;
pub use snapshot::Snapshot;
pub(crate) use timing::Timing;
pub use total::TotalState;

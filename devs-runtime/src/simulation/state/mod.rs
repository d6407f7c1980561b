//! The state of a simulation as a value (Foucher 2020).

mod snapshot;
mod total;

#[cfg(feature = "serde")]
pub(crate) use snapshot::Borrowed;
pub use snapshot::Snapshot;
pub(crate) use snapshot::{Inputs, Rules};
pub use total::TotalState;

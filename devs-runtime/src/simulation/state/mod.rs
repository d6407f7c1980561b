//! The state of a simulation as a value (Foucher 2020).

mod inputs;
mod snapshot;
mod total;

pub(crate) use inputs::Inputs;
#[cfg(feature = "serde")]
pub(crate) use snapshot::Borrowed;
pub(crate) use snapshot::Rules;
pub use snapshot::Snapshot;
pub(crate) use total::StartTimes;
pub use total::TotalState;

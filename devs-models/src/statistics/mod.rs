//! Summaries of observations and of levels. Each has a `reset`, for the end of a warm-up.

mod histogram;
mod level;
mod quantiles;
mod student;
mod tally;

pub use histogram::Histogram;
pub use level::Level;
pub use quantiles::Quantiles;
pub use tally::{Interval, Tally};

//! Streams of random numbers, and the durations that parts draw from them.

mod durations;
mod lookahead;
mod stream;

pub use durations::{Durations, Exponential, Fixed};
pub(crate) use lookahead::Lookahead;
/// The distributions, in the version that a [`Stream`] works with.
pub use rand_distr;
pub use stream::Stream;

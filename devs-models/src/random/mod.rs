//! Streams of random numbers, and the durations that parts draw from them.

mod any;
mod distributions;
mod durations;
mod empirical;
mod lookahead;
mod part_stream;
mod stream;
mod truncated;

pub use any::AnyDurations;
pub use distributions::{Erlang, Gamma, LogNormal, Normal, Triangular, Uniform, Weibull};
pub use durations::{Durations, Exponential, Fixed, FromJob};
pub use empirical::Empirical;
pub(crate) use lookahead::Lookahead;
pub(crate) use part_stream::PartStream;
/// More distributions, in the version that a [`Stream`] works with. The last bits of their draws
/// depend on the platform and on cargo features.
pub use rand_distr;
pub use stream::Stream;
pub use truncated::Truncated;

//! A distribution cut to a range. Its algorithm must not change.

use rand_distr::Distribution;
use rand_xoshiro::rand_core::Rng;

use super::Stream;
use crate::ParameterError;
use crate::check::require;

/// A range is accepted if `HITS` of `TRIALS` draws fall in it.
const HITS: usize = 10;
const TRIALS: usize = 10_000;
/// The draws after which a value is NaN. Only a range from an edited file gets that far.
const MOST_DRAWS: usize = 1_000_000;

/// Another distribution, drawn again until its value is in a range.
///
/// Its bits are as portable as those of the distribution within.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Truncated<D> {
    distribution: D,
    min: f64,
    max: f64,
}

impl<D: Distribution<f64>> Truncated<D> {
    /// From `min` to `max`, both included. Either may be infinite.
    ///
    /// Refuses bounds that are NaN or not in order, and a range that holds less than about a
    /// thousandth of the distribution, as judged by draws from a fixed seed.
    pub fn new(distribution: D, min: f64, max: f64) -> Result<Self, ParameterError> {
        require(!min.is_nan(), "min", min, "a number")?;
        require(min <= max, "max", max, "at least `min`")?;
        let mut stream = Stream::from_seed(0);
        let mut hits = (0..TRIALS).filter(|_| (min..=max).contains(&stream.draw(&distribution)));
        if hits.nth(HITS - 1).is_none() {
            let required = "wide enough to hold a thousandth of the distribution";
            return Err(ParameterError::new("range", format_args!("{min} to {max}"), required));
        }
        Ok(Self { distribution, min, max })
    }

    /// The same range, of the same distribution in another type.
    pub(super) fn map<E>(self, convert: impl FnOnce(D) -> E) -> Truncated<E> {
        Truncated { distribution: convert(self.distribution), min: self.min, max: self.max }
    }
}

impl<D: Distribution<f64>> Distribution<f64> for Truncated<D> {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        let mut values = (0..MOST_DRAWS).map(|_| self.distribution.sample(generator));
        values.find(|value| (self.min..=self.max).contains(value)).unwrap_or(f64::NAN)
    }
}

//! Durations that are worked out before they are needed.

use core::any::Any;
use core::fmt;

use devs_runtime::{Setup, Time};
use rand_distr::Distribution;

use super::{Durations, Exponential, PartStream};

/// How many durations are worked out together.
const AHEAD: usize = 8;

/// The stream from which a part draws all its durations. It is shown and saved as that stream.
///
/// A logarithm is a long chain of steps that wait for each other, and the processor can overlap
/// several. So [`Exponential`] durations are worked out a few at a time, from a copy of the stream.
/// The values and the stream are the same as with single draws.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub(crate) struct Lookahead {
    source: PartStream,
    /// The values of the next `left` draws, the first of them last.
    #[cfg_attr(feature = "serde", serde(skip))]
    values: [f64; AHEAD],
    #[cfg_attr(feature = "serde", serde(skip))]
    left: usize,
}

impl Lookahead {
    /// As [`PartStream::start`].
    pub(crate) fn start<T: Time>(&mut self, setup: &Setup<'_, T>) -> bool {
        self.left = 0;
        self.source.start(setup)
    }

    pub(crate) fn has_started(&self) -> bool {
        self.source.has_started()
    }

    /// `durations` must be the same in every call.
    #[inline]
    pub(crate) fn draw<M, T: Time>(&mut self, durations: &impl Durations<M, T>, job: &M) -> T {
        match (durations as &dyn Any).downcast_ref() {
            Some(exponential) => T::from_f64(self.draw_exponential(exponential)),
            None => durations.draw(job, &mut self.source.stream),
        }
    }

    #[inline]
    fn draw_exponential(&mut self, exponential: &Exponential) -> f64 {
        if self.left == 0 {
            self.refill(exponential);
        }
        self.left -= 1;
        self.source.stream.skip();
        self.values[self.left]
    }

    fn refill(&mut self, exponential: &Exponential) {
        let mut generator = self.source.stream.clone().into_generator();
        self.values.iter_mut().rev().for_each(|value| *value = exponential.sample(&mut generator));
        self.left = AHEAD;
    }
}

impl fmt::Debug for Lookahead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_and_the_stream_are_those_of_plain_draws() {
        let exponential = Exponential::with_rate(0.3).unwrap();
        let mut lookahead = Lookahead::default();
        let mut stream = lookahead.source.stream.clone();
        for _ in 0..100 {
            assert_eq!(lookahead.draw::<(), f64>(&exponential, &()), stream.draw(&exponential));
            assert_eq!(lookahead.source.stream, stream);
        }
    }
}

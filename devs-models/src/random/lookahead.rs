//! Durations that are worked out before they are needed.

use core::any::Any;
use core::fmt;

use devs_runtime::Time;
use rand_xoshiro::rand_core::Rng;

use super::{Durations, Exponential, Stream};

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
    stream: Stream,
    /// The values of the next `left` draws, the first of them last.
    #[cfg_attr(feature = "serde", serde(skip))]
    values: [f64; AHEAD],
    #[cfg_attr(feature = "serde", serde(skip))]
    left: usize,
}

impl Lookahead {
    pub(crate) fn new(stream: Stream) -> Self {
        Self { stream, values: [0.0; AHEAD], left: 0 }
    }

    /// `durations` must be the same in every call.
    #[inline]
    pub(crate) fn draw<M, T: Time>(&mut self, durations: &impl Durations<M, T>, job: &M) -> T {
        match (durations as &dyn Any).downcast_ref() {
            Some(exponential) => T::from_f64(self.draw_exponential(exponential)),
            None => durations.draw(job, &mut self.stream),
        }
    }

    #[inline]
    fn draw_exponential(&mut self, exponential: &Exponential) -> f64 {
        if self.left == 0 {
            self.refill(exponential);
        }
        self.left -= 1;
        self.stream.next_u64();
        self.values[self.left]
    }

    fn refill(&mut self, exponential: &Exponential) {
        let mut stream = self.stream.clone();
        self.values.iter_mut().rev().for_each(|value| *value = stream.draw(exponential));
        self.left = AHEAD;
    }
}

impl fmt::Debug for Lookahead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stream.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_and_the_stream_are_those_of_plain_draws() {
        let exponential = Exponential::with_rate(0.3).unwrap();
        let mut stream = Stream::from_seed(1);
        let mut lookahead = Lookahead::new(stream.clone());
        for _ in 0..100 {
            assert_eq!(lookahead.draw::<(), f64>(&exponential, &()), stream.draw(&exponential));
            assert_eq!(lookahead.stream, stream);
        }
    }
}

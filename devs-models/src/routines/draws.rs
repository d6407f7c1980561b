//! The random numbers of one routine.

use core::any::Any;

use rand_distr::Distribution;

use crate::random::{Exponential, Stream};

/// A stream that works out each exponential value one draw early, while it is asked for those alone.
///
/// A logarithm is a long chain of steps, and the order of the timers waits for it. An early one
/// overlaps with other work. The values and the stream are those of plain draws.
#[derive(Clone)]
pub(super) struct Draws {
    stream: Stream,
    early: Early,
}

#[derive(Clone, Copy)]
enum Early {
    /// The latest draw was not exponential.
    No,
    /// It was the first of perhaps several.
    Next,
    /// The next value, for a rate of 1.
    Value(f64),
}

impl Draws {
    #[inline]
    pub(super) fn new(seed: u64) -> Self {
        Self { stream: Stream::from_seed(seed), early: Early::No }
    }

    #[inline]
    pub(super) fn stream(&mut self) -> &mut Stream {
        self.early = Early::No;
        &mut self.stream
    }

    /// A value of `distribution`, if that is [`Exponential`].
    #[inline(always)]
    pub(super) fn exponential(&mut self, distribution: &dyn Any) -> Option<f64> {
        let exponential: &Exponential = distribution.downcast_ref()?;
        let Early::Value(value) = self.early else { return Some(self.first(exponential)) };
        self.stream.skip();
        self.look_ahead();
        Some(exponential.scale(value))
    }

    #[inline(never)]
    fn first(&mut self, exponential: &Exponential) -> f64 {
        let value = exponential.sample(&mut self.stream);
        match self.early {
            Early::No => self.early = Early::Next,
            _ => self.look_ahead(),
        }
        value
    }

    #[inline(always)]
    fn look_ahead(&mut self) {
        let generator = &mut self.stream.clone().into_generator();
        self.early = Early::Value(Exponential::UNIT.sample(generator));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_are_those_of_plain_draws() {
        let (mut draws, mut plain, mut dice) =
            (Draws::new(3), Stream::from_seed(3), Stream::from_seed(4));
        for _ in 0..1000 {
            let exponential = Exponential::with_rate(0.1 + dice.uniform()).unwrap();
            if dice.uniform() < 0.7 {
                assert_eq!(draws.exponential(&exponential), Some(plain.draw(&exponential)));
            } else {
                assert_eq!(draws.stream().uniform(), plain.uniform());
            }
        }
    }
}

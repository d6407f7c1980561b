//! The times at which a unit steps: start + k × step, and then the stop time.

use std::any::Any;

use devs_runtime::{Ticks, Time};

/// Times that differ by less than this part of a step are one time for the unit, which so never has
/// to step from 0.3 to 3 × 0.1.
const RESOLUTION: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(super) struct Grid<T> {
    step: T,
    /// Infinite if there is none.
    stop: T,
    /// Whether the unit can make a step of another size.
    pub(super) can_vary: bool,
    start: f64,
    steps: f64,
    /// Infinite after the last step.
    pub(super) next: T,
}

impl<T: Time> Grid<T> {
    pub(super) fn new(step: T, stop: T, can_vary: bool) -> Self {
        Self { step, stop, can_vary, start: 0.0, steps: 0.0, next: T::INFINITY }
    }

    pub(super) fn start(&mut self, now: T) -> Result<(), String> {
        if self.stop < now {
            return Err(format!("the stop time {} is before the start", self.stop));
        }
        if now + self.step <= now {
            return Err(format!("a step of {} is too small to move the clock", self.step));
        }
        (self.start, self.steps, self.next) = (now.to_f64(), 0.0, now);
        self.move_on();
        Ok(())
    }

    /// Goes from the point `next` to the one after it.
    #[inline]
    pub(super) fn move_on(&mut self) {
        self.steps += 1.0;
        // Sums of ticks are exact, and those of floats drift.
        let point = match (&self.step as &dyn Any).is::<Ticks>() {
            true => self.next + self.step,
            false => T::from_f64(self.start + self.steps * self.step.to_f64()),
        };
        let (time, stop) = (point.to_f64(), self.stop.to_f64());
        self.next = if self.stop == T::INFINITY || self.is_before(time, stop) {
            point
        } else if self.next < self.stop && (self.can_vary || !self.is_before(stop, time)) {
            self.stop
        } else {
            T::INFINITY
        };
    }

    #[inline]
    pub(super) fn is_before(&self, early: f64, late: f64) -> bool {
        let gap = late - early;
        // Within a step that is far longer than the run, rounding goes by the size of the times.
        gap > RESOLUTION * self.step.to_f64() || gap > RESOLUTION * (self.start.abs() + late.abs())
    }

    /// The size and the end of the step between two times, unless they are one.
    #[inline]
    pub(super) fn step(&self, from: f64, to: T) -> Option<(f64, f64)> {
        let to = to.to_f64();
        let size = if self.can_vary { to - from } else { self.step.to_f64() };
        self.is_before(from, to).then_some((size, to))
    }
}

//! Rates that vary with time.

use devs_runtime::Time;

use super::Schedule;
use crate::ParameterError;
use crate::check::positive;

/// Arrivals in a unit of time, or with `Ticks` in a second. Implement it for a function of your own
/// that can be saved to a file.
pub trait Rate<T: Time = f64>: 'static {
    /// The rate at this time.
    fn rate(&self, time: T) -> f64;

    /// A finite rate that is not exceeded from `time` on, and the later time until which that holds,
    /// which may be infinity. The tighter it is, the fewer draws are wasted.
    fn bound(&self, time: T) -> (f64, T);
}

impl<T: Time> Rate<T> for Schedule<f64, T> {
    fn rate(&self, time: T) -> f64 {
        self.at(time)
    }

    fn bound(&self, time: T) -> (f64, T) {
        self.row_at(time)
    }
}

/// The rate that a function of time gives. It cannot be saved to a file.
#[derive(Clone, Copy, Debug)]
pub struct RateFunction<T = f64> {
    max: f64,
    function: fn(T) -> f64,
}

impl<T> RateFunction<T> {
    pub(super) fn new(max: f64, function: fn(T) -> f64) -> Result<Self, ParameterError> {
        Ok(Self { max: positive("max", max)?, function })
    }
}

impl<T: Time> Rate<T> for RateFunction<T> {
    fn rate(&self, time: T) -> f64 {
        (self.function)(time)
    }

    fn bound(&self, _: T) -> (f64, T) {
        (self.max, T::INFINITY)
    }
}

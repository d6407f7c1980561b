//! How long things take.

use devs_runtime::Time;
use rand_distr::Distribution;
use rand_xoshiro::rand_core::Rng;

use super::Stream;
use crate::ParameterError;

/// A source of durations: [`Fixed`], [`Exponential`] or any `rand_distr` distribution of `f64`.
///
/// Implement it for durations that depend on the job. A negative or NaN duration fails the run.
pub trait Durations<M, T: Time = f64>: 'static {
    /// The duration for this job.
    fn draw(&self, job: &M, stream: &mut Stream) -> T;
}

/// Where time is in ticks, the distribution is of seconds.
impl<M, T: Time, D: Distribution<f64> + 'static> Durations<M, T> for D {
    fn draw(&self, _: &M, stream: &mut Stream) -> T {
        T::from_f64(self.sample(stream))
    }
}

/// Always the same duration.
#[derive(Clone, Debug, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Fixed<T = f64>(T);

impl<T: Time> Fixed<T> {
    /// Refuses a duration that is negative or not finite.
    pub fn new(duration: T) -> Result<Self, ParameterError> {
        if duration >= T::ZERO && duration.to_f64().is_finite() {
            Ok(Self(duration))
        } else {
            Err(ParameterError::new("duration", duration, "finite and not negative"))
        }
    }
}

impl<M, T: Time> Durations<M, T> for Fixed<T> {
    fn draw(&self, _: &M, _: &mut Stream) -> T {
        self.0
    }
}

/// The exponential distribution, by inversion: each value takes one number from the stream, and has
/// the same bits on every platform and in every release.
#[derive(Clone, Debug, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Exponential {
    rate: f64,
}

impl Exponential {
    /// With this many events in a unit of time. Refuses a rate that is not positive and finite.
    pub fn with_rate(rate: f64) -> Result<Self, ParameterError> {
        positive("rate", rate).map(|rate| Self { rate })
    }

    /// With this mean. Refuses a mean that is not positive and finite.
    pub fn with_mean(mean: f64) -> Result<Self, ParameterError> {
        Self::with_rate(1.0 / positive("mean", mean)?)
    }
}

fn positive(name: &'static str, value: f64) -> Result<f64, ParameterError> {
    let valid = value > 0.0 && value.is_finite();
    valid.then_some(value).ok_or_else(|| ParameterError::new(name, value, "positive and finite"))
}

impl Distribution<f64> for Exponential {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        let uniform = (generator.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
        -libm::log1p(-uniform) / self.rate
    }
}

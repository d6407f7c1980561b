//! How long things take.

use devs_runtime::Time;
use rand_distr::Distribution;
use rand_xoshiro::rand_core::Rng;

use super::Stream;
use super::stream::unit;
use crate::ParameterError;
use crate::check::require;

/// A source of durations: [`Fixed`], or any distribution of `f64`, from this module or `rand_distr`.
///
/// Implement it for durations that depend on the job. A negative or NaN duration fails the run.
pub trait Durations<M, T: Time = f64>: 'static {
    /// The duration for this job.
    fn draw(&self, job: &M, stream: &mut Stream) -> T;
}

/// Where time is in ticks, the distribution is of seconds.
impl<M, T: Time, D: Distribution<f64> + 'static> Durations<M, T> for D {
    #[inline]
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

    pub(crate) fn duration(self) -> T {
        self.0
    }
}

impl<M, T: Time> Durations<M, T> for Fixed<T> {
    #[inline]
    fn draw(&self, _: &M, _: &mut Stream) -> T {
        self.0
    }
}

/// The duration that a function of the job gives. It cannot be saved to a file.
#[derive(Clone, Copy, Debug)]
pub struct FromJob<M, T = f64>(pub fn(&M) -> T);

impl<M: 'static, T: Time> Durations<M, T> for FromJob<M, T> {
    #[inline]
    fn draw(&self, job: &M, _: &mut Stream) -> T {
        self.0(job)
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
    pub(crate) const UNIT: Self = Self { rate: 1.0 };

    /// Turns a value of [`UNIT`](Self::UNIT) into the one that this would have drawn in its place.
    #[inline]
    pub(crate) fn scale(&self, value: f64) -> f64 {
        value / self.rate
    }

    /// With this many events in a unit of time. Refuses a rate that is not positive and finite.
    pub fn with_rate(rate: f64) -> Result<Self, ParameterError> {
        positive("rate", rate).map(|rate| Self { rate })
    }

    /// With this mean. Refuses a mean that is not positive and finite.
    pub fn with_mean(mean: f64) -> Result<Self, ParameterError> {
        Self::with_rate(1.0 / positive("mean", mean)?)
    }
}

pub(super) fn positive(name: &'static str, value: f64) -> Result<f64, ParameterError> {
    require(value > 0.0 && value.is_finite(), name, value, "positive and finite")
}

impl Distribution<f64> for Exponential {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        self.scale(minus_log_of_rest(unit(generator)))
    }
}

/// The bits of `-log1p(-uniform)`, for a multiple of 2⁻⁵³ in `0..1`.
///
/// `1 - uniform` is exact, so `log` does the same arithmetic, without a division and a branch that
/// cannot be predicted. The two differ only in the sign of zero, and just above 1 − √½, where they
/// reduce their argument to different ranges.
#[inline]
pub(super) fn minus_log_of_rest(uniform: f64) -> f64 {
    const DIFFERENT_RANGES: u64 = 0x3fd2_bec4;
    if uniform == 0.0 || uniform.to_bits() >> 32 == DIFFERENT_RANGES {
        -libm::log1p(-uniform)
    } else {
        -libm::log(1.0 - uniform)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_logarithm_has_the_bits_of_log1p() {
        const STEPS: u64 = 1 << 53;
        let check = |step: u64| {
            let uniform = (step % STEPS) as f64 / STEPS as f64;
            let expected = -libm::log1p(-uniform);
            assert_eq!(minus_log_of_rest(uniform).to_bits(), expected.to_bits(), "{uniform}");
        };
        let mut stream = Stream::from_seed(1);
        // The edges of the ranges: 1 − uniform is a power of two, or √½ times one.
        let root = 0xb504f << 33;
        for edge in (0..53).flat_map(|power| [STEPS >> power, root >> power]) {
            for scale in 0..53 {
                for _ in 0..40 {
                    let distance = stream.next_u64() >> (11 + scale);
                    check(STEPS - edge + distance);
                    check(2 * STEPS - edge - distance);
                }
            }
        }
    }
}

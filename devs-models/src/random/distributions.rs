//! Distributions whose draws have the same bits on every platform, under any cargo features and in
//! every release. They use IEEE arithmetic and `libm` alone, and their algorithms must not change.

use core::f64::consts::TAU;

use rand_distr::Distribution;
use rand_xoshiro::rand_core::Rng;

use super::durations::{minus_log_of_rest, positive};
use super::stream::unit;
use crate::ParameterError;
use crate::check::{not_negative, require};

fn finite(name: &'static str, value: f64) -> Result<f64, ParameterError> {
    require(value.is_finite(), name, value, "finite")
}

fn check_range(min: f64, max: f64) -> Result<(), ParameterError> {
    if finite("min", min)? <= max && (max - min).is_finite() {
        Ok(())
    } else {
        Err(ParameterError::new("max", max, "at least `min`, and a finite distance from it"))
    }
}

fn standard_exponential<R: Rng + ?Sized>(generator: &mut R) -> f64 {
    minus_log_of_rest(unit(generator))
}

fn standard_normal<R: Rng + ?Sized>(generator: &mut R) -> f64 {
    let radius = libm::sqrt(2.0 * standard_exponential(generator));
    radius * libm::cos(TAU * unit(generator))
}

/// The uniform distribution. Each value takes one number from the stream.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Uniform {
    min: f64,
    max: f64,
}

impl Uniform {
    /// From `min` to `max`. Refuses bounds that are not finite or not in order.
    pub fn new(min: f64, max: f64) -> Result<Self, ParameterError> {
        check_range(min, max).map(|()| Self { min, max })
    }
}

impl Distribution<f64> for Uniform {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        self.min + (self.max - self.min) * unit(generator)
    }
}

/// The triangular distribution, by inversion. Each value takes one number from the stream.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Triangular {
    min: f64,
    max: f64,
    mode: f64,
}

impl Triangular {
    /// From `min` to `max`, with its peak at `mode`. Refuses bounds that are not finite or not in
    /// order, and a mode outside them.
    pub fn new(min: f64, max: f64, mode: f64) -> Result<Self, ParameterError> {
        check_range(min, max)?;
        require((min..=max).contains(&mode), "mode", mode, "from `min` to `max`")?;
        Ok(Self { min, max, mode })
    }
}

impl Distribution<f64> for Triangular {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        let Self { min, max, mode } = *self;
        let (chance, width) = (unit(generator), max - min);
        if chance * width < mode - min {
            min + libm::sqrt(chance * width) * libm::sqrt(mode - min)
        } else {
            (max - libm::sqrt((1.0 - chance) * width) * libm::sqrt(max - mode)).max(min)
        }
    }
}

/// The Weibull distribution, by inversion. Each value takes one number from the stream.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Weibull {
    scale: f64,
    shape: f64,
}

impl Weibull {
    /// With the scale λ and the shape k. Refuses either if it is not positive and finite.
    pub fn new(scale: f64, shape: f64) -> Result<Self, ParameterError> {
        Ok(Self { scale: positive("scale", scale)?, shape: positive("shape", shape)? })
    }
}

impl Distribution<f64> for Weibull {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        self.scale * libm::pow(standard_exponential(generator), 1.0 / self.shape)
    }
}

/// The normal distribution, by Box and Muller's method. Each value takes two numbers from the stream.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Normal {
    mean: f64,
    std_dev: f64,
}

impl Normal {
    /// With this mean and standard deviation. Refuses either if it is not finite, and a negative
    /// deviation.
    pub fn new(mean: f64, std_dev: f64) -> Result<Self, ParameterError> {
        Ok(Self { mean: finite("mean", mean)?, std_dev: not_negative("std_dev", std_dev)? })
    }
}

impl Distribution<f64> for Normal {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        self.mean + self.std_dev * standard_normal(generator)
    }
}

/// The distribution of a value whose logarithm is [`Normal`]. Each value takes two numbers from the
/// stream.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LogNormal {
    mu: f64,
    sigma: f64,
}

impl LogNormal {
    /// With the mean and the standard deviation of the logarithm. Refuses either if it is not
    /// finite, and a negative deviation.
    pub fn new(mu: f64, sigma: f64) -> Result<Self, ParameterError> {
        Ok(Self { mu: finite("mu", mu)?, sigma: not_negative("sigma", sigma)? })
    }

    /// With the mean and the standard deviation of the values themselves. Refuses either if it is
    /// not finite, a mean that is not positive, and a negative deviation.
    pub fn with_mean(mean: f64, std_dev: f64) -> Result<Self, ParameterError> {
        let mean = positive("mean", mean)?;
        let ratio = not_negative("std_dev", std_dev)? / mean;
        let variance = libm::log1p(ratio * ratio);
        Self::new(libm::log(mean) - variance / 2.0, libm::sqrt(variance))
    }
}

impl Distribution<f64> for LogNormal {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        libm::exp(self.mu + self.sigma * standard_normal(generator))
    }
}

/// The gamma distribution, by Marsaglia and Tsang's method. It rejects some candidates, so a value
/// takes three or more numbers from the stream.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Gamma {
    shape: f64,
    scale: f64,
}

impl Gamma {
    /// With the shape k and the scale θ, whose product is the mean. Refuses either if it is not
    /// positive and finite.
    pub fn new(shape: f64, scale: f64) -> Result<Self, ParameterError> {
        Ok(Self { shape: positive("shape", shape)?, scale: positive("scale", scale)? })
    }
}

impl Distribution<f64> for Gamma {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        let value = if self.shape >= 1.0 {
            standard_gamma(self.shape, generator)
        } else {
            standard_gamma(self.shape + 1.0, generator)
                * libm::pow(1.0 - unit(generator), 1.0 / self.shape)
        };
        self.scale * value
    }
}

/// For a shape of at least 1. Any other, which a file may hold, gives NaN.
fn standard_gamma<R: Rng + ?Sized>(shape: f64, generator: &mut R) -> f64 {
    if !(1.0..f64::INFINITY).contains(&shape) {
        return f64::NAN;
    }
    let d = shape - 1.0 / 3.0;
    let c = 1.0 / libm::sqrt(9.0 * d);
    loop {
        let x = standard_normal(generator);
        let root = 1.0 + c * x;
        let v = root * root * root;
        if v > 0.0 && -standard_exponential(generator) < x * x / 2.0 + d * (1.0 - v + libm::log(v))
        {
            return d * v;
        }
    }
}

/// The sum of several equal exponential phases. It is drawn as a [`Gamma`], so its cost does not
/// grow with their number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Erlang {
    phases: u32,
    mean: f64,
}

impl Erlang {
    /// With this mean for the whole sum. Refuses zero phases, and a mean that is not positive and
    /// finite.
    pub fn with_mean(phases: u32, mean: f64) -> Result<Self, ParameterError> {
        if phases == 0 {
            return Err(ParameterError::new("phases", phases, "at least 1"));
        }
        Ok(Self { phases, mean: positive("mean", mean)? })
    }

    /// With this rate for each phase. Refuses zero phases, and a rate that is not positive and finite.
    pub fn with_rate(phases: u32, rate: f64) -> Result<Self, ParameterError> {
        Self::with_mean(phases, f64::from(phases) / positive("rate", rate)?)
    }
}

impl Distribution<f64> for Erlang {
    fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        let shape = f64::from(self.phases);
        self.mean / shape * standard_gamma(shape, generator)
    }
}

//! One type for all the ready-made durations.

use devs_runtime::Time;
use rand_distr::Distribution;
use rand_xoshiro::rand_core::Rng;

use super::{
    Durations, Empirical, Erlang, Exponential, Fixed, Gamma, LogNormal, Normal, Stream, Triangular,
    Truncated, Uniform, Weibull,
};

/// [`Fixed`] or any distribution of this module, [`Truncated`] or not, made with `into()`.
///
/// A part that takes it need not name the distribution in its type. The draws are the same.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct AnyDurations<T = f64>(Source<T>);

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Source<T> {
    Fixed(Fixed<T>),
    Drawn(AnyDistribution),
    Truncated(Truncated<AnyDistribution>),
}

impl<M, T: Time> Durations<M, T> for AnyDurations<T> {
    fn draw(&self, _: &M, stream: &mut Stream) -> T {
        match &self.0 {
            Source::Fixed(fixed) => fixed.duration(),
            Source::Drawn(distribution) => T::from_f64(stream.draw(distribution)),
            Source::Truncated(distribution) => T::from_f64(stream.draw(distribution)),
        }
    }
}

impl<T> From<Fixed<T>> for AnyDurations<T> {
    fn from(fixed: Fixed<T>) -> Self {
        Self(Source::Fixed(fixed))
    }
}

macro_rules! distributions {
    ($($name:ident),*) => {
        #[derive(Clone, Debug, PartialEq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        enum AnyDistribution {
            $($name($name),)*
        }

        impl Distribution<f64> for AnyDistribution {
            fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
                match self {
                    $(Self::$name(distribution) => distribution.sample(generator),)*
                }
            }
        }

        $(
            impl<T> From<$name> for AnyDurations<T> {
                fn from(distribution: $name) -> Self {
                    Self(Source::Drawn(AnyDistribution::$name(distribution)))
                }
            }

            impl<T> From<Truncated<$name>> for AnyDurations<T> {
                fn from(truncated: Truncated<$name>) -> Self {
                    Self(Source::Truncated(truncated.map(AnyDistribution::$name)))
                }
            }
        )*
    };
}

distributions!(
    Empirical,
    Erlang,
    Exponential,
    Gamma,
    LogNormal,
    Normal,
    Triangular,
    Uniform,
    Weibull
);

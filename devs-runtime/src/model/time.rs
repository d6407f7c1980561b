//! Simulated time: the [`Time`] trait and its `f64` implementation.

use core::fmt::{self, Debug, Display};
use core::ops::{Add, Sub};

use crate::Ticks;

/// The type of a model's instants and durations: `f64` or [`Ticks`].
///
/// The trait is sealed. Use it as a bound to write a model that works with both.
pub trait Time:
    Encoding
    + Copy
    + Default
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Debug
    + Display
    + Into<Timestamp>
    + Send
    + Sync
    + 'static
{
    /// No time at all, and the default start of a simulation.
    const ZERO: Self;
    /// The time advance of a passive model. Nothing happens at infinity.
    const INFINITY: Self;

    /// Converts to a number: an `f64` as it is, ticks as seconds.
    fn to_f64(self) -> f64;

    /// The inverse of [`to_f64`](Self::to_f64), rounded to the nearest tick.
    fn from_f64(value: f64) -> Self;
}

/// What the scheduler needs of a time. It cannot be named outside the crate, which seals [`Time`].
pub trait Encoding: Sized {
    /// The raw representation.
    fn bits(self) -> u64;
    /// The inverse of `bits`.
    fn with_bits(bits: u64) -> Self;
    /// An integer that sorts as the time does.
    fn key(self) -> u64;
    /// The inverse of `key`.
    fn with_key(key: u64) -> Self;
    /// False for NaN and for overflowed ticks.
    fn is_valid(&self) -> bool;
    /// `self + advance` for a finite `self`, unless the advance is negative or the sum invalid.
    fn after(self, advance: Self) -> Option<Self>;
}

/// The latest time before `time`.
pub(crate) fn just_before<T: Time>(time: T) -> T {
    let before = T::with_key(time.key() - 1);
    // The key below that of 0.0 belongs to -0.0, which is not earlier.
    if before < time { before } else { T::with_key(time.key() - 2) }
}

/// Gives equal times one key, by turning -0.0 into 0.0.
#[inline]
pub(crate) fn canonical<T: Time>(time: T) -> T {
    time + T::ZERO
}

/// Whether `time` is neither invalid nor infinite in either direction.
pub(crate) fn is_finite<T: Time>(time: T) -> bool {
    time.to_f64().is_finite()
}

/// The identity, between two time types that a bound elsewhere has shown to be one.
#[inline(always)]
pub(crate) fn same<A: Time, B: Time>(time: A) -> B {
    B::with_bits(time.bits())
}

pub(crate) const SIGN: u64 = 1 << 63;

impl Time for f64 {
    const ZERO: Self = 0.0;
    const INFINITY: Self = f64::INFINITY;

    #[inline]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline]
    fn from_f64(value: f64) -> Self {
        value
    }
}

impl Encoding for f64 {
    #[inline]
    fn bits(self) -> u64 {
        self.to_bits()
    }

    #[inline]
    fn with_bits(bits: u64) -> Self {
        f64::from_bits(bits)
    }

    #[inline]
    fn key(self) -> u64 {
        let bits = self.to_bits();
        bits ^ ((bits.cast_signed() >> 63).cast_unsigned() | SIGN)
    }

    #[inline]
    fn with_key(key: u64) -> Self {
        f64::from_bits(key ^ ((!key.cast_signed() >> 63).cast_unsigned() | SIGN))
    }

    #[inline]
    fn is_valid(&self) -> bool {
        !self.is_nan()
    }

    #[inline]
    fn after(self, advance: Self) -> Option<Self> {
        (advance >= 0.0).then_some(self + advance)
    }
}

/// A time of either type, as errors and traces report it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Timestamp {
    /// From a model whose time is `f64`.
    Float(f64),
    /// From a model whose time is [`Ticks`].
    Ticks(Ticks),
}

impl Timestamp {
    /// The time as a `T`, which is exact if it is of that type.
    pub(crate) fn to_time<T: Time>(self) -> T {
        let same = match &self {
            Self::Float(time) => crate::base::cast::cast(time),
            Self::Ticks(time) => crate::base::cast::cast(time),
        };
        same.copied().unwrap_or_else(|| T::from_f64(self.to_f64()))
    }

    /// The same time, in the type of `other`.
    pub(crate) fn like(self, other: Self) -> Self {
        match other {
            Self::Float(_) => self.to_time::<f64>().into(),
            Self::Ticks(_) => self.to_time::<Ticks>().into(),
        }
    }

    /// Compares exactly, if the two are of one type.
    pub(crate) fn is_at_most(self, other: Self) -> bool {
        match (self, other) {
            (Self::Ticks(own), Self::Ticks(other)) => own <= other,
            _ => self.to_f64() <= other.to_f64(),
        }
    }

    pub(crate) fn earlier(self, other: Self) -> Self {
        if self.is_at_most(other) { self } else { other }
    }

    /// Converts as [`Time::to_f64`] does.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Float(time) => time,
            Self::Ticks(time) => time.to_f64(),
        }
    }
}

impl From<f64> for Timestamp {
    fn from(time: f64) -> Self {
        Self::Float(time)
    }
}

impl From<Ticks> for Timestamp {
    fn from(time: Ticks) -> Self {
        Self::Ticks(time)
    }
}

impl PartialEq<f64> for Timestamp {
    fn eq(&self, other: &f64) -> bool {
        *self == Self::Float(*other)
    }
}

impl PartialEq<Ticks> for Timestamp {
    fn eq(&self, other: &Ticks) -> bool {
        *self == Self::Ticks(*other)
    }
}

impl Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Float(time) => Display::fmt(time, f),
            Self::Ticks(time) => Display::fmt(time, f),
        }
    }
}

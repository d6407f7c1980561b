//! Exact integer time.

use core::fmt::{self, Display};
use core::ops::{Add, AddAssign, Mul, Sub, SubAssign};
use core::time::Duration;

use crate::model::time::{Encoding, SIGN, Time};

/// Exact time: a signed 64-bit count of ticks.
///
/// Conversions from [`Duration`] and from seconds take a tick to be a nanosecond, which spans
/// 292 years each way. A model that only uses [`Ticks::new`] may give a tick any meaning.
///
/// Arithmetic neither wraps nor panics. It gives [`Ticks::OVERFLOW`], which stays through further
/// arithmetic as NaN does, and which the simulation reports with the model's path.
///
/// ```
/// use devs_runtime::Ticks;
/// use std::time::Duration;
///
/// assert_eq!(Ticks::from_millis(100) * 3, Duration::from_millis(300).into());
/// assert_eq!(Ticks::INFINITY + Ticks::new(1), Ticks::INFINITY);
/// assert_eq!(Ticks::from_secs(i64::MAX), Ticks::OVERFLOW);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticks(i64);

const PER_SECOND: i64 = 1_000_000_000;

impl Ticks {
    /// No time at all.
    pub const ZERO: Self = Self(0);
    /// The time advance of a passive model.
    pub const INFINITY: Self = Self(i64::MAX);
    /// The result of arithmetic that left the range.
    pub const OVERFLOW: Self = Self(i64::MIN);

    /// A number of ticks. `i64::MAX` is infinity and `i64::MIN` is overflow.
    pub const fn new(ticks: i64) -> Self {
        Self(ticks)
    }

    /// The number of ticks.
    pub const fn get(self) -> i64 {
        self.0
    }

    /// Microseconds, of 1,000 ticks each.
    pub const fn from_micros(micros: i64) -> Self {
        Self::finite(micros.checked_mul(PER_SECOND / 1_000_000))
    }

    /// Milliseconds, of 1,000,000 ticks each.
    pub const fn from_millis(millis: i64) -> Self {
        Self::finite(millis.checked_mul(PER_SECOND / 1_000))
    }

    /// Seconds, of 1,000,000,000 ticks each.
    pub const fn from_secs(secs: i64) -> Self {
        Self::finite(secs.checked_mul(PER_SECOND))
    }

    /// The same span as a [`Duration`], unless it is negative, infinite or overflowed.
    pub fn to_duration(self) -> Option<Duration> {
        let nanos = u64::try_from(self.0).ok()?;
        (self != Self::INFINITY).then(|| Duration::from_nanos(nanos))
    }

    #[inline]
    const fn finite(ticks: Option<i64>) -> Self {
        match ticks {
            Some(ticks) if ticks != i64::MAX => Self(ticks),
            _ => Self::OVERFLOW,
        }
    }
}

impl From<Duration> for Ticks {
    fn from(duration: Duration) -> Self {
        Self::finite(i64::try_from(duration.as_nanos()).ok())
    }
}

impl Add for Ticks {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match (self, other) {
            (Self::OVERFLOW, _) | (_, Self::OVERFLOW) => Self::OVERFLOW,
            (Self::INFINITY, _) | (_, Self::INFINITY) => Self::INFINITY,
            _ => Self::finite(self.0.checked_add(other.0)),
        }
    }
}

impl Sub for Ticks {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        match (self, other) {
            (Self::OVERFLOW, _) | (_, Self::OVERFLOW | Self::INFINITY) => Self::OVERFLOW,
            (Self::INFINITY, _) => Self::INFINITY,
            _ => Self::finite(self.0.checked_sub(other.0)),
        }
    }
}

impl Mul<i64> for Ticks {
    type Output = Self;

    #[inline]
    fn mul(self, factor: i64) -> Self {
        match self {
            Self::INFINITY if factor > 0 => Self::INFINITY,
            Self::INFINITY | Self::OVERFLOW => Self::OVERFLOW,
            _ => Self::finite(self.0.checked_mul(factor)),
        }
    }
}

impl AddAssign for Ticks {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Ticks {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Display for Ticks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::INFINITY => f.pad("inf"),
            Self::OVERFLOW => f.pad("overflow"),
            Self(ticks) => Display::fmt(&ticks, f),
        }
    }
}

impl Time for Ticks {
    const ZERO: Self = Self::ZERO;
    const INFINITY: Self = Self::INFINITY;

    fn to_f64(self) -> f64 {
        match self {
            Self::INFINITY => f64::INFINITY,
            Self::OVERFLOW => f64::NAN,
            Self(ticks) => ticks as f64 / PER_SECOND as f64,
        }
    }

    fn from_f64(seconds: f64) -> Self {
        let ticks = seconds * PER_SECOND as f64;
        if seconds == f64::INFINITY {
            Self::INFINITY
        } else if ticks.abs() < i64::MAX as f64 {
            let whole = ticks as i64;
            Self(whole + ((ticks - whole as f64) * 2.0) as i64)
        } else {
            Self::OVERFLOW
        }
    }
}

impl Encoding for Ticks {
    #[inline]
    fn bits(self) -> u64 {
        self.0.cast_unsigned()
    }

    #[inline]
    fn with_bits(bits: u64) -> Self {
        Self(bits.cast_signed())
    }

    #[inline]
    fn key(self) -> u64 {
        self.bits() ^ SIGN
    }

    #[inline]
    fn with_key(key: u64) -> Self {
        Self::with_bits(key ^ SIGN)
    }

    #[inline]
    fn is_valid(&self) -> bool {
        *self != Self::OVERFLOW
    }

    #[inline]
    fn after(self, advance: Self) -> Option<Self> {
        if advance == Self::INFINITY {
            return Some(advance);
        }
        let sum = self.0.checked_add(advance.0)?;
        (advance.0 >= 0 && sum != i64::MAX).then_some(Self(sum))
    }
}

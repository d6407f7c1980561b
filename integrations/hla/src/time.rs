//! The two standard representations of logical time.

use devs_runtime::{Ticks, Time};

/// A time that HLA has too: `f64` is `HLAfloat64Time`, and [`Ticks`] is `HLAinteger64Time`.
pub trait LogicalTime: Time + Steps {}

impl LogicalTime for f64 {}
impl LogicalTime for Ticks {}

/// What a federate needs of a time. A step is the distance to the next time that can be represented.
pub trait Steps: Copy {
    const NAME: &str;
    /// Stands for the end of time. An RTI can still add a lookahead to it.
    const LAST: Self;

    fn raw(self) -> u64;
    fn from_raw(raw: u64) -> Self;
    fn later(self, steps: u32) -> Self;
    fn earlier(self, steps: u32) -> Self;
}

impl Steps for f64 {
    const NAME: &str = "HLAfloat64Time";
    const LAST: Self = 1e300;

    fn raw(self) -> u64 {
        self.to_bits()
    }
    fn from_raw(raw: u64) -> Self {
        Self::from_bits(raw)
    }
    fn later(self, steps: u32) -> Self {
        (0..steps).fold(self, |time, _| time.next_up())
    }
    fn earlier(self, steps: u32) -> Self {
        (0..steps).fold(self, |time, _| time.next_down())
    }
}

impl Steps for Ticks {
    const NAME: &str = "HLAinteger64Time";
    const LAST: Self = Self::new(i64::MAX / 2);

    fn raw(self) -> u64 {
        self.get().cast_unsigned()
    }
    fn from_raw(raw: u64) -> Self {
        Self::new(raw.cast_signed())
    }
    fn later(self, steps: u32) -> Self {
        self + Self::new(steps.into())
    }
    fn earlier(self, steps: u32) -> Self {
        self - Self::new(steps.into())
    }
}

pub(crate) fn min<T: Time>(a: T, b: T) -> T {
    if b < a { b } else { a }
}

pub(crate) fn max<T: Time>(a: T, b: T) -> T {
    if b > a { b } else { a }
}

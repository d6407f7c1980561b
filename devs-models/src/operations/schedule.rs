//! A value that changes at set times.

use alloc::vec;
use alloc::vec::Vec;
use core::any::Any;

use devs_runtime::{Ticks, Time};

use crate::ParameterError;

/// A value for each time on the simulation's clock, such as a number of servers or a rate.
///
/// A `usize` converts to a schedule that never changes.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Schedule<V, T = f64> {
    #[cfg_attr(feature = "serde", serde(deserialize_with = "not_empty"))]
    #[cfg_attr(feature = "serde", serde(bound(deserialize = "(T, V): serde::Deserialize<'de>")))]
    rows: Vec<(T, V)>,
    period: Option<T>,
}

#[cfg(feature = "serde")]
fn not_empty<'de, D: serde::Deserializer<'de>, E: serde::Deserialize<'de>>(
    from: D,
) -> Result<Vec<E>, D::Error> {
    let rows: Vec<E> = serde::Deserialize::deserialize(from)?;
    if rows.is_empty() { Err(serde::de::Error::custom("a schedule needs a row")) } else { Ok(rows) }
}

impl<V: Copy, T: Time> Schedule<V, T> {
    /// From rows of `(time, value)`. Each value holds from its time to the next. The last holds for
    /// ever, and the first also before time 0.
    ///
    /// Refuses a first time other than 0, and times that are not finite or do not rise.
    pub fn new(rows: impl IntoIterator<Item = (T, V)>) -> Result<Self, ParameterError> {
        let rows: Vec<_> = rows.into_iter().collect();
        match rows.first() {
            None => return Err(ParameterError::new("rows", "empty", "at least one")),
            Some(&(time, _)) if time != T::ZERO => {
                return Err(ParameterError::new("time", time, "0 in the first row"));
            }
            Some(_) => {}
        }
        for (index, &(time, _)) in rows.iter().enumerate().skip(1) {
            if !time.to_f64().is_finite() || time <= rows[index - 1].0 {
                let value = format_args!("{time} at index {index}");
                return Err(ParameterError::new("time", value, "finite and after the one before"));
            }
        }
        Ok(Self { rows, period: None })
    }

    /// Begins again at each multiple of `period`, without drift. Refuses a period that is not finite,
    /// or does not end after the last row's time.
    pub fn repeat_every(self, period: T) -> Result<Self, ParameterError> {
        if period.to_f64().is_finite() && self.rows.iter().all(|&(time, _)| time < period) {
            Ok(Self { period: Some(period), ..self })
        } else {
            Err(ParameterError::new("period", period, "finite and after the last row's time"))
        }
    }

    /// The value at this time.
    pub fn at(&self, time: T) -> V {
        self.row_at(time).0
    }

    /// The value at this time, and the time of the next row, which may be infinity.
    pub fn row_at(&self, time: T) -> (V, T) {
        let (begin, end) = self.period.map_or((T::ZERO, T::INFINITY), |period| cycle(time, period));
        let next = self.rows.partition_point(|&(offset, _)| sum(begin, offset) <= time).max(1);
        let until = self.rows.get(next).map_or(end, |&(offset, _)| sum(begin, offset));
        (self.rows[next - 1].1, if until < end { until } else { end })
    }

    pub(super) fn values(&self) -> impl Iterator<Item = V> {
        self.rows.iter().map(|&(_, value)| value)
    }
}

impl<T: Time> From<usize> for Schedule<usize, T> {
    fn from(value: usize) -> Self {
        Self { rows: vec![(T::ZERO, value)], period: None }
    }
}

/// The multiples of `period` on either side of `time`, which may equal the first.
fn cycle<T: Time>(time: T, period: T) -> (T, T) {
    if let Some(begin) = cycle_in_ticks(time, period) {
        return (begin, sum(begin, period));
    }
    // The quotient is rounded, so the count may be one off.
    let count = libm::floor(time.to_f64() / period.to_f64());
    let start = |offset: f64| T::from_f64((count + offset) * period.to_f64());
    let offset = if time < start(0.0) { -1.0 } else { f64::from(start(1.0) <= time) };
    (start(offset), start(offset + 1.0))
}

/// The beginning of the cycle, if time is in ticks, of which an `f64` holds too few.
fn cycle_in_ticks<T: Time>(time: T, period: T) -> Option<T> {
    let ticks = |time: T| (&time as &dyn Any).downcast_ref::<Ticks>().map(|ticks| ticks.get());
    let within = Ticks::new(ticks(time)?.checked_rem_euclid(ticks(period)?)?);
    (&within as &dyn Any).downcast_ref::<T>().map(|&within| time - within)
}

/// A time past the range of ticks never comes.
pub(super) fn sum<T: Time>(time: T, duration: T) -> T {
    let sum = time + duration;
    if sum.to_f64().is_nan() { T::INFINITY } else { sum }
}

//! Periodic times without drift.

/// The next event of a periodic generator, as a whole number of periods after an origin.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Ticker {
    origin: f64,
    periods: u64,
}

impl Ticker {
    /// For a first event `periods` after `origin`. None is needed where adding the period is exact.
    pub(super) fn new(origin: f64, periods: u64, period: f64) -> Option<Self> {
        // Sums of multiples of 2⁻¹⁰ are exact up to 2⁴³.
        let is_round = |time: f64| time * 1024.0 % 1.0 == 0.0;
        (!is_round(origin) || !is_round(period)).then_some(Self { origin, periods })
    }

    /// The time of the event after the one at `now`.
    #[inline]
    pub(super) fn next(&mut self, now: f64, period: f64) -> f64 {
        let rounding = 4.0 * f64::EPSILON * (now.abs() + self.origin.abs() + period);
        if (now - self.time(period)).abs() > rounding {
            // An elapsed time, a new clock or a new period has moved the event.
            *self = Self { origin: now, periods: 0 };
        }
        self.periods = self.periods.wrapping_add(1);
        self.time(period).max(now)
    }

    #[inline]
    fn time(&self, period: f64) -> f64 {
        self.origin + period * self.periods as f64
    }
}

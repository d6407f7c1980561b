//! Turns simulated times into whole steps.

use alloc::format;
use alloc::string::String;

use crate::Timestamp;

/// A step is 10 to this power of a second.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale(pub(super) i32);

impl Scale {
    pub(super) const TICK: Self = Self(-9);

    /// As `$timescale` has it. The other calls may be made once this has succeeded.
    pub(super) fn name(self) -> Result<String, String> {
        let Self(exponent @ -15..=2) = self else {
            return Err(format!(
                "the exponent of a VCD's time scale must be from -15 to 2, not {}",
                self.0
            ));
        };
        let place = (exponent + 15) as usize;
        Ok(format!(
            "{} {}",
            [1, 10, 100][place % 3],
            ["fs", "ps", "ns", "us", "ms", "s"][place / 3]
        ))
    }

    pub(super) fn steps(self, time: Timestamp) -> Result<u64, String> {
        if time.to_f64() < 0.0 {
            return Err("a VCD has no negative times; leave them out with `between`".into());
        }
        let steps = match time {
            Timestamp::Float(time) => (time * 10_f64.powi(-self.0)).round() as u128,
            Timestamp::Ticks(ticks) => {
                let femtoseconds = u128::from(ticks.get().unsigned_abs()) * 1_000_000;
                let step = 10_u128.pow((self.0 + 15).unsigned_abs());
                (femtoseconds + step / 2) / step
            }
        };
        // Viewers keep time in a signed integer.
        match i64::try_from(steps) {
            Ok(steps) => Ok(steps.unsigned_abs()),
            Err(_) => Err(format!(
                "the time is too late for a VCD in steps of {}; raise `time_scale`",
                self.name()?
            )),
        }
    }
}

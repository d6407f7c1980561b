//! The statistics that parts keep.

use core::{fmt, mem};

use devs_runtime::Time;

use crate::ParameterError;
use crate::statistics::Level;

/// The time before which a part measures nothing.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub(crate) struct WarmUp<T> {
    end: Option<T>,
    /// Whether its part has started, for the parts that have no stream to tell them.
    #[cfg_attr(feature = "serde", serde(skip))]
    started: bool,
}

impl<T: Time> WarmUp<T> {
    pub(crate) fn until(time: T) -> Result<Self, ParameterError> {
        if time.to_f64().is_finite() {
            Ok(Self { end: Some(time), started: false })
        } else {
            Err(ParameterError::new("warm_up", time, "finite"))
        }
    }

    #[inline]
    pub(crate) fn is_over(self, now: T) -> bool {
        self.end.is_none_or(|end| now >= end)
    }

    /// Notes that the part starts, and says whether it is known to have started before.
    pub(crate) fn note_start(&mut self) -> bool {
        mem::replace(&mut self.started, true)
    }

    /// Starts a level's measurement, for a part that starts now. If the part starts `again`, on a
    /// clock that has not gone back, the measurement goes on.
    pub(crate) fn begin(self, now: T, level: &mut Level<T>, again: bool) {
        let used = again || *level != Level::new(T::ZERO, 0.0);
        match self.end {
            Some(end) if end >= now => level.reset(end),
            _ if used && level.ends_by(now) => {}
            _ => level.reset(now),
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for WarmUp<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("WarmUp").field(&self.end).finish()
    }
}

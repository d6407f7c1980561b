//! The statistics that parts keep.

use devs_runtime::Time;

use crate::ParameterError;
use crate::statistics::Level;

/// The time before which a part measures nothing.
#[derive(Clone, Debug, Copy, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub(crate) struct WarmUp<T>(Option<T>);

impl<T: Time> WarmUp<T> {
    pub(crate) fn until(time: T) -> Result<Self, ParameterError> {
        if time.to_f64().is_finite() {
            Ok(Self(Some(time)))
        } else {
            Err(ParameterError::new("warm_up", time, "finite"))
        }
    }

    #[inline]
    pub(crate) fn is_over(self, now: T) -> bool {
        self.0.is_none_or(|end| now >= end)
    }

    /// Starts a level's measurement, for a part that starts now.
    pub(crate) fn begin(self, now: T, level: &mut Level<T>) {
        level.reset(self.0.filter(|&end| end > now).unwrap_or(now));
    }
}

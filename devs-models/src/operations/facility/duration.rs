//! Draws that may fail a run.

use core::fmt;

use devs_runtime::Time;

/// A duration that cannot be used, and what it was for.
pub(super) struct BadDuration<T>(&'static str, T);

impl<T: Time> fmt::Display for BadDuration<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "drew a {} of {}, which is negative or out of range", self.0, self.1)
    }
}

/// The time at which a duration that begins `now` ends.
pub(super) fn end_of<T: Time>(
    what: &'static str,
    now: T,
    duration: T,
) -> Result<T, BadDuration<T>> {
    let end = now + duration;
    if duration >= T::ZERO && !end.to_f64().is_nan() {
        Ok(end)
    } else {
        Err(BadDuration(what, duration))
    }
}

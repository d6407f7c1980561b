//! Scheduling by absolute time.

use devs_runtime::Context;

/// Puts the next event at exactly `time`, or now if that has passed. Returns the time advance.
pub fn wake(cx: &mut Context<f64>, time: Option<f64>) -> f64 {
    let Some(time) = time.filter(|time| time.is_finite()) else { return f64::INFINITY };
    let time = time.max(cx.now());
    cx.wake_at(time);
    time - cx.now()
}

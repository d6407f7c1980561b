//! Observers, probes, samplers and writers. Expected events are worked by hand.

#[path = "../behaviour/models.rs"]
#[allow(dead_code, reason = "this binary uses a part")]
mod models;

mod coupled;
mod errors;
mod formats;
mod moments;
mod multi;
mod narrowing;
mod networks;
mod sampling;
mod scenes;
mod trace;
#[cfg(feature = "tracing")]
mod tracing;
mod values;
mod vcd;

//! A trace as events of the `tracing` crate.

use alloc::string::String;
use core::fmt::Write;

use tracing::Level;

use super::record::{Field, Record};
use crate::Timestamp;
use crate::observe::{Event, Observer, ObserverError};

const TARGET: &str = "devs";

/// Hands each event to the `tracing` crate, with the target `devs` and the level `DEBUG`.
///
/// The fields are the columns of a [`CsvWriter`](super::CsvWriter), without those that would be
/// empty. Times are `f64`, in seconds for [`Ticks`](crate::Ticks), whose exact count is then in
/// `ticks`. While no subscriber wants these events, rounds run at nearly full speed.
#[derive(Clone, Debug, Default)]
pub struct Tracer {
    value: String,
}

impl Tracer {
    /// Uses the subscriber that is current during the run.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Observer for Tracer {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let Some(record) = Record::of(event) else { return Ok(()) };
        let value = Field::of(event.value());
        self.value.clear();
        if let Some(value) = value {
            write!(self.value, "{value}")
                .map_err(|_| "cannot trace a value whose `Debug` has failed")?;
        }
        let ticks = match event.time() {
            Timestamp::Ticks(ticks) => Some(ticks.get()),
            Timestamp::Float(_) => None,
        };
        tracing::event!(
            target: TARGET,
            Level::DEBUG,
            time = event.time().to_f64(),
            ticks,
            round = event.round(),
            event = record.event,
            path = record.path,
            port = record.port,
            lane = record.lane,
            from = record.from,
            elapsed = record.elapsed.map(Timestamp::to_f64),
            next = record.next.map(Timestamp::to_f64),
            value = value.map(|_| self.value.as_str()),
        );
        Ok(())
    }

    fn watches(&self, _: Timestamp) -> bool {
        tracing::event_enabled!(target: TARGET, Level::DEBUG)
    }
}

//! A trace as events of the `tracing` crate.

use alloc::string::String;
use core::fmt::Write;

use tracing::Level;
use tracing::level_filters::LevelFilter;

use super::record::{Field, Record};
use crate::Timestamp;
use crate::observe::{Event, Observer, ObserverError};

const TARGET: &str = "devs";

/// Emits an event with these variables as its fields. One after a `?` is an `Option`.
///
/// A filter sees the fields that a call site declares, whether or not they get values. So each set
/// of fields has a call site of its own.
macro_rules! emit {
    ([$($field:ident)*]) => {
        tracing::event!(target: TARGET, Level::DEBUG, $($field = $field),*)
    };
    ([$($field:ident)*] $next:ident $($rest:tt)*) => { emit!([$($field)* $next] $($rest)*) };
    ([$($field:ident)*] ?$next:ident $($rest:tt)*) => {
        match $next {
            Some($next) => emit!([$($field)* $next] $($rest)*),
            None => emit!([$($field)*] $($rest)*),
        }
    };
}

/// Whether the subscriber wants any event that `emit!` can make of these fields.
macro_rules! is_wanted {
    ([$($field:ident)*]) => { tracing::event_enabled!(target: TARGET, Level::DEBUG, $($field),*) };
    ([$($field:ident)*] ?$next:ident $($rest:tt)*) => {
        is_wanted!([$($field)* $next] $($rest)*) || is_wanted!([$($field)*] $($rest)*)
    };
}

/// Hands each event to the `tracing` crate, with the target `devs` and the level `DEBUG`.
///
/// The fields are the columns of a [`CsvWriter`](super::CsvWriter), without those that would be
/// empty. Times are `f64`, in seconds for [`Ticks`](crate::Ticks), whose exact count is then in
/// `ticks`. A filter such as `devs[{port}]=debug` selects the events that have a field. While no
/// subscriber wants these events, rounds run at nearly full speed.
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
        let (time, round) = (event.time().to_f64(), event.round());
        let value = value.map(|_| self.value.as_str());
        let Record { event, path, port, lane, from, elapsed, next } = record;
        let [elapsed, next] = [elapsed, next].map(|time| time.map(Timestamp::to_f64));
        match (port, elapsed) {
            (Some(port), _) => emit!([time] ?ticks round event path port ?lane ?from ?value),
            (_, Some(elapsed)) => emit!([time] ?ticks round event path elapsed ?next ?value),
            (None, None) => emit!([time] ?ticks round event path from ?value),
        }
        Ok(())
    }

    fn watches(&self, time: Timestamp) -> bool {
        macro_rules! is_any_wanted {
            ($($field:ident)*) => {
                is_wanted!([$($field)* port] ?lane ?from ?value)
                    || is_wanted!([$($field)* elapsed] ?next ?value)
                    || is_wanted!([$($field)* from] ?value)
            };
        }
        LevelFilter::current() >= Level::DEBUG
            && match time {
                Timestamp::Float(_) => is_any_wanted!(time round event path),
                Timestamp::Ticks(_) => is_any_wanted!(time ticks round event path),
            }
    }
}

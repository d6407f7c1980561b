//! A trace for people to read.

use alloc::string::String;
use core::fmt::{self, Write as _};
use core::mem;
use std::io::Write;

use super::out::Out;
use super::record::{Escaped, Field, Record, is_unprintable};
use crate::observe::{Event, Observer, ObserverError};

/// Writes a heading for each round, and under it one line for each event.
///
/// ```text
/// round 1 at 2.0
///   output    counter.count: 7
///   input     sink.count from counter: 7
///   internal  counter after 2.0, next at 4.0: Counter(8)
/// ```
///
/// Control characters in names and values are escaped as in Rust.
#[derive(Debug)]
pub struct TextWriter<W: Write> {
    out: Out<W>,
    /// The heading waits for an event, since narrowing may leave a round with none.
    owes_heading: bool,
}

impl<W: Write> TextWriter<W> {
    /// Writes to `destination`, through a buffer of its own.
    pub fn new(destination: W) -> Self {
        Self { out: Out::new(destination), owes_heading: false }
    }
}

destination!(TextWriter);

impl<W: Write> Observer for TextWriter<W> {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let Some(record) = Record::of(event) else {
            self.owes_heading = true;
            return Ok(());
        };
        self.out.write(|line| {
            if mem::take(&mut self.owes_heading) {
                writeln!(line, "round {} at {}", event.round(), Field::Time(event.time()))?;
            }
            write!(line, "  {:<9} ", record.event)?;
            describe(&mut Escaped(line, escape), &record, event)?;
            writeln!(line)
        })
    }

    fn flush(&mut self) -> Result<(), ObserverError> {
        self.out.flush()
    }
}

/// Writes all of an event's line but its kind.
pub(super) fn describe(
    line: &mut Escaped<'_>,
    record: &Record<'_>,
    event: &Event<'_>,
) -> fmt::Result {
    line.write_str(record.path)?;
    record.port.map_or(Ok(()), |port| write!(line, ".{port}"))?;
    record.lane.map_or(Ok(()), |lane| write!(line, "[{lane}]"))?;
    record
        .from
        .filter(|&from| from != record.path)
        .map_or(Ok(()), |from| write!(line, " from {from}"))?;
    record.elapsed.map_or(Ok(()), |elapsed| write!(line, " after {}", Field::Time(elapsed)))?;
    record.next.map_or(Ok(()), |next| write!(line, ", next at {}", Field::Time(next)))?;
    event.value().debug().map_or(Ok(()), |value| write!(line, ": {value:?}"))
}

fn escape(line: &mut String, char: char) -> fmt::Result {
    if is_unprintable(char) {
        write!(line, "{}", char.escape_default())
    } else {
        line.write_char(char)
    }
}

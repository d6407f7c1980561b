//! A trace for programs to read.

use alloc::string::String;
use core::fmt::{self, Write as _};
use std::io::Write;

use super::out::Out;
use super::record::{Escaped, FIELDS, Record, is_unprintable};
use crate::observe::{Event, Observer, ObserverError};

/// Writes JSON Lines: one object for each event.
///
/// ```text
/// {"time":2.0,"round":1,"event":"output","path":"counter","port":"count","from":"counter","value":7}
/// ```
///
/// The keys are the columns of a [`CsvWriter`](super::CsvWriter), without those that would be empty.
/// A number that is not finite is the string `"inf"`, `"-inf"` or `"NaN"`.
#[derive(Debug)]
pub struct JsonLinesWriter<W: Write> {
    out: Out<W>,
}

impl<W: Write> JsonLinesWriter<W> {
    /// Writes to `destination`, through a buffer of its own.
    pub fn new(destination: W) -> Self {
        Self { out: Out::new(destination) }
    }
}

destination!(JsonLinesWriter);

impl<W: Write> Observer for JsonLinesWriter<W> {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let Some(record) = Record::of(event) else { return Ok(()) };
        self.out.write(|line| {
            for (key, field) in FIELDS.into_iter().zip(record.fields(event)) {
                let Some(field) = field else { continue };
                let quote = if field.is_literal() { "" } else { "\"" };
                let before = if line.is_empty() { '{' } else { ',' };
                write!(line, "{before}\"{key}\":{quote}")?;
                write!(Escaped(line, escape), "{field}")?;
                line.push_str(quote);
            }
            writeln!(line, "}}")
        })
    }

    fn flush(&mut self) -> Result<(), ObserverError> {
        self.out.flush()
    }
}

fn escape(line: &mut String, char: char) -> fmt::Result {
    match char {
        '"' | '\\' | '\n' | '\r' | '\t' => write!(line, "{}", char.escape_default()),
        _ if is_unprintable(char) => write!(line, "\\u{:04x}", u32::from(char)),
        _ => line.write_char(char),
    }
}

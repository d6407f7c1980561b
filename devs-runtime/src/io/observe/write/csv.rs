//! A trace as a table.

use alloc::string::String;
use core::fmt::Write as _;
use core::mem;
use std::io::Write;

use super::out::Out;
use super::record::{FIELDS, Record};
use crate::Structure;
use crate::base::formula::{is_formula, push_guarded};
use crate::observe::{Event, Observer, ObserverError};

/// Writes CSV in UTF-8, with one row for each event.
///
/// The columns are `time`, `round`, `event`, `path`, `port`, `lane`, `from`, `elapsed`, `next` and
/// `value`. Text that a spreadsheet would take for a formula, or that starts with `'`, gets a `'` in
/// front. So does a formula after a semicolon, a tab or a line break within the text.
#[derive(Debug)]
pub struct CsvWriter<W: Write> {
    out: Out<W>,
    has_header: bool,
    cell: String,
}

impl<W: Write> CsvWriter<W> {
    /// Writes to `destination`, through a buffer of its own.
    pub fn new(destination: W) -> Self {
        Self { out: Out::new(destination), has_header: false, cell: String::new() }
    }
}

destination!(CsvWriter);

impl<W: Write> Observer for CsvWriter<W> {
    fn begin(
        &mut self,
        _: &dyn Fn() -> Result<Structure, ObserverError>,
    ) -> Result<(), ObserverError> {
        if mem::replace(&mut self.has_header, true) {
            return Ok(());
        }
        self.out.write(|row| writeln!(row, "{}", FIELDS.join(",")))
    }

    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let Some(record) = Record::of(event) else { return Ok(()) };
        self.out.write(|row| {
            for field in record.fields(event) {
                self.cell.clear();
                field.map_or(Ok(()), |field| write!(self.cell, "{field}"))?;
                push_csv_cell(row, &self.cell);
                row.push(',');
            }
            row.pop();
            writeln!(row)
        })
    }

    fn flush(&mut self) -> Result<(), ObserverError> {
        self.out.flush()
    }
}

/// Appends text to a row of CSV as one cell, which no spreadsheet takes for a formula.
pub fn push_csv_cell(row: &mut String, cell: &str) {
    let is_number = || cell == "-inf" || cell.parse().is_ok_and(f64::is_finite);
    let is_guarded = is_formula(cell) && !is_number() || cell.starts_with(['\'', '\t', '\r']);
    // In some countries a spreadsheet splits at semicolons.
    let quote = cell.contains([',', ';', '"', '\t', '\r', '\n']).then_some('"');
    row.extend(quote);
    row.extend(is_guarded.then_some('\''));
    if cell.contains('"') {
        push_guarded(row, &cell.replace('"', "\"\""));
    } else {
        push_guarded(row, cell);
    }
    row.extend(quote);
}

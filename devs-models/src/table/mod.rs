//! Measured series, read from CSV files as spreadsheets save them.
//!
//! ```
//! use devs_models::table::Reader;
//!
//! let file = "Gauge 7\n\nLevel;Date\n1,5;30/01/2024\n2,25;31/01/2024\n";
//! let table = Reader::new(["level"]).dates("date").parse(file.as_bytes())?;
//! assert_eq!(table.rows(), [[1.5], [2.25]]);
//! assert_eq!(table.dates()[1].date().to_string(), "2024-01-31");
//! # Ok::<(), devs_models::table::TableError>(())
//! ```

mod dates;
mod error;
mod layout;
mod numbers;
mod text;

use std::path::Path;
use std::prelude::rust_2024::*;
use std::time::Duration;

pub use dates::DateOrder;
pub use error::TableError;
/// A date and a time of day, with no time zone.
pub use jiff::civil::DateTime;
pub use numbers::DecimalMark;

/// Says which `N` columns of numbers to read, and what the file must satisfy.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reader<const N: usize> {
    columns: [String; N],
    dates: Option<String>,
    step: Option<Duration>,
    minimum: f64,
    date_order: Option<DateOrder>,
    decimal_mark: Option<DecimalMark>,
    encoding: Option<String>,
}

impl<const N: usize> Reader<N> {
    /// Reads the columns with these names, whatever their order, letter case and punctuation.
    pub fn new(columns: [&str; N]) -> Self {
        Self {
            columns: columns.map(String::from),
            dates: None,
            step: None,
            minimum: f64::NEG_INFINITY,
            date_order: None,
            decimal_mark: None,
            encoding: None,
        }
    }

    /// Also reads this column of dates, which must increase.
    pub fn dates(mut self, column: &str) -> Self {
        self.dates = Some(column.into());
        self
    }

    /// Requires each of the [`dates`](Self::dates) to be exactly `step` after the one before.
    pub fn step(mut self, step: Duration) -> Self {
        self.step = Some(step);
        self
    }

    /// Refuses numbers below `minimum`, such as a -9999 that stands for a missing value.
    pub fn minimum(mut self, minimum: f64) -> Self {
        self.minimum = minimum;
        self
    }

    /// Says how to read `01/02/2024` or `24-01-02`. With `None`, the default, the file must show it.
    pub fn date_order(mut self, order: impl Into<Option<DateOrder>>) -> Self {
        self.date_order = order.into();
        self
    }

    /// Says how to read `1,234`. With `None`, the default, the file must show it.
    pub fn decimal_mark(mut self, mark: impl Into<Option<DecimalMark>>) -> Self {
        self.decimal_mark = mark.into();
        self
    }

    /// Names the encoding of a file that has no byte-order mark, such as `windows-1251`.
    ///
    /// Only column names outside Western European alphabets need it.
    pub fn encoding(mut self, label: &str) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// Reads a file of up to 256 MiB.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or as [`parse`](Self::parse). The message names the file.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Table<N>, TableError> {
        let path = path.as_ref();
        text::load(path).and_then(|bytes| self.parse(&bytes)).map_err(|error| error.in_file(path))
    }

    /// Reads the contents of a file.
    ///
    /// # Errors
    ///
    /// If a column or a value is missing, a number or a date is wrong or ambiguous, the dates have
    /// a gap or do not increase, or there are no rows.
    pub fn parse(&self, bytes: &[u8]) -> Result<Table<N>, TableError> {
        if self.step.is_some() && self.dates.is_none() {
            return Err(TableError::new("a step needs a column of dates; name it with `dates`"));
        }
        let text = text::decode(bytes, self.encoding.as_deref())?;
        let names: Vec<&str> = self.columns.iter().chain(&self.dates).map(String::as_str).collect();
        let sheet = layout::Sheet::read(&text, &names, self.dates.is_some())?;
        let rows = numbers::read(&sheet, self.decimal_mark, self.minimum)?;
        let dates = match self.dates {
            Some(_) => dates::read(sheet.column(N), self.date_order, self.step)?,
            None => Vec::new(),
        };
        Ok(Table { rows, dates, lines: sheet.lines })
    }
}

/// One or more rows of `N` finite numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Table<const N: usize> {
    rows: Vec<[f64; N]>,
    dates: Vec<DateTime>,
    lines: Vec<usize>,
}

impl<const N: usize> Table<N> {
    /// The numbers of each row, in the order that the columns were asked for.
    pub fn rows(&self) -> &[[f64; N]] {
        &self.rows
    }

    /// The date of each row as it is written, or none if no dates were asked for.
    pub fn dates(&self) -> &[DateTime] {
        &self.dates
    }

    /// The line of the file on which each row starts, from 1, for the caller's own messages.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }
}

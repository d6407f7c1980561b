//! Numbers with either decimal mark, and with or without groups of thousands.

use std::format;
use std::net::Ipv4Addr;
use std::prelude::rust_2024::*;

use super::TableError;
use super::layout::{Cell, Sheet};

/// What separates the whole part of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// The decimal marks shown by numbers that have only one reading.
#[derive(Clone, Copy, Default)]
struct Evidence {
    points: bool,
    commas: bool,
    /// Whether some cells are not numbers.
    words: bool,
    /// Whether some numbers have two readings.
    doubts: bool,
}

impl Evidence {
    fn note(&mut self, text: &str) {
        match readings(text) {
            (Some(_), None) => self.points = true,
            (None, Some(_)) if text.parse::<Ipv4Addr>().is_err() => self.commas = true,
            (None, _) => self.words = true,
            (point, comma) => self.doubts |= point != comma,
        }
    }

    /// Whether the file shows points, and whether commas. The columns that are read come first.
    fn of(sheet: &Sheet, columns: usize) -> (bool, bool) {
        let mut read = Self::default();
        (0..columns).flat_map(|column| sheet.column(column)).for_each(|cell| read.note(cell.text));
        if read.points || read.commas || !read.doubts {
            return (read.points, read.commas);
        }
        let mut others = Vec::new();
        sheet.visit_others(|field, text| {
            others.resize(others.len().max(field + 1), Self::default());
            others[field].note(text);
        });
        let numeric = || others.iter().filter(|column| !column.words);
        match (numeric().any(|column| column.points), numeric().any(|column| column.commas)) {
            // Among words, `1,2` may be a list. It raises a doubt, and settles nothing.
            (false, false) if others.iter().any(|column| column.commas) => (true, true),
            shown => shown,
        }
    }
}

/// The value with a decimal point, and with a decimal comma.
fn readings(text: &str) -> (Option<f64>, Option<f64>) {
    (parse(text, '.', ','), parse(text, ',', '.'))
}

pub fn read<const N: usize>(
    sheet: &Sheet,
    given: Option<DecimalMark>,
    minimum: f64,
) -> Result<Vec<[f64; N]>, TableError> {
    let (points, commas) = Evidence::of(sheet, N);
    let number = |cell: Cell| {
        let value = match (given, readings(cell.text)) {
            (Some(DecimalMark::Point), (point, _)) => point,
            (Some(DecimalMark::Comma), (_, comma)) => comma,
            (None, (Some(point), Some(comma))) if point != comma => match (points, commas) {
                (true, false) => Some(point),
                (false, true) => Some(comma),
                // Semicolons are the sign of a country that may group thousands with a point.
                (false, false) if sheet.separator != b';' && cell.text.contains('.') => Some(point),
                _ => {
                    let problem =
                        format!("is ambiguous: {point} or {comma}; give the decimal mark");
                    return Err(cell.error(&problem));
                }
            },
            (None, (point, comma)) => point.or(comma),
        };
        match value {
            None => Err(cell.error("is not a finite number")),
            Some(value) if value < minimum => Err(cell.error(&format!("is below {minimum}"))),
            Some(value) => Ok(value),
        }
    };
    let row = |row| {
        let mut values = [0.0; N];
        for (column, value) in values.iter_mut().enumerate() {
            *value = number(sheet.cell(row, column))?;
        }
        Ok(values)
    };
    (0..sheet.lines.len()).map(row).collect()
}

fn parse(text: &str, mark: char, group: char) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_at(unsigned.find(mark).unwrap_or(unsigned.len()));
    let grouping = [group, ' ', '\u{a0}', '\u{202f}', '\'', '’'];
    if let Some((first, others)) = whole.split_once(grouping) {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
        if !leads || !others.split(grouping).all(|part| part.len() == 3 && digits(part)) {
            return None;
        }
    }
    let sign = if text.starts_with(['-', '−']) { '-' } else { '+' };
    let plain = format!("{sign}{}{}", whole.replace(grouping, ""), fraction.replacen(mark, ".", 1));
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

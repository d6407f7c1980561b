//! Dates in their usual spellings, and the order of day and month.

use std::prelude::rust_2024::*;
use std::{format, time::Duration};

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use super::TableError;
use super::layout::Cell;

const MONTHS: &str =
    "january february march april may june july august september october november december";

/// How to read a date that does not start with a year of four digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// `01/02/2024` is 1 February.
    DayFirst,
    /// `01/02/2024` is 2 January.
    MonthFirst,
    /// `24-01-02` is 2 January 2024.
    YearFirst,
}

/// A date as it is written, and its offset from UTC in seconds.
type Stamp = (DateTime, i64);

pub fn read<'a>(
    cells: impl Iterator<Item = Cell<'a>> + Clone,
    order: Option<DateOrder>,
    step: Option<Duration>,
) -> Result<Vec<DateTime>, TableError> {
    if let Some(order) = order {
        return read_in(order, cells, step);
    }
    let year_last = infer(cells.clone()).and_then(|order| read_in(order, cells.clone(), step));
    let Some(first) = cells.clone().next() else { return year_last };
    let Some((late, _)) = readings(first).0.or(readings(first).1) else { return year_last };
    if first.text.bytes().take(4).all(|byte| byte.is_ascii_digit()) {
        return year_last;
    }
    match (read_in(DateOrder::YearFirst, cells, step), year_last) {
        (Ok(early), year_last)
            if year_last.as_ref().map_or(true, |late| is_rival(first.text, &early, late)) =>
        {
            let (early, late) = (early[0].date(), late.date());
            Err(first.error(&format!(
                "is ambiguous, as the year may come first or last: {early} or {late}; \
                 give the date order, or write the year with four digits"
            )))
        }
        (_, year_last) => year_last,
    }
}

/// Whether dates that start with `text` are about as likely to have the year first as last.
///
/// The wrong reading takes days for years, and so spreads the rows far more widely. Where neither
/// does, the year is last by custom, except in numbers with dashes.
fn is_rival(text: &str, year_first: &[DateTime], year_last: &[DateTime]) -> bool {
    let span = |dates: &[DateTime]| dates[dates.len() - 1].duration_since(dates[0]).as_secs();
    let (first, last) = (span(year_first), span(year_last));
    let is_dashed = text.split('-').nth(1).is_some_and(|month| month.parse::<u8>().is_ok());
    year_first != year_last && (2 * first < last || (is_dashed && first <= 2 * last))
}

fn read_in<'a>(
    order: DateOrder,
    cells: impl Iterator<Item = Cell<'a>>,
    step: Option<Duration>,
) -> Result<Vec<DateTime>, TableError> {
    let (mut dates, mut previous) = (Vec::new(), None);
    for cell in cells {
        let stamp = parse(cell.text, order).ok_or_else(|| {
            cell.error(match readings(cell) {
                (Some(_), _) | (_, Some(_)) if order == DateOrder::YearFirst => {
                    "has the year last, but the file is read with the year first"
                }
                (Some(_), _) => "has the day first, but the file is read with the month first",
                (_, Some(_)) => "has the month first, but the file is read with the day first",
                _ if parse(cell.text, DateOrder::YearFirst).is_some() => {
                    "is not a date, unless its year comes first; if so, give the date order"
                }
                _ => "is not a date; write it like 2024-01-31",
            })
        })?;
        if let Some(previous) = previous.replace(stamp) {
            follows(previous, stamp, step).map_err(|problem| cell.error(&problem))?;
        }
        dates.push(stamp.0);
    }
    Ok(dates)
}

fn readings(cell: Cell) -> (Option<Stamp>, Option<Stamp>) {
    (parse(cell.text, DateOrder::DayFirst), parse(cell.text, DateOrder::MonthFirst))
}

/// The order of the first date that has only one reading.
///
/// The step is no evidence: the first days of twelve months would pass for twelve days of January.
fn infer<'a>(cells: impl Iterator<Item = Cell<'a>>) -> Result<DateOrder, TableError> {
    let mut doubt = None;
    for cell in cells {
        // Dates with dots have the day first wherever they are the custom.
        let dotted = cell.text.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('.');
        match readings(cell) {
            (Some(_), None) => return Ok(DateOrder::DayFirst),
            (None, Some(_)) => return Ok(DateOrder::MonthFirst),
            (Some(a), Some(b)) if a != b && !dotted => doubt = doubt.or(Some((cell, a.0, b.0))),
            _ => {}
        }
    }
    let Some((cell, a, b)) = doubt else { return Ok(DateOrder::DayFirst) };
    let advice = "give the date order, or write the year first";
    Err(cell.error(&format!("is ambiguous: {} or {}; {advice}", a.date(), b.date())))
}

fn follows(previous: Stamp, stamp: Stamp, step: Option<Duration>) -> Result<(), String> {
    let written = stamp.0.duration_since(previous.0);
    let passed = written - SignedDuration::from_secs(stamp.1 - previous.1);
    let problem = match step {
        _ if passed.is_zero() => "repeats",
        _ if passed.is_negative() => "is earlier than",
        // When the clocks change, hourly data keeps the time that passes, and daily data the hour.
        Some(step) if passed.unsigned_abs() != step && written.unsigned_abs() != step => {
            if passed.unsigned_abs() > step { "leaves a gap after" } else { "comes too soon after" }
        }
        _ => return Ok(()),
    };
    let before = previous.0.to_string();
    Err(format!("{problem} the date of the row before, {}", before.trim_end_matches("T00:00:00")))
}

fn parse(text: &str, order: DateOrder) -> Option<Stamp> {
    let text = text.to_ascii_lowercase();
    let Some(colon) = text.find(':') else {
        return Some((serial(&text).or_else(|| Some(date(&text, order)?.at(0, 0, 0, 0)))?, 0));
    };
    let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let (time, offset) = time(&text[day.len()..])?;
    Some((date(day.strip_suffix('t').unwrap_or(day), order)?.to_datetime(time), offset))
}

/// A spreadsheet's count of days, of five digits, to the nearest second.
fn serial(text: &str) -> Option<DateTime> {
    let days = text.replace(',', ".").parse().ok().filter(|days| (1e4..1e5).contains(days));
    let seconds = days.map(|days: f64| (days * 86_400.0).round() as i64)?;
    let zero = Date::new(1899, 12, 30).ok()?.at(0, 0, 0, 0);
    zero.checked_add(SignedDuration::from_secs(seconds)).ok()
}

fn date(text: &str, order: DateOrder) -> Option<Date> {
    let separators = [' ', '\u{a0}', '-', '/', '.', ',', '年', '月', '日'];
    let parts: Vec<&str> = text.split(separators).filter(|part| !part.is_empty()).take(4).collect();
    let named = |part: &str| {
        let index = MONTHS.split(' ').position(|name| part.len() >= 3 && name.starts_with(part))?;
        Some(index as i8 + 1)
    };
    let (year, month, day) = match parts[..] {
        [all] if all.len() == 8 && all.is_ascii() => (&all[..4], &all[4..6], &all[6..]),
        [year, month, day] if year.len() == 4 && named(year).is_none() => (year, month, day),
        [year, month, day] if order == DateOrder::YearFirst && named(year).is_none() => {
            (year, month, day)
        }
        [day, month, year] if named(month).is_some() => (year, month, day),
        [month, day, year] if named(month).is_some() => (year, month, day),
        [day, month, year] if order == DateOrder::DayFirst => (year, month, day),
        [month, day, year] => (year, month, day),
        _ => return None,
    };
    let year = match (year.len(), year.parse().ok()?) {
        (4, year) => year,
        (2, year @ 69..) => 1900 + year,
        (2, year) => 2000 + year,
        _ => return None,
    };
    Date::new(year, named(month).or_else(|| month.parse().ok())?, day.parse().ok()?).ok()
}

/// A time of day, and its offset from UTC in seconds.
fn time(text: &str) -> Option<(Time, i64)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let ((hour, rest), suffix) = (text[..end].split_once(':')?, text[end..].trim());
    let (hour, offset) = match (hour.parse::<u8>().ok()?, suffix) {
        (hour, "" | "z" | "utc" | "gmt") => (hour, 0),
        (hour @ 1..=12, "am") => (hour % 12, 0),
        (hour @ 1..=12, "pm") => (hour % 12 + 12, 0),
        (hour, _) => {
            let digits = suffix.strip_prefix(['+', '-'])?.replace(':', "");
            let value = i64::from(digits.parse::<u16>().ok()?);
            let minutes =
                if digits.len() <= 2 { value * 60 } else { value / 100 * 60 + value % 100 };
            (hour, if suffix.starts_with('-') { -60 * minutes } else { 60 * minutes })
        }
    };
    Some((format!("{hour:02}:{rest}").parse().ok()?, offset))
}

//! The date and time at which a run starts.

use std::fmt::{self, Display};
use std::str::FromStr;

use jiff::civil::{self, DateTime};
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

/// A date and a time, with an offset from UTC that holds for the whole run. Calendars and logs are in that offset.
///
/// It parses from `2024-01-01T09:00:00+01:00`. The time and the offset may be left out, for midnight and UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Start {
    pub(crate) local: DateTime,
    pub(crate) offset: Offset,
}

impl Default for Start {
    fn default() -> Self {
        Self { local: civil::date(2024, 1, 1).into(), offset: Offset::UTC }
    }
}

impl Start {
    pub(crate) fn second_of_day(&self) -> f64 {
        self.local.time().duration_since(civil::Time::midnight()).as_secs_f64()
    }

    pub(crate) fn second_of_week(&self) -> f64 {
        f64::from(self.local.weekday().to_monday_zero_offset()) * 86_400.0 + self.second_of_day()
    }

    /// As in `+01:00`.
    pub(crate) fn offset_text(&self) -> String {
        let (sign, minutes) =
            (if self.offset.is_negative() { '-' } else { '+' }, self.offset.seconds().abs() / 60);
        format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }
}

impl FromStr for Start {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let pieces = Pieces::parse(text.trim()).ok().filter(|pieces| pieces.date().year() > 0);
        let pieces = pieces
            .ok_or_else(|| format!("{text:?} is no date: write one as in 2024-01-31T09:00:00Z"))?;
        let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        Ok(Self { local, offset: pieces.to_numeric_offset().unwrap_or(Offset::UTC) })
    }
}

impl Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.local, self.offset_text())
    }
}

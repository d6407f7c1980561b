//! The hours of a week at which somebody works.

use serde::{Deserialize, Serialize};

const DAY: f64 = 86_400.0;
const WEEK: f64 = 7.0 * DAY;
const DAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The default is open at all times. Times are seconds from the start of the run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Calendar {
    /// In order and apart, within the first week. There are none if it never closes.
    shifts: Vec<Shift>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Shift {
    opens: f64,
    closes: f64,
    /// The open time of the week up to its close.
    total: f64,
}

impl Calendar {
    /// Open in these spans of seconds, which may overlap and run into the next week.
    pub(super) fn new(spans: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, &'static str> {
        let wrapped = |(opens, closes): (f64, f64)| {
            [(opens, closes.min(WEEK)), ((opens - WEEK).max(0.0), closes - WEEK)]
        };
        let mut spans =
            Vec::from_iter(spans.into_iter().flat_map(wrapped).filter(|span| span.0 < span.1));
        spans.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut shifts = Vec::<Shift>::new();
        for (opens, closes) in spans {
            match shifts.last_mut() {
                Some(last) if opens <= last.closes => last.closes = last.closes.max(closes),
                _ => shifts.push(Shift { opens, closes, total: 0.0 }),
            }
        }
        let mut total = 0.0;
        for shift in &mut shifts {
            total += shift.closes - shift.opens;
            shift.total = total;
        }
        match total {
            ..1.0 => Err("it has no working hours"),
            WEEK.. => Ok(Self::default()),
            _ => Ok(Self { shifts }),
        }
    }

    /// The same, for a run that starts this many seconds after Monday 00:00.
    pub(crate) fn starting_at(&self, second: f64) -> Self {
        let moved = self
            .shifts
            .iter()
            .map(|shift| (shift.opens - second + WEEK, shift.closes - second + WEEK));
        Self::new(moved).unwrap_or_default()
    }

    /// The start of the week of a time, and the first shift that closes after it, which may be in the next week.
    #[inline]
    fn shift_at(&self, time: f64) -> (f64, usize) {
        let week = (time / WEEK) as u64 as f64 * WEEK;
        match self.shifts.iter().position(|shift| time < week + shift.closes) {
            Some(shift) => (week, shift),
            None => (week + WEEK, 0),
        }
    }

    /// The first time from `time` on at which it is open, and when it then closes.
    #[inline]
    pub(crate) fn next_shift(&self, time: f64) -> (f64, f64) {
        if self.shifts.is_empty() {
            return (time, f64::INFINITY);
        }
        let (week, shift) = self.shift_at(time);
        (time.max(week + self.shifts[shift].opens), week + self.shifts[shift].closes)
    }

    /// How long it is open from the start of the run up to `time`.
    pub(crate) fn open_until(&self, time: f64) -> f64 {
        let Some(last) = self.shifts.last() else { return time };
        let (week, shift) = self.shift_at(time);
        let Shift { opens, closes, total } = self.shifts[shift];
        week / WEEK * last.total + total - (closes - opens.max(time - week))
    }

    /// When work that begins at `start`, and rests outside the shifts, is done.
    pub(crate) fn end_of(&self, start: f64, work: f64) -> f64 {
        let (opens, closes) = self.next_shift(start);
        let Some(last) = self.shifts.last().filter(|_| opens + work > closes) else {
            return opens + work;
        };
        let worked = self.open_until(opens) + work;
        let weeks = (worked / last.total).ceil() - 1.0;
        let rest = worked - weeks * last.total;
        let shift = self.shifts.iter().find(|shift| rest <= shift.total).unwrap_or(last);
        (weeks * WEEK + shift.closes - (shift.total - rest)).max(closes)
    }
}

/// The number of a day, from 0 for Monday. Its name may be cut to two letters.
pub(super) fn day(name: &str) -> Result<usize, String> {
    let lower = name.trim().to_lowercase();
    let day = DAYS.iter().position(|day| lower.len() >= 2 && day.starts_with(&lower));
    day.ok_or_else(|| format!("{name:?} is no day: write Mon, Tue, Wed, Thu, Fri, Sat or Sun"))
}

/// The seconds of `9:00`, `17:30:15` or `24:00`.
pub(super) fn time_of_day(text: &str) -> Result<f64, String> {
    let parts =
        Vec::from_iter(text.trim().split(':').map(|part| part.parse::<f64>().unwrap_or(f64::NAN)));
    let seconds = match parts[..] {
        [hours @ 0.0..25.0, minutes @ 0.0..60.0] if hours.fract() == 0.0 => {
            hours * 3600.0 + minutes * 60.0
        }
        [hours @ 0.0..25.0, minutes @ 0.0..60.0, seconds @ 0.0..60.0] => {
            hours * 3600.0 + minutes * 60.0 + seconds
        }
        _ => f64::NAN,
    };
    (seconds <= DAY)
        .then_some(seconds)
        .ok_or_else(|| format!("{text:?} is no time of day: write one as in 09:00 or 17:30"))
}

/// The spans of some hours on each day from `first` to `last`. Hours that end before they begin end the next day.
pub(super) fn spans(
    (first, last): (usize, usize),
    (from, to): (f64, f64),
) -> impl Iterator<Item = (f64, f64)> {
    let to = if to < from { to + DAY } else { to };
    let days = (first..=first + (last + 7 - first) % 7).map(|day| (day % 7) as f64 * DAY);
    days.map(move |midnight| (midnight + from, midnight + to))
}

/// The spans of a text such as `Mon-Fri 09:00-12:00, 13:00-17:00` or `Sat, Sun 10:00-14:00`.
pub(super) fn parse(text: &str) -> Result<Vec<(f64, f64)>, String> {
    fn ranges(list: &str) -> impl Iterator<Item = (&str, &str)> {
        list.split(',').map(|range| range.split_once(['-', '–']).unwrap_or((range, range)))
    }
    let cut =
        text.find(|char: char| char.is_ascii_digit()).filter(|&cut| cut > 0 && text.len() < 500);
    let cut = cut.filter(|&cut| text[cut..].split(',').all(|hours| hours.contains(['-', '–'])));
    let (days, hours) = text.split_at(cut.ok_or_else(|| {
        format!("{text:?} should be days and hours, as in \"Mon-Fri 09:00-17:00\"")
    })?);
    let mut all = Vec::new();
    for (first, last) in ranges(days) {
        for (from, to) in ranges(hours) {
            all.extend(spans((day(first)?, day(last)?), (time_of_day(from)?, time_of_day(to)?)));
        }
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Against a count of the open hours, one by one.
    #[test]
    fn work_rests_outside_the_shifts() {
        let texts = ["Mon-Fri 09:00-12:00, 13:00-17:00", "Sat-Mon 22:00-06:00", "Wed 0:00-24:00"];
        let rules: [fn(u32, u32) -> bool; 3] = [
            |day, hour| day < 5 && (9..17).contains(&hour) && hour != 12,
            |day, hour| {
                (hour >= 22 && [5, 6, 0].contains(&day)) || (hour < 6 && [6, 0, 1].contains(&day))
            },
            |day, _| day == 2,
        ];
        for ((text, rule), first) in
            texts.into_iter().zip(rules).flat_map(|one| [(one, 0), (one, 58), (one, 167)])
        {
            let seconds = |hours: u32| f64::from(hours) * 3600.0;
            let calendar = Calendar::new(parse(text).unwrap()).unwrap().starting_at(seconds(first));
            let is_open = |hour: &u32| rule((hour + first) / 24 % 7, (hour + first) % 24);
            for start in 0..400 {
                assert_eq!(
                    calendar.open_until(seconds(start)),
                    seconds((0..start).filter(is_open).count() as u32)
                );
                assert_eq!(
                    calendar.next_shift(seconds(start)).0,
                    seconds((start..).find(is_open).unwrap())
                );
                for work in [1, 3, 7, 24, 35, 70, 71] {
                    let end = (start..).filter(is_open).nth(work - 1).unwrap() + 1;
                    assert_eq!(
                        calendar.end_of(seconds(start), seconds(work as u32)),
                        seconds(end),
                        "{text}"
                    );
                }
            }
        }
    }
}

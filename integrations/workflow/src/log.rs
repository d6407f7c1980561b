//! The event log, as CSV.

use std::io::{self, Write};

use devs_runtime::observe::push_csv_cell;
use jiff::SignedDuration;
use jiff::civil::Date;

use crate::Workflow;
use crate::models::Activity;

const MICROSECONDS_A_DAY: u64 = 86_400_000_000;
/// The bytes that are written at once.
const CHUNK: usize = 1 << 16;

/// Writes a row for each task that is done, with the columns of Prosimos:
/// `case_id,activity,enable_time,start_time,end_time,resource`.
pub struct Log<W> {
    to: W,
    rows: Vec<u8>,
    error: Option<io::Error>,
    /// Each name as a cell. That of a resource has where the number of a unit goes, if it has several.
    tasks: Vec<String>,
    resources: Vec<(String, Option<usize>)>,
    /// The day of the start, and the seconds into it.
    start: (Date, f64),
    /// The text of some recent days, each with its number from the start.
    days: [(u64, [u8; 11]); 8],
    offset: [u8; 6],
}

fn cell(text: &str) -> String {
    let mut cell = String::new();
    push_csv_cell(&mut cell, text);
    cell
}

fn push_number(rows: &mut Vec<u8>, mut number: u64) {
    let start = rows.len();
    while number > 0 || rows.len() == start {
        rows.push(b'0' + (number % 10) as u8);
        number /= 10;
    }
    rows[start..].reverse();
}

impl<W: Write> Log<W> {
    /// A log of this workflow. It writes in large pieces, so `to` needs no buffer.
    pub fn new(workflow: &Workflow, to: W) -> Self {
        let resource = |(name, count): (&str, u32)| {
            let cell = cell(&if count > 1 { format!("{name}_") } else { name.into() });
            let place = (count > 1).then(|| cell.len() - usize::from(cell.ends_with('"')));
            (cell, place)
        };
        Self {
            to,
            rows: b"case_id,activity,enable_time,start_time,end_time,resource\n".into(),
            error: None,
            tasks: workflow.tasks().map(cell).collect(),
            resources: workflow.resources().map(resource).collect(),
            start: (workflow.start().local.date(), workflow.start().second_of_day()),
            days: [(u64::MAX, [0; 11]); 8],
            offset: workflow.start().offset_text().as_bytes().try_into().unwrap_or(*b"+00:00"),
        }
    }

    /// Adds a row. Any error waits for [`flush`](Self::flush).
    pub fn add(&mut self, activity: &Activity) {
        let enabled = self.time(activity.enabled);
        let started = if activity.started == activity.enabled {
            enabled
        } else {
            self.time(activity.started)
        };
        let (Some(enabled), Some(started), Some(ended), None) =
            (enabled, started, self.time(activity.ended), &self.error)
        else {
            self.error.get_or_insert_with(|| {
                io::Error::other("its dates pass the year 9999; run fewer cases")
            });
            return;
        };
        push_number(&mut self.rows, activity.case);
        self.rows.push(b',');
        self.rows.extend_from_slice(self.tasks[activity.task].as_bytes());
        for time in [enabled, started, ended] {
            self.rows.extend_from_slice(&time);
            self.rows.extend_from_slice(&self.offset);
        }
        self.rows.push(b',');
        if let Some((resource, unit)) = activity.resource {
            let (name, place) = &self.resources[resource];
            let (before, after) = name.as_bytes().split_at(place.unwrap_or(0));
            self.rows.extend_from_slice(before);
            place.iter().for_each(|_| push_number(&mut self.rows, unit.into()));
            self.rows.extend_from_slice(after);
        }
        self.rows.push(b'\n');
        if self.rows.len() >= CHUNK {
            self.error = self.to.write_all(&self.rows).err();
            self.rows.clear();
        }
    }

    /// A comma and a time, as in `,2024-01-01 09:30:00.000000`.
    #[inline]
    fn time(&mut self, seconds: f64) -> Option<[u8; 27]> {
        let microseconds = ((self.start.1 + seconds) * 1e6 + 0.5) as u64;
        let (day, rest) = (microseconds / MICROSECONDS_A_DAY, microseconds % MICROSECONDS_A_DAY);
        let known = &mut self.days[day as usize % 8];
        if known.0 != day {
            let date =
                self.start.0.checked_add(SignedDuration::from_hours(24 * day as i64)).ok()?;
            *known = (day, format!(",{date}").as_bytes().try_into().ok()?);
        }
        let mut text = *b",0000-00-00 00:00:00.000000";
        text[..11].copy_from_slice(&known.1);
        let (second, fraction) = ((rest / 1_000_000) as u32, (rest % 1_000_000) as u32);
        let pairs = [
            second / 3600,
            second / 60 % 60,
            second % 60,
            fraction / 10_000,
            fraction / 100 % 100,
            fraction % 100,
        ];
        for (place, pair) in [12, 15, 18, 21, 23, 25].into_iter().zip(pairs) {
            (text[place], text[place + 1]) = (b'0' + (pair / 10) as u8, b'0' + (pair % 10) as u8);
        }
        Some(text)
    }

    /// Writes the rows so far. Call it at the end.
    ///
    /// # Errors
    ///
    /// If these or earlier rows could not be written.
    pub fn flush(&mut self) -> io::Result<()> {
        let written = self.to.write_all(&self.rows).and_then(|()| self.to.flush());
        self.rows.clear();
        self.error.take().map_or(written, Err)
    }
}

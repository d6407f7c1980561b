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
    offset: String,
}

fn cell(text: &str) -> String {
    let mut cell = String::new();
    push_csv_cell(&mut cell, text);
    cell
}

/// Fills a place with the last digits of a number.
#[inline]
fn digits(place: &mut [u8], mut number: u64) {
    for digit in place.iter_mut().rev() {
        (*digit, number) = (b'0' + (number % 10) as u8, number / 10);
    }
}

fn push_number(rows: &mut Vec<u8>, number: u64) {
    let start = rows.len();
    rows.resize(start + number.checked_ilog10().unwrap_or(0) as usize + 1, 0);
    digits(&mut rows[start..], number);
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
            offset: workflow.start().offset_text(),
        }
    }

    /// Adds a row. Any error waits for [`flush`](Self::flush).
    pub fn add(&mut self, activity: &Activity) {
        // The end is the latest of its times, so a row is whole or not there.
        if self.error.is_some() || self.time(activity.ended).is_none() {
            self.error.get_or_insert_with(|| {
                io::Error::other("its dates pass the year 9999; run fewer cases")
            });
            return;
        }
        push_number(&mut self.rows, activity.case);
        self.rows.push(b',');
        self.rows.extend_from_slice(self.tasks[activity.task].as_bytes());
        for time in [activity.enabled, activity.started, activity.ended] {
            let text = self.time(time).unwrap_or([b' '; 27]);
            self.rows.extend_from_slice(&text);
            self.rows.extend_from_slice(self.offset.as_bytes());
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
        digits(&mut text[12..14], rest / 3_600_000_000);
        digits(&mut text[15..17], rest / 60_000_000 % 60);
        digits(&mut text[18..20], rest / 1_000_000 % 60);
        digits(&mut text[21..], rest % 1_000_000);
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

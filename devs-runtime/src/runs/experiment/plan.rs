//! A checked experiment without its types, and its spelling as lines of CSV.

use std::collections::BTreeMap;
use std::format;
use std::prelude::rust_2024::*;

use super::row::{Job, Measured};
use super::{Experiment, ExperimentError};
use crate::Time;
use crate::base::formula::push_guarded;

/// The most replications, of all points together.
pub(super) const REPLICATIONS: usize = 10_000_000;
/// The most parameters and metrics together.
const COLUMNS: usize = 1000;
/// The most bytes in a name or a parameter's value, and the most characters of an error in the file.
const TEXT: usize = 2000;
/// No line that keeps to those limits has this many bytes, even with every character escaped.
pub(super) const LINE: u64 = 1 << 24;
const THREADS: usize = 4096;

/// The columns that are the same in every row.
const SETTINGS: [&str; 4] = ["experiment", "seed", "warm_up", "end"];

/// How the names and the parameters in a file are spelled.
#[derive(Clone, Copy)]
pub(super) enum Spelling {
    /// With a `'` before each formula after a semicolon.
    Guarded,
    /// Without, as in the files of release 0.1.0.
    Unguarded,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) header: Vec<String>,
    /// The cells under [`SETTINGS`].
    pub(super) settings: [String; 4],
    /// The cells of each point's parameters.
    pub(super) points: Vec<Vec<String>>,
    pub(super) replications: u64,
    pub(super) metrics: Vec<String>,
}

impl Plan {
    pub(super) fn new<P, T: Time>(
        experiment: &Experiment<P, T>,
        metrics: &[&str],
        spelling: Spelling,
    ) -> Result<Self, ExperimentError> {
        let Experiment { name, points, parameters, replications, seed, warm_up, end, .. } =
            experiment;
        let invalid = |reason| ExperimentError::Invalid(format!("experiment `{name}`: {reason}"));
        check_settings(experiment).map_err(invalid)?;
        let names = parameters.iter().map(|(name, _)| name.as_str());
        let names = SETTINGS.into_iter().chain(names).chain(["replication"]);
        let names: Vec<_> = names.chain(metrics.iter().copied()).chain(["error"]).collect();
        if parameters.len() + metrics.len() > COLUMNS {
            return Err(invalid(format!("it has over {COLUMNS} parameters and metrics")));
        }
        let values = parameters.iter().flat_map(|(_, values)| values).chain([name]);
        let mut texts = values.map(String::as_str).chain(names.iter().copied());
        if let Some(long) = texts.find(|text| text.len() > TEXT) {
            return Err(invalid(format!("`{long:.40}..` is longer than {TEXT} bytes")));
        }
        if let Some((at, _)) = repeated(&names) {
            return Err(invalid(format!("two columns would be named `{}`", names[at])));
        }
        let (text, value) = (|name| spelling.text(name), |cell: &str| spelling.value(cell));
        let cells = |point: usize| parameters.iter().map(|(_, all)| value(&all[point])).collect();
        let points: Vec<Vec<_>> = (0..points.len()).map(cells).collect();
        if let Some((first, second)) = repeated(&points) {
            return Err(invalid(format!(
                "points {first} and {second} are alike; name what differs with `parameter`"
            )));
        }
        let time = |time: T| value(&time.to_string());
        Ok(Self {
            header: names.into_iter().map(text).collect(),
            settings: [text(name), seed.to_string(), time(warm_up.unwrap_or(T::ZERO)), time(*end)],
            points,
            replications: *replications,
            metrics: metrics.iter().map(|&metric| metric.into()).collect(),
        })
    }

    /// Every job. The first replications of all points come first, so a partial sweep is an even one.
    pub(super) fn jobs(&self) -> impl Iterator<Item = Job> {
        (0..self.replications).flat_map(|replication| {
            (0..self.points.len()).map(move |point| Job { point, replication })
        })
    }

    pub(super) fn row(&self, job: Job, measured: &Measured) -> Vec<u8> {
        let mut cells = [&self.settings[..], &self.points[job.point]].concat();
        cells.push(job.replication.to_string());
        cells.extend(
            measured.iter().flatten().map(|number| Spelling::Guarded.value(&format!("{number:?}"))),
        );
        cells.resize(self.header.len() - 1, String::new());
        let error =
            measured.as_ref().err().map(|error| Spelling::Guarded.text(&format!("{error:.TEXT$}")));
        cells.push(error.unwrap_or_default());
        line(&cells)
    }
}

fn check_settings<P, T: Time>(experiment: &Experiment<P, T>) -> Result<(), String> {
    let &Experiment { ref points, replications, warm_up, end, threads, .. } = experiment;
    let jobs = replications.saturating_mul(points.len() as u64);
    if jobs == 0 {
        Err("it needs at least one point and one replication".into())
    } else if jobs > REPLICATIONS as u64 {
        Err(format!("it has over {REPLICATIONS} replications in all"))
    } else if !end.is_valid() {
        Err(format!("the end time is {end}"))
    } else if let Some(time) = warm_up.filter(|&time| !(time < end && time.to_f64().is_finite())) {
        Err(format!("the warm-up lasts until {time}; it must be finite and before the end, {end}"))
    } else if let Some(threads) = threads.filter(|threads| !(1..=THREADS).contains(threads)) {
        Err(format!("it cannot run on {threads} threads; give 1 to {THREADS}"))
    } else {
        Ok(())
    }
}

/// The places of the first two items that are equal.
fn repeated(items: &[impl Ord]) -> Option<(usize, usize)> {
    let mut seen = BTreeMap::new();
    items.iter().enumerate().find_map(|(at, item)| Some((seen.insert(item, at)?, at)))
}

impl Spelling {
    /// A cell that takes one line, and that a spreadsheet takes for neither a formula nor a number.
    fn text(self, text: &str) -> String {
        let plain = text.starts_with(|first: char| first.is_alphabetic() || "_`".contains(first));
        let mut cell = String::from(if plain { "" } else { "'" });
        let mut escaped = String::new();
        for character in text.chars() {
            if character.is_control() {
                escaped.extend(character.escape_default());
            } else {
                escaped.push(character);
            }
        }
        match self {
            Self::Guarded => push_guarded(&mut cell, &escaped),
            Self::Unguarded => cell.push_str(&escaped),
        }
        cell
    }

    /// A number as it is, and anything else as text.
    fn value(self, value: &str) -> String {
        if value.parse().is_ok_and(f64::is_finite) { value.into() } else { self.text(value) }
    }
}

pub(super) fn line(cells: &[String]) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    let bytes = writer.write_record(cells).ok().and_then(|()| writer.into_inner().ok());
    bytes.expect("writing to memory cannot fail")
}

//! What a diagram leaves open: arrivals, durations, branches, resources, calendars and costs.

mod calendar;
mod duration;
mod own;
mod prosimos;
mod start;
mod template;
mod value;

use std::collections::BTreeMap;
use std::path::Path;

pub(crate) use calendar::Calendar;
pub use duration::readable;
pub(crate) use duration::{Duration, iso_duration};
pub use start::Start;
pub use template::template;

use crate::{Diagram, Error, text};

/// The numbers for one diagram. The default gives none, so a workflow makes its [assumptions](crate::Workflow::assumptions).
#[derive(Clone, Debug, Default)]
pub struct Scenario {
    pub(crate) cases: Option<u64>,
    pub(crate) start: Option<Start>,
    pub(crate) max_steps: Option<u32>,
    pub(crate) arrivals: Option<Duration>,
    pub(crate) arrival_calendar: Calendar,
    pub(crate) resources: Vec<Resource>,
    /// These three go by the index of an element.
    pub(crate) activities: BTreeMap<usize, Activity>,
    pub(crate) events: BTreeMap<usize, Event>,
    /// A probability for each outgoing flow, or for each start event of a process.
    pub(crate) branches: BTreeMap<usize, Vec<Option<f64>>>,
    /// The shape of the diagram that it was read for.
    pub(crate) shape: Vec<(String, usize)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Resource {
    pub(crate) name: String,
    pub(crate) count: u32,
    pub(crate) cost_per_hour: f64,
    pub(crate) calendar: Calendar,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Activity {
    pub(crate) duration: Option<Duration>,
    /// The resources of which any one can do it, each with the time that it takes, if it has one of its own.
    pub(crate) resources: Vec<(usize, Option<Duration>)>,
    pub(crate) cost: f64,
    pub(crate) repeat: Option<f64>,
    pub(crate) instances: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Event {
    pub(crate) after: Option<Duration>,
    pub(crate) probability: Option<f64>,
}

impl Scenario {
    /// Reads our TOML, or the JSON of Prosimos if the file starts with `{`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, names what the diagram lacks, or has a value that cannot be.
    pub fn read(path: impl AsRef<Path>, diagram: &Diagram) -> Result<Self, Error> {
        let (file, bytes) = text::read(path.as_ref())?;
        Self::parse(&file, &bytes, diagram)
    }

    /// As [`read`](Self::read), from the bytes of a file. The name is for messages.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn parse(file: &str, bytes: &[u8], diagram: &Diagram) -> Result<Self, Error> {
        let text = text::decode(file, bytes)?;
        let read = match text.trim_start().chars().next() {
            None => return Err(Error::new(file, None, "it is empty")),
            Some('{') => value::json(&text).and_then(|root| prosimos::read(&root, diagram)),
            Some(_) => value::toml(&text).and_then(|root| own::read(&root, diagram)),
        };
        let scenario = read.map_err(|(line, problem)| Error::new(file, line, problem))?;
        Ok(Self { shape: diagram.shape(), ..scenario })
    }

    /// Sets how many cases arrive. The default is 1,000.
    #[must_use]
    pub fn cases(self, cases: u64) -> Self {
        Self { cases: Some(cases), ..self }
    }

    /// Sets the date and time at which the run starts. The default is 2024-01-01T00:00:00Z, a Monday.
    #[must_use]
    pub fn start(self, start: Start) -> Self {
        Self { start: Some(start), ..self }
    }
}

/// Checks the probabilities of ways of which exactly one is taken. Those that have none share the rest.
fn check_shares(shares: &[Option<f64>]) -> Result<(), String> {
    let sum: f64 = shares.iter().flatten().sum();
    // Three branches of 0.33 are meant to be thirds.
    if sum > 1.015 || (sum < 0.985 && !shares.contains(&None)) {
        return Err(format!(
            "one of these ways is taken, so their probabilities must add up to 1, not {sum:.3}"
        ));
    }
    Ok(())
}

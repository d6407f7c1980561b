//! What holds where neither the diagram nor the scenario says.

use std::collections::BTreeMap;

use crate::text::list;

/// Seconds between cases.
pub(crate) const DEFAULT_ARRIVALS: f64 = 3600.0;
/// Seconds of a task, and of a wait for an event.
pub(crate) const DEFAULT_DURATION: f64 = 60.0;
pub(crate) const DEFAULT_REPEAT: f64 = 0.5;
pub(crate) const DEFAULT_INSTANCES: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Assumed {
    Duration,
    Staff,
    Branches,
    Conditions,
    Starts,
    Wait,
    Never,
    Repeat,
    Instances,
    DeadLink,
}

/// The elements of which each thing is assumed.
#[derive(Default)]
pub(super) struct Assumptions<'a>(BTreeMap<Assumed, Vec<&'a str>>);

impl<'a> Assumptions<'a> {
    pub(super) fn add(&mut self, assumed: Assumed, name: &'a str) {
        self.0.entry(assumed).or_default().push(name);
    }

    /// As sentences, for a diagram that has this many tasks.
    pub(super) fn sentences(&self, tasks: usize) -> impl Iterator<Item = String> {
        self.0.iter().map(move |(assumed, names)| match (assumed, list(names)) {
            (Assumed::Duration, _) if names.len() == tasks => "60 s for each task".into(),
            (Assumed::Staff, _) if names.len() == tasks => "no limit of staff".into(),
            (Assumed::Duration, names) => format!("60 s for {names}"),
            (Assumed::Staff, names) => format!("no limit of staff for {names}"),
            (Assumed::Branches, names) => format!("equal branches at {names}"),
            (Assumed::Conditions, names) => {
                format!("an even chance for each branch, and at least one, at {names}")
            }
            (Assumed::Starts, names) => format!("equal chances for the start events of {names}"),
            (Assumed::Wait, names) => format!("a wait of 60 s at {names}"),
            (Assumed::Never, names) => format!("that these never happen: {names}"),
            (Assumed::Repeat, names) => format!("an even chance to loop again at {names}"),
            (Assumed::Instances, names) => format!("2 instances of {names}"),
            (Assumed::DeadLink, names) => {
                format!("that a token ends at these links, which lead nowhere: {names}")
            }
        })
    }
}

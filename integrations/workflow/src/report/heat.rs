//! The two scales of colour, each of five equal steps.

use super::markup::put;
use crate::scenario::readable;
use crate::{Results, TaskResults};

const LEVELS: usize = 5;

/// The scales of one report.
pub(super) struct Heat {
    /// The seconds of waiting from one colour to the next.
    step: f64,
}

/// The mean wait of a task that has run.
pub(super) fn wait(task: &TaskResults) -> Option<f64> {
    task.waiting.map(|waiting| waiting.mean)
}

/// The utilisation of those who can do a task, as the mean over their units.
pub(super) fn utilisation(results: &Results, task: &TaskResults) -> Option<f64> {
    let resources = task.resources.iter().filter_map(|&at| results.resources.get(at));
    let measured = resources.filter_map(|one| Some((one.utilisation?.mean, f64::from(one.count))));
    let (busy, units) =
        measured.fold((0.0, 0.0), |sums, (share, units)| (sums.0 + share * units, sums.1 + units));
    (units > 0.0).then(|| busy / units)
}

/// The level of a utilisation, from 0.
pub(super) fn use_level(share: f64) -> usize {
    ((share * LEVELS as f64) as usize).min(LEVELS - 1)
}

impl Heat {
    /// The step is the largest round one that gives the longest wait the darkest colour.
    pub(super) fn new(results: &Results) -> Self {
        let longest = results.tasks.iter().filter_map(wait).fold(0.0, f64::max);
        let most = longest / (LEVELS - 1) as f64;
        let minutes = [
            1.0, 2.0, 3.0, 4.0, 5.0, 10.0, 15.0, 20.0, 30.0, 60.0, 120.0, 180.0, 240.0, 360.0,
            720.0,
        ];
        let days = (0..12).flat_map(|power| [1.0, 2.0, 5.0].map(|one| one * 10_f64.powi(power)));
        let round = [0.01, 0.05, 0.2, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 10.0, 15.0, 20.0, 30.0]
            .into_iter()
            .chain(minutes.map(|minutes| minutes * 60.0))
            .chain(days.map(|days| days * 86_400.0));
        Self { step: round.take_while(|&step| step <= most).last().unwrap_or(60.0) }
    }

    /// The level of a mean wait, from 0.
    pub(super) fn wait_level(&self, seconds: f64) -> usize {
        ((seconds / self.step) as usize).min(LEVELS - 1)
    }

    pub(super) fn legends(&self, out: &mut String) {
        let wait = |level: usize| readable(self.step * level as f64);
        legend(out, "wait", "Mean wait for somebody, from", wait, "never done");
        let share = |level: usize| format!("{} %", 100 * level / LEVELS);
        legend(out, "use", "Share of their hours at work, from", share, "no resource");
    }
}

fn legend(out: &mut String, scale: &str, title: &str, from: impl Fn(usize) -> String, none: &str) {
    put!(out, "<p class=\"legend {scale}\">{title}");
    for level in 0..LEVELS {
        put!(out, "<span class=\"{scale}{level}\">{}</span>", from(level));
    }
    put!(out, "<span class=\"none\">{none}</span></p>");
}

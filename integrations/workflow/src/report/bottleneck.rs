//! Finds the task at which cases lose the most time, and says so.

use super::heat::{utilisation, wait};
use super::markup::{Text, percent};
use crate::scenario::readable;
use crate::text::list;
use crate::{Results, TaskResults};

/// From this utilisation on, a queue may never settle.
const SATURATED: f64 = 0.95;
/// A shorter mean wait is an error of rounding.
const NOTICEABLE: f64 = 0.005;

fn total_wait(task: &TaskResults) -> f64 {
    wait(task).filter(|&wait| wait >= NOTICEABLE).unwrap_or(0.0) * task.runs as f64
}

/// The first task with the greatest sum of waits, if any has waited.
pub(super) fn find(results: &Results) -> Option<&TaskResults> {
    let waited = results.tasks.iter().rev().filter(|task| total_wait(task) > 0.0);
    waited.max_by(|a, b| total_wait(a).total_cmp(&total_wait(b)))
}

/// The finding, as HTML.
pub(super) fn sentence(results: &Results) -> String {
    let Some(task) = find(results) else {
        return match (results.finished, results.resources.len()) {
            (0, _) => "<b>No case has finished.</b>",
            (_, 0) => {
                "<b>There is no bottleneck:</b> with no limit of staff, no task waits. \
                 Give a scenario with resources to find one."
            }
            _ => "<b>There is no bottleneck:</b> no task had to wait for anybody.",
        }
        .into();
    };
    let mut text = format!(
        "<b>The bottleneck is “<bdi>{}</bdi>”.</b> It waits {} on average, which makes {} of all waiting.",
        Text(&task.name),
        readable(wait(task).unwrap_or(0.0)),
        percent(total_wait(task) / results.tasks.iter().map(total_wait).sum::<f64>()),
    );
    if let Some(share) = utilisation(results, task) {
        let resources = task.resources.iter().filter_map(|&at| results.resources.get(at));
        let names = match &Vec::from_iter(resources.map(|resource| &resource.name))[..] {
            [name] => format!("resource, <bdi>{}</bdi>, is", Text(name)),
            names => format!("resources, <bdi>{}</bdi>, are", Text(&list(names))),
        };
        text += &format!(" Its {names} in use for {} of the working hours.", percent(share));
        if share >= SATURATED {
            text += " At that load the queue may keep growing, and more cases would wait longer.";
        }
    }
    text
}

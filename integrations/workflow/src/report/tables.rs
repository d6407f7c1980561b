//! The tables of tasks and of resources.

use super::heat::{Heat, use_level, wait};
use super::markup::{Text, count, estimate, money, percent, put};
use crate::Results;
use crate::scenario::readable;

/// The most resources that a task's row names.
const NAMED: usize = 4;

pub(super) fn tasks(out: &mut String, results: &Results, heat: &Heat) {
    let longest = results.tasks.iter().filter_map(wait).fold(f64::MIN_POSITIVE, f64::max);
    let rows = results.tasks.iter().map(|task| {
        let resources = task.resources.iter().filter_map(|&at| results.resources.get(at));
        let mut names = Vec::from_iter(resources.take(NAMED).map(|one| &*one.name)).join(", ");
        if task.resources.len() > NAMED {
            names += &format!(" and {} more", task.resources.len() - NAMED);
        }
        let seconds = wait(task).unwrap_or(0.0);
        format!(
            "<th>{}<td class=\"names\">{}<td>{}<td>{}{}<td>{}<td>{}",
            Text(&task.name),
            Text(&names),
            count(task.runs, results.replications),
            estimate(task.waiting, readable),
            bar("wait", heat.wait_level(seconds), seconds / longest),
            estimate(task.work, readable),
            estimate(task.cost, money),
        )
    });
    let head =
        "<th>Task<th class=\"names\">Done by<th>Runs<th>Mean wait<td><th>Mean work<th>Mean cost";
    table(out, "tasks", "Tasks", head, rows);
}

pub(super) fn resources(out: &mut String, results: &Results) {
    let rows = results.resources.iter().map(|resource| {
        let share = resource.utilisation.map_or(0.0, |share| share.mean);
        format!(
            "<th>{}<td>{}<td>{}{}<td>{}",
            Text(&resource.name),
            count(resource.count.into(), 1),
            estimate(resource.utilisation, percent),
            bar("use", use_level(share), share),
            estimate(resource.cost, money),
        )
    });
    let head = "<th>Resource<th>Count<th>Utilisation<td><th>Cost of its work";
    table(out, "resources", "Resources", head, rows);
}

/// A cell with a bar that fills this share of it.
fn bar(scale: &str, level: usize, share: f64) -> String {
    let width = 100.0 * share.min(1.0);
    format!(
        "<td class=\"bar\"><div><i class=\"{scale}{level}\" style=\"width:{width:.1}%\"></i></div>"
    )
}

/// A section with a table, unless it has no rows.
fn table(
    out: &mut String,
    id: &str,
    heading: &str,
    head: &str,
    rows: impl ExactSizeIterator<Item = String>,
) {
    if rows.len() > 0 {
        put!(out, "<section id=\"{id}\"><h2>{heading}</h2><table><thead><tr>{head}<tbody>");
        rows.for_each(|row| put!(out, "<tr>{row}</tr>"));
        put!(out, "</table></section>");
    }
}

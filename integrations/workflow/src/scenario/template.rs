//! A scenario to fill in.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use super::Scenario;
use crate::Diagram;
use crate::diagram::{Element, Kind, Repeat, Trigger};
use crate::plan::{DEFAULT_INSTANCES, DEFAULT_REPEAT, Links};

const HEAD: &str = r#"# Change the values, and take the # from the start of a line to use it.
#
# A duration is "15 min" (s, min, h, d or w), or one of:
#   { exponential = "15 min" }                       its mean
#   { uniform = ["5 min", "20 min"] }                the least and the most
#   { triangular = ["5 min", "10 min", "30 min"] }   the least, the likeliest and the most
#   { normal = ["15 min", "3 min"] }                 the mean and the deviation; also lognormal and gamma

cases = 1000
start = 2024-01-01T00:00:00Z

[arrivals]
every = "1 h"
# calendar = "office"

[calendars]
office = ["Mon-Fri 09:00-17:00"]

# Resources. A task that has none never waits. One that is named after a lane or a pool does its tasks.
"#;

/// Text as a TOML string.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// A commented scenario in TOML. As it stands, it gives the results of a run with no scenario.
pub fn template(diagram: &Diagram) -> String {
    let (elements, mut text) = (
        &diagram.elements,
        format!("# A scenario for {}.\n{HEAD}", crate::text::tidy(&diagram.file)),
    );
    let mut uses = HashMap::<&str, usize>::new();
    elements
        .iter()
        .flat_map(|element| [&*element.name, &*element.id])
        .for_each(|name| *uses.entry(name).or_default() += 1);
    // The header of an element's table, which has its id if its name is not its alone.
    let header = |section: &str, element: &Element| match &*element.name {
        name if !name.is_empty() && uses[name] == 1 => format!("\n[{section}.{}]\n", quoted(name)),
        "" => format!("\n[{section}.{}]\n", quoted(&element.id)),
        name => format!("\n[{section}.{}] # {name}\n", quoted(&element.id)),
    };
    resources(diagram, &mut text);
    text += "\n# Tasks. `cost` is for each run, beside the hours of whoever does it.\n";
    for element in elements
        .iter()
        .filter(|element| element.is_task() || (element.is_activity() && element.repeat.is_some()))
    {
        text += &header("tasks", element);
        text += if element.is_task() { "duration = \"1 min\"\n# cost = 0\n" } else { "" };
        _ = match element.repeat {
            Some(Repeat::Loop { .. }) => {
                writeln!(text, "repeat = {DEFAULT_REPEAT} # the chance of one more run")
            }
            Some(Repeat::Instances { count, .. }) => {
                writeln!(text, "instances = {}", count.unwrap_or(DEFAULT_INSTANCES))
            }
            None => Ok(()),
        };
    }
    text += "\n# Branches. Where one is taken, those without a probability share what is left.\n";
    for (index, element) in elements.iter().enumerate() {
        let ways = ways(diagram, index);
        if ways.len() > 1 {
            text += &header("branches", element);
            let is_one = matches!(element.kind, Kind::Exclusive | Kind::EventBased | Kind::Process);
            let share = if is_one { 1.0 / ways.len() as f64 } else { 0.5 };
            let mut names = HashMap::<&str, usize>::new();
            ways.iter().for_each(|(name, _)| *names.entry(name).or_default() += 1);
            // The default flow, and one from an activity that has no condition, need no chance.
            let is_drawn = |way: usize| {
                is_one || {
                    let flow = &diagram.flows[element.outgoing[way]];
                    !flow.is_default && (flow.has_condition || element.kind == Kind::Inclusive)
                }
            };
            // Many small shares must still add up to 1.
            let scale = 10_f64.powi(4 + ways.len().ilog10() as i32);
            for (_, (name, id)) in ways.into_iter().enumerate().filter(|(way, _)| is_drawn(*way)) {
                _ = writeln!(
                    text,
                    "# {} = {}",
                    quoted(if names[name] == 1 { name } else { id }),
                    (share * scale).round() / scale
                );
            }
        }
    }
    text += "\n# Events that nothing in the diagram brings about, and timers.\n";
    let is_fed = Links::new(diagram, &Scenario::default()).map_or(Vec::new(), |links| links.is_fed);
    for (index, element) in elements
        .iter()
        .enumerate()
        .filter(|&(index, _)| diagram.waits(index) && is_fed.get(index) != Some(&true))
    {
        text += &header("events", element);
        let drawn = element
            .triggers
            .iter()
            .find_map(|trigger| if let Trigger::Timer(timing) = trigger { *timing } else { None });
        _ = writeln!(
            text,
            "# after = \"{}\"",
            super::readable(drawn.map_or(60.0, |timing| timing.seconds))
        );
        if !matches!(element.kind, Kind::Catch | Kind::Task { .. }) || diagram.is_raced(index) {
            text += "# probability = 0.1\n";
        }
    }
    text
}

/// The name and the id of each way among which an element chooses.
fn ways(diagram: &Diagram, index: usize) -> Vec<(&str, &str)> {
    let element = &diagram.elements[index];
    if element.kind == Kind::Process {
        return diagram
            .starts(index)
            .map(|start| (diagram.elements[start].label(), &*diagram.elements[start].id))
            .collect();
    }
    let flows = element
        .outgoing
        .iter()
        .filter(|_| diagram.decides(index) || element.kind == Kind::EventBased);
    flows.map(|&flow| (diagram.flow_label(flow), &*diagram.flows[flow].id)).collect()
}

fn resources(diagram: &Diagram, text: &mut String) {
    let has_tasks =
        |elements: &[usize]| elements.iter().any(|&element| diagram.elements[element].is_task());
    let lanes = diagram
        .lanes
        .iter()
        .filter(|lane| !lane.is_divided && !lane.name.is_empty() && has_tasks(&lane.elements));
    let names = std::collections::BTreeSet::from_iter(lanes.map(|lane| &lane.name));
    let settings = "# count = 1\n# cost_per_hour = 30\n# calendar = \"office\"\n";
    names.iter().for_each(|name| _ = write!(text, "\n# [resources.{}]\n{settings}", quoted(name)));
    if names.is_empty() {
        let mut seen = HashSet::new();
        let labels = diagram.tasks().map(|(_, task)| task.label());
        let tasks = Vec::from_iter(labels.filter(|label| seen.insert(*label)).map(quoted));
        _ = write!(text, "\n# [resources.Staff]\n{settings}# tasks = [{}]\n", tasks.join(", "));
    }
}

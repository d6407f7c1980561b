//! Runs the diagrams of the [notation](crate::notation).

use std::path::PathBuf;

use devs_runtime::prelude::*;
use devs_workflow::models::Activity;
use devs_workflow::{Diagram, Error, Results, Scenario, Workflow};

use crate::notation::bpmn;

pub fn load(xml: &str, scenario: &str) -> Result<Workflow, Error> {
    let diagram = Diagram::parse("test.bpmn", xml.as_bytes())?;
    let scenario = match scenario {
        "" => Scenario::default(),
        text => Scenario::parse("test.toml", text.as_bytes(), &diagram)?,
    };
    Workflow::new(diagram, scenario)
}

/// A task such as `a10` takes the seconds that its id ends with. The scenario has `;` between its lines.
pub fn workflow(description: &str, scenario: &str) -> Workflow {
    let (xml, mut lines) = (bpmn(description), scenario.replace(';', "\n"));
    for task in load(&xml, "").unwrap().tasks() {
        if let Ok(seconds) = task.trim_start_matches(char::is_alphabetic).parse::<u32>() {
            lines += &format!("\ntasks.{task}.duration = '{seconds} s'");
        }
    }
    load(&xml, &lines).unwrap()
}

pub fn results(description: &str, scenario: &str) -> Results {
    workflow(description, scenario).run().finish().unwrap()
}

/// The tasks that are done, and the cycle time of each case that ends.
pub fn activities(workflow: &Workflow) -> (Vec<Activity>, Vec<f64>) {
    let (mut done, mut cycles) = (Vec::new(), Vec::new());
    let mut sim = Simulation::new(workflow.network()).unwrap();
    sim.run_until_with(1e12, |_, out| {
        done.extend(out.done.iter().copied());
        cycles.extend(out.finished.iter().map(|case| case.cycle));
    })
    .unwrap();
    (done, cycles)
}

/// Checks when each task of a case begins and when the case ends, as in `a10@0 b5@10 = 15`.
///
/// Three cases run, far apart, so that the later ones meet whatever the first has left behind.
#[track_caller]
pub fn check(description: &str, scenario: &str, expected: &str) {
    let workflow = workflow(description, &format!("cases = 3; arrivals.every = '1 w'; {scenario}"));
    let (names, (done, cycles)) = (Vec::from_iter(workflow.tasks()), activities(&workflow));
    let unlogged = workflow.run().finish().unwrap();
    assert_eq!(Vec::from_iter(unlogged.stuck.iter().map(ToString::to_string)), [""; 0]);
    for case in 0..3 {
        let runs = done.iter().filter(|run| run.case == case);
        let mut runs = Vec::from_iter(
            runs.map(|run| (run.started - 604_800.0 * case as f64, names[run.task])),
        );
        runs.sort_by(|a, b| a.partial_cmp(b).unwrap());
        let runs = String::from_iter(runs.iter().map(|(time, name)| format!("{name}@{time} ")));
        assert_eq!(format!("{runs}= {}", cycles[case as usize]), expected, "case {case}");
    }
    assert_eq!(unlogged.cycle.unwrap().mean, cycles[0], "without a log");
    assert_eq!(
        unlogged.tasks.iter().map(|task| task.runs).sum::<u64>(),
        done.len() as u64,
        "without a log"
    );
}

/// How often a task was done, for each case that has finished.
pub fn share(results: &Results, task: &str) -> f64 {
    results.tasks.iter().find(|one| one.id == task).unwrap().runs as f64 / results.finished as f64
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "{part:?} is not in {text:?}");
}

/// An empty folder for one test.
pub fn folder(name: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("workflow").join(name);
    _ = std::fs::remove_dir_all(&path);
    std::fs::create_dir_all(&path).unwrap();
    path
}

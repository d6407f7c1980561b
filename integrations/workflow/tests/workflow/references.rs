//! Checks against files that are not in the project. Each is skipped unless its variable names a folder.
//!
//! - `WORKFLOW_REFERENCES` has diagrams, scenarios, and the logs that Prosimos gives for them.
//! - `WORKFLOW_SUITE` has the 831 diagrams of the BPMN Model Interchange Working Group's test suite.

use std::io::Write;
use std::path::{Path, PathBuf};

use devs_workflow::{Diagram, Scenario, Workflow, scenario};

use crate::scenarios::uncommented;
use crate::support::assert_near;

fn named_by(variable: &str) -> Option<PathBuf> {
    let folder = std::env::var_os(variable).map(PathBuf::from);
    if folder.is_none() {
        // The test harness would hide what `eprintln!` writes.
        _ = writeln!(std::io::stderr(), "skipped: {variable} is not set");
    }
    folder
}

fn reference(folder: &Path, diagram: &str, case: &str, cases: u64) -> Workflow {
    let diagram = Diagram::read(folder.join(format!("{diagram}.bpmn"))).unwrap();
    let scenario = Scenario::read(folder.join(format!("{case}.json")), &diagram).unwrap();
    Workflow::new(diagram, scenario.cases(cases)).unwrap()
}

/// In order, and without the resource.
fn rows(log: &str) -> Vec<&str> {
    let mut rows = Vec::from_iter(log.lines().filter_map(|row| Some(row.rsplit_once(',')?.0)));
    rows.sort_unstable();
    rows
}

#[test]
fn the_logs_are_those_of_prosimos() {
    let Some(folder) = named_by("WORKFLOW_REFERENCES") else { return };
    let all = [
        ("A.1.0", "a1-line", 20),
        ("A.1.0", "a1-shared", 20),
        ("A.1.0", "a1-office", 60),
        ("A.2.0", "a2-xor", 20),
        ("LoanApp_simplified", "loan-own", 20),
        ("or", "or-all", 20),
    ];
    for (diagram, case, cases) in all {
        let mut log = Vec::new();
        reference(&folder, diagram, case, cases).run().log(&mut log).finish().unwrap();
        let expected = std::fs::read_to_string(folder.join(format!("{case}.log.csv"))).unwrap();
        assert_eq!(rows(&String::from_utf8(log).unwrap()), rows(&expected), "{case}");
    }
}

#[test]
fn random_loans_take_as_long_as_in_prosimos() {
    let Some(folder) = named_by("WORKFLOW_REFERENCES") else { return };
    let workflow = reference(&folder, "LoanApp_simplified", "loan-random", 5000);
    let cycle = workflow.run().replications(10).finish().unwrap().cycle.unwrap();
    // The reference is a single run, so the interval is that for one more replication.
    assert_near(cycle.mean, 740.0, cycle.half_width.unwrap() * 11.0_f64.sqrt());
}

fn diagrams(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { diagrams(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "bpmn")).collect()
}

/// The mean cycle time without a scenario, if a case finishes. Its template must give the same.
fn mean_cycle(path: &Path) -> Option<f64> {
    let diagram = Diagram::read(path).ok()?;
    let run = |scenario: Scenario| {
        Workflow::new(diagram.clone(), scenario.cases(20)).unwrap().run().finish().unwrap()
    };
    let read = |text: &str| Scenario::parse(diagram.file(), text.as_bytes(), &diagram).unwrap();
    let (plain, template) = (run(Scenario::default()), scenario::template(&diagram));
    assert_eq!(format!("{:?}", run(read(&template))), format!("{plain:?}"), "{path:?}");
    let filled = run(read(&uncommented(&template)));
    assert_eq!(
        filled.finished + filled.stuck.iter().map(|kind| kind.count).sum::<u64>(),
        20,
        "{path:?}"
    );
    plain.cycle.map(|cycle| cycle.mean)
}

#[test]
fn most_of_the_interchange_suite_runs() {
    let Some(folder) = named_by("WORKFLOW_SUITE") else { return };
    let (all, mut running, mut references) = (diagrams(&folder), 0, 0);
    assert_eq!(all.len(), 831);
    for path in &all {
        let cycle = mean_cycle(path);
        if path.file_name().unwrap().to_string_lossy().starts_with("A.1.0") {
            assert_eq!(cycle, Some(180.0), "{path:?}");
        }
        running += usize::from(cycle.is_some());
        references += usize::from(cycle.is_some() && path.starts_with(folder.join("Reference")));
    }
    assert!(
        running * 5 >= all.len() * 4 && references >= 18,
        "{running} run, and {references} references"
    );
}

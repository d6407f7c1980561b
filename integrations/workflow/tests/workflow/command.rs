//! The program.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::notation::bpmn;
use crate::support::{assert_has, folder};

/// A folder that has `d.bpmn`.
fn with_diagram(name: &str, description: &str) -> PathBuf {
    let folder = folder(name);
    fs::write(folder.join("d.bpmn"), bpmn(description)).unwrap();
    folder
}

fn program(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_devs-workflow"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// Checks the exit status, and gives the last line of the output, or the errors.
#[track_caller]
fn run(folder: &Path, arguments: &str, status: i32) -> String {
    let output = program(folder, arguments).output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{errors}");
    if status == 0 { out.lines().last().unwrap().into() } else { errors }
}

#[test]
fn flags_hold_over_the_scenario() {
    let folder = with_diagram("flags", "start > a > b > end");
    fs::write(folder.join("s.toml"), "cases = 7\nstart = 2020-01-01\ntasks.a.duration = '1.5 s'")
        .unwrap();
    assert_eq!(run(&folder, "run d.bpmn", 0), "cases=1000 mean_cycle_s=120.0");
    assert_eq!(run(&folder, "run d.bpmn --scenario s.toml", 0), "cases=7 mean_cycle_s=61.5");
    let all = "run d.bpmn --scenario s.toml --cases 2 --start 2025-03-01T08:00:00Z --seed 3 --replications 4 --log l.csv --report r.html";
    assert_eq!(run(&folder, all, 0), "cases=2 mean_cycle_s=61.5 ci95_s=0.0 replications=4");
    let log = fs::read_to_string(folder.join("l.csv")).unwrap();
    assert_eq!(log.lines().count(), 1 + 2 * 2);
    assert_has(log, "\n1,b,2025-03-01 09:00:01.500000+00:00,");
    assert!(folder.join("r.html").exists());
}

#[test]
fn a_failure_has_a_status_and_a_reason() {
    let folder = with_diagram("failures", "x:xor > j:and; x > a > j");
    assert_has(
        run(&folder, "run d.bpmn", 1),
        "deadlocked with tokens at the parallel gateway (id j, line 4)",
    );
    assert_has(run(&folder, "check d.bpmn", 1), "100 of 100 trial cases have not finished");
    assert_has(run(&folder, "run none.bpmn", 1), "none.bpmn: cannot read it");
    assert_has(run(&folder, "run d.bpmn --log no/l.csv", 1), "a folder that exists");
    assert_has(run(&folder, "run d.bpmn --cases 0", 2), "--cases");
    assert_has(run(&folder, "run d.bpmn --start tomorrow", 2), "is no date");
}

#[test]
fn no_input_is_written_over() {
    let folder = with_diagram("inputs", "a");
    assert_has(run(&folder, "init d.bpmn", 0), "wrote d.toml");
    assert_has(
        run(&folder, "check d.bpmn --scenario d.toml", 0),
        "all 100 trial cases have finished",
    );
    let inputs = || ["d.bpmn", "d.toml"].map(|name| fs::read(folder.join(name)).unwrap());
    let before = inputs();
    assert_has(run(&folder, "init d.bpmn", 1), "exists");
    assert_has(run(&folder, "init d.bpmn --out d.bpmn", 1), "exists");
    let mut outputs =
        vec!["--log ./d.bpmn", "--report ../inputs/d.toml", "--log x --report ../inputs/x"];
    if cfg!(unix) {
        fs::hard_link(folder.join("d.bpmn"), folder.join("link")).unwrap();
        outputs.push("--log link");
    }
    for output in outputs {
        assert_has(
            run(&folder, &format!("run d.bpmn --scenario d.toml {output}"), 1),
            "written over",
        );
    }
    assert_eq!(inputs(), before);
}

#[test]
fn watch_runs_again_after_each_save_and_outlives_a_broken_one() {
    let folder = with_diagram("watch", "a");
    let (reader, writer) = std::io::pipe().unwrap();
    let mut command = program(&folder, "run d.bpmn --cases 1 --watch");
    let mut child = command
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    let sees = |part: &str| {
        std::iter::from_fn(|| lines.recv_timeout(Duration::from_secs(60)).ok())
            .any(|line| line.contains(part))
    };
    let save = |text: &str| {
        fs::write(folder.join("new"), text)
            .and_then(|()| fs::rename(folder.join("new"), folder.join("d.bpmn")))
            .is_ok()
    };
    let seen = [
        sees("mean_cycle_s=60.0"),
        save("<definitions>") && sees("error: d.bpmn"),
        save(&bpmn("a > b")) && sees("mean_cycle_s=120.0"),
    ];
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(seen, [true; 3]);
}

//! The peak memory of the largest models, each measured in a process of its own.

use std::process::Command;

use super::{Case, case, hold, report, routines};

const CHILD: &str = "DEVS_BENCH_MEMORY";

/// Each with its target in MB.
pub const CASES: [(Case, f64); 2] = [
    (case("hold-1m/memory", || hold::run::<false>(hold::MILLION)), 130.0),
    (case("routines/hold-1m/memory", || routines::hold(routines::MILLION)), 300.0),
];

/// In the child process, runs the model, prints the figure and exits. Call it first in `main`.
pub fn serve() {
    let wanted = std::env::var(CHILD).unwrap_or_default();
    let Some((Case { name, run }, target)) =
        CASES.into_iter().find(|(case, _)| case.name == wanted)
    else {
        return;
    };
    run();
    match peak_megabytes() {
        Some(peak) => println!("\n{name}: {peak:.0} MB at peak (target: {target} MB)"),
        None => println!("\n{name}: not measured, as there is no /proc"),
    }
    std::process::exit(0);
}

pub fn print() {
    for (case, _) in CASES.iter().filter(|(case, _)| report::selected(case.name)) {
        let child = Command::new(std::env::current_exe().unwrap()).env(CHILD, case.name).status();
        assert!(child.unwrap().success());
    }
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

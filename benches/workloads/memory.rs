//! The peak memory of the largest hold model, measured in a process of its own.

use std::process::Command;

use super::{hold, report};

pub const NAME: &str = "hold-1m/memory";
const CHILD: &str = "DEVS_BENCH_MEMORY";
const TARGET_MB: f64 = 130.0;

/// In the child process, runs the model, prints the figure and exits. Call it first in `main`.
pub fn serve() {
    if std::env::var_os(CHILD).is_none() {
        return;
    }
    hold::run::<false>(hold::MILLION);
    match peak_megabytes() {
        Some(peak) => println!("\nhold-1m/memory: {peak:.0} MB at peak (target: {TARGET_MB} MB)"),
        None => println!("\nhold-1m/memory: not measured, as there is no /proc"),
    }
    std::process::exit(0);
}

pub fn print() {
    if report::selected(NAME) {
        let child = Command::new(std::env::current_exe().unwrap()).env(CHILD, "1").status();
        assert!(child.unwrap().success());
    }
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

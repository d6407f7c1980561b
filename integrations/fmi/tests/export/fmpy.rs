//! Runs the Python tests in this folder.

use std::process::Command;

use crate::UNITS;

fn passes(module: &str) {
    let output = Command::new(std::env::var_os("FMPY_PYTHON").unwrap_or("python3".into()))
        .args(["-B", "-m", "unittest", module])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/export"))
        .env("UNITS", &*UNITS)
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !report.contains("Ran 0 "), "{}: {report}", output.status);
}

#[test]
fn description() {
    passes("description");
}

#[test]
fn running() {
    passes("running");
}

#[test]
fn states() {
    passes("states");
}

#[test]
fn refusals() {
    passes("refusals");
}

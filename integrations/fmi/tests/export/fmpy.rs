//! Runs the Python tests in this folder. `FMPY_PYTHON` names a Python that has FMPy.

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
#[ignore = "needs FMPy"]
fn description() {
    passes("description");
}

#[test]
#[ignore = "needs FMPy"]
fn running() {
    passes("running");
}

#[test]
#[ignore = "needs FMPy"]
fn states() {
    passes("states");
}

#[test]
#[ignore = "needs FMPy"]
fn refusals() {
    passes("refusals");
}

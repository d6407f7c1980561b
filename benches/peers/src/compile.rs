//! The CPU time to compile a user's crate, against this checkout and perhaps another.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::generated;
use crate::workloads::report;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

const CHECK: &[&str] = &["check"];
const RELEASE: &[&str] = &["build", "--release"];

/// The name, the crate's `main.rs` and cargo's arguments.
type Case = (&'static str, fn() -> String, &'static [&'static str]);

const CASES: [Case; 8] = [
    ("compile/coupled-check", generated::coupled, CHECK),
    ("compile/coupled-release", generated::coupled, RELEASE),
    ("compile/network-check", generated::network, CHECK),
    ("compile/network-release", generated::network, RELEASE),
    ("compile/deep-5-types-check", || generated::deep(5), CHECK),
    ("compile/deep-5-types-release", || generated::deep(5), RELEASE),
    ("compile/deep-200-types-check", || generated::deep(200), CHECK),
    ("compile/deep-200-types-release", || generated::deep(200), RELEASE),
];

pub fn names() -> [&'static str; CASES.len()] {
    CASES.map(|(name, ..)| name)
}

/// `against` is the top folder of another checkout.
pub fn print(against: Option<&Path>) -> Result<(), Box<dyn Error>> {
    if !names().into_iter().any(report::selected) {
        return Ok(());
    }
    println!("\n| case | CPU seconds | the other checkout | ratio |\n|---|--:|--:|--:|");
    for case in CASES.into_iter().filter(|case| report::selected(case.0)) {
        let other = against.map(|checkout| measure(case, checkout)).transpose()?;
        let ours = measure(case, &Path::new(PACKAGE).join("../.."))?;
        let beside = other.map_or("|".into(), |other| format!("{other:.1} | {:.2}", ours / other));
        println!("| {} | {ours:.1} | {beside} |", case.0);
    }
    Ok(())
}

fn measure((_, source, arguments): Case, checkout: &Path) -> Result<f64, Box<dyn Error>> {
    let runtime = checkout.join("devs-runtime");
    let runtime =
        runtime.canonicalize().map_err(|error| format!("{}: {error}", runtime.display()))?;
    let root = &Path::new(PACKAGE).join("target/compile");
    let manifest = format!(
        "[package]\nname = \"generated\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\ndevs-runtime = {{ path = {runtime:?} }}\n"
    );
    fs::create_dir_all(root.join("src"))?;
    fs::write(root.join("Cargo.toml"), manifest)?;
    fs::copy(Path::new(PACKAGE).join("Cargo.lock"), root.join("Cargo.lock"))?;

    // The dependencies are built first, so that the time is that of the user's crate alone.
    fs::write(root.join("src/main.rs"), "fn main() {}")?;
    cargo(root, arguments)?;
    fs::write(root.join("src/main.rs"), source())?;
    let cpu_seconds = || children_cpu_seconds().ok_or("CPU time cannot be read without /proc");
    let before = cpu_seconds()?;
    cargo(root, arguments)?;
    let seconds = cpu_seconds()? - before;
    if arguments == RELEASE {
        cargo(root, &["run", "--release"])?;
    }
    Ok(seconds)
}

fn cargo(root: &Path, arguments: &[&str]) -> Result<(), Box<dyn Error>> {
    let status = Command::new(env!("CARGO"))
        .args(arguments)
        .arg("--quiet")
        .current_dir(root)
        .env("CARGO_TARGET_DIR", root.join("target"))
        .env("CARGO_INCREMENTAL", "0")
        .status()?;
    if !status.success() {
        return Err(format!("`cargo {}` failed in {}", arguments.join(" "), root.display()).into());
    }
    Ok(())
}

/// The user and system time of the finished child processes, where there is a /proc.
fn children_cpu_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    Some(ticks.map(|ticks| ticks.parse::<f64>().ok()).sum::<Option<f64>>()? / 100.0)
}

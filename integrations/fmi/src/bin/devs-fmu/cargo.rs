//! Has cargo build a crate as a shared library.

use std::env::{self, consts::DLL_EXTENSION};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::Arguments;

/// The part of cargo's message about a target that it has built.
#[derive(Deserialize)]
struct Artifact {
    target: Target,
    filenames: Vec<PathBuf>,
}

#[derive(Deserialize)]
struct Target {
    crate_types: Vec<String>,
}

/// Builds the library, and tells where it is. Cargo's own messages go to the standard error.
pub fn build(
    Arguments { path, example, profile, cargo, .. }: &Arguments,
) -> Result<PathBuf, String> {
    let manifest = if path.is_dir() { path.join("Cargo.toml") } else { path.clone() };
    let found = std::path::absolute(&manifest).ok().filter(|manifest| manifest.is_file());
    let manifest = found.ok_or(format!("there is no {}", manifest.display()))?;
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(["rustc", "--crate-type", "cdylib", "--profile", profile]);
    command.args(["--message-format", "json-render-diagnostics", "--manifest-path"]).arg(&manifest);
    match example {
        Some(name) => command.args(["--example", name]),
        None => command.arg("--lib"),
    };
    let output = command.args(cargo).stderr(Stdio::inherit()).output();
    let output = output.map_err(|error| format!("cannot run cargo: {error}"))?;
    if !output.status.success() {
        return Err(format!("cargo could not build {}", manifest.display()));
    }
    // What was asked for is built after all that it depends on.
    String::from_utf8_lossy(&output.stdout)
        .lines()
        .rev()
        .filter_map(|line| serde_json::from_str::<Artifact>(line).ok())
        .filter(|artifact| artifact.target.crate_types.iter().any(|kind| kind == "cdylib"))
        .flat_map(|artifact| artifact.filenames)
        .find(|file| file.extension().is_some_and(|extension| extension == DLL_EXTENSION))
        .ok_or_else(|| "cargo built no shared library for this platform".into())
}

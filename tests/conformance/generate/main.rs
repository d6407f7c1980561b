//! Turns the conformance vectors into tests. See `tests/vectors/README.md`.
//!
//! A fault in the vectors becomes a failing test, so that it never stops the other tests from building.

#[path = "../../support/multi_vectors.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod multi_vectors;
mod pdevs;
#[path = "../../support/tree.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod tree;
#[path = "../../support/vectors.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod vectors;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FILES: [&str; 3] = ["pdevs.jsonl", "multipdevs.jsonl", "processes.jsonl"];

/// Makes the body of a test module from one line of a file, which the body can read as `CASE`.
type Generator = fn(&str) -> Result<String, String>;

/// The file written to `OUT_DIR`, the file of vectors that it is made from, and how.
const SUITES: &[(&str, &str, Generator)] = &[
    ("pdevs.rs", FILES[0], pdevs::generate),
    ("multipdevs.rs", FILES[1], multipdevs),
    ("processes.rs", FILES[2], processes),
];

fn main() -> io::Result<()> {
    let directory = |name| PathBuf::from(env::var_os(name).expect("cargo sets it"));
    let chosen = env::var_os("DEVS_VECTORS").filter(|folder| !folder.is_empty());
    let mut top = directory("CARGO_MANIFEST_DIR");
    top.pop();
    let folder = top.join(chosen.unwrap_or("tests/vectors".into()));
    println!("cargo::rerun-if-env-changed=DEVS_VECTORS");
    println!("cargo::rerun-if-changed={}", folder.display());
    for &(output, file, generate) in SUITES {
        let code = suite(&folder, file, generate).unwrap_or_else(|problem| {
            format!("#[test] fn vectors_are_readable() {{ panic!(\"{{}}\", {problem:?}); }}")
        });
        fs::write(directory("OUT_DIR").join(output), code)?;
    }
    Ok(())
}

/// One type serves every multiPDEVS case, since its influences are data.
fn multipdevs(line: &str) -> Result<String, String> {
    multi_vectors::Case::parse(line)?;
    Ok("#[test] fn multicomponent() { super::check(CASE); }\n".into())
}

/// The test reads the program.
fn processes(line: &str) -> Result<String, String> {
    serde_json::from_str::<serde_json::Value>(line).map_err(|error| error.to_string())?;
    Ok("#[test] fn routines() { super::check(CASE); }\n".into())
}

/// One module for each case of a file.
fn suite(folder: &Path, file: &str, generate: Generator) -> Result<String, String> {
    let path = folder.join(file);
    if !FILES.iter().any(|file| folder.join(file).exists()) {
        return Err(format!("found none of {} in {}", FILES.join(", "), folder.display()));
    }
    if !path.exists() {
        return Ok(format!("#[test] #[ignore = \"the folder has no {file}\"] fn absent() {{}}"));
    }
    let text = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let mut code = String::new();
    for (number, line) in vectors::lines(&text) {
        let body =
            generate(line).map_err(|problem| format!("{}:{number}: {problem}", path.display()))?;
        code += &format!("mod line_{number:03} {{\nconst CASE: &str = {line:?};\n{body}}}\n");
    }
    if code.is_empty() {
        return Err(format!("{} holds no case", path.display()));
    }
    Ok(code)
}

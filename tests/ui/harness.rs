//! Mistakes that must fail to compile, each with one message.
//!
//! A case is `tests/ui/<folder>/<name>.rs`, and its message is in `<name>.stderr`; record that with
//! `TRYBUILD=overwrite cargo test -p ui-tests`. A comment `// Mended: <code>` gives the code that
//! replaces the line below it. That makes the case's twin, which must compile.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The compiler that recorded the messages.
const RECORDED_BY: &str = "rustc 1.95.";

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn cases() -> Vec<PathBuf> {
    let folders = entries(Path::new(".")).filter(|path| path.is_dir());
    let folders = folders.map(|path| path.strip_prefix(".").unwrap().to_owned());
    let files = folders.flat_map(|folder| entries(&folder));
    let mut cases: Vec<_> = files.filter(|path| path.extension() == Some("rs".as_ref())).collect();
    assert!(!cases.is_empty());
    cases.sort();
    cases
}

fn recorded(case: &Path) -> String {
    fs::read_to_string(case.with_extension("stderr")).unwrap_or_default()
}

fn twin(case: &Path) -> String {
    let source = fs::read_to_string(case).unwrap();
    assert!(source.contains("// Mended:"), "{} has no `// Mended:` line", case.display());
    let (mut lines, mut twin) = (source.lines(), Vec::new());
    while let Some(line) = lines.next() {
        let mended = line.trim_start().strip_prefix("// Mended:");
        if mended.is_some() {
            lines.next();
        }
        twin.push(mended.unwrap_or(line));
    }
    twin.join("\n")
}

#[test]
fn each_mistake_gives_its_one_message() {
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let version = Command::new(rustc).arg("--version").output().unwrap().stdout;
    let suite = trybuild::TestCases::new();
    for case in cases() {
        // An error with a code is worded, at least in part, by the compiler.
        if version.starts_with(RECORDED_BY.as_bytes()) || !recorded(&case).contains("error[E") {
            suite.compile_fail(case);
        }
    }
    drop(suite);
    for case in cases() {
        let is_message = |line: &&str| line.starts_with("error") || line.starts_with("warning");
        let messages = recorded(&case).lines().filter(is_message).count();
        assert_eq!(messages, 1, "the messages of {}", case.display());
    }
}

#[test]
fn each_twin_compiles() {
    let mut program = String::from("#![allow(unused)]\nfn main() {}\n");
    for case in cases() {
        let name = case.to_string_lossy().replace(|c: char| !c.is_alphanumeric(), "_");
        program += &format!("mod {name} {{\n{}\n}}\n", twin(&case));
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("twins.rs");
    fs::write(&path, program).unwrap();
    trybuild::TestCases::new().pass(path);
}

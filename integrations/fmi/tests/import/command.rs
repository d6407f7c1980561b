//! The example `run`, as a program.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use super::*;

/// Cargo builds no example for `cargo test --test import`, and would leave an old one in place.
static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let (profile, folder) =
        if cfg!(debug_assertions) { ("dev", "debug") } else { ("release", "release") };
    let target = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).with_file_name("");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
    cargo.args(["build", "--example", "run", "--profile", profile, "--target-dir"]).arg(&target);
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    target.join(folder).join("examples/run")
});

/// What it prints on each stream. It must leave nothing in its temporary folder.
pub(super) fn run(package: Package, arguments: &str) -> Result<(String, String), String> {
    let file = package.pack();
    // The unit of FMI 2 gets this name in a URI.
    let temporary = tempfile::TempDir::with_prefix("50% für ").unwrap();
    let mut command = Command::new(&*PROGRAM);
    let output = command.arg(&file).args(arguments.split(' ').filter(|word| !word.is_empty()));
    let output = output.env("TMPDIR", temporary.path()).output().unwrap();
    assert_eq!(std::fs::read_dir(&temporary).unwrap().count(), 0);
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    if output.status.success() { Ok((out, err)) } else { Err(out + &err) }
}

#[test]
fn it_prints_each_output() -> Checked {
    let arguments = "--until 2.25 --step 0.5 --set real_in=-2 --set gain=3 --set integral=0.5 \
                     --set boolean_in=true --set string_in=a=b --set mode_in=fast --set integer_in=-4";
    let expected = "integral=-7.0\nresource=42.5\ntolerance=1e-5\nsteps=3\nreal_out=-2.0\n\
                    integer_out=-4\nboolean_out=true\nstring_out=a=b\nmode_out=7\n";
    assert_eq!(run(probe(2), arguments)?, (expected.into(), String::new()));
    let more = format!("{arguments} --set vector_in=[1,2,3e300] --set n=3 --set binary_in=00fF");
    let (out, _) = run(probe(3), &more)?;
    assert!(
        out.starts_with(expected) && out.ends_with("binary_out=00ff\nvector_out=1.0 2.0 3e300\n"),
        "{out}"
    );
    Ok(())
}

#[test]
fn the_times_default_to_those_of_the_unit() -> Checked {
    assert!(run(probe(3), "")?.0.contains("steps=500\n"));
    assert!(run(probe(3), "--until 1")?.0.contains("steps=0\n"));
    assert_refused(run(probe(3), "--until -1"), "not before the start at 1");
    let (out, _) = run(Package::new("room", 2, &[]), "")?;
    let celsius: f64 = out.trim().trim_start_matches("temperature=").parse()?;
    assert!((celsius - (5.0 + 10.0 * (-2.0f64).exp())).abs() < 1e-12);
    Ok(())
}

#[test]
fn it_says_why_a_run_fell_short() -> Checked {
    let (out, err) = run(fixed_step(3), "--until 3.5 --step 1 --set real_in=1")?;
    assert!(out.starts_with("integral=2.0\n") && err.contains("its values at 3."), "{out}{err}");
    let (out, err) = run(probe(2), "--step 1 --set real_in=1 --set end_at=1.5")?;
    assert!(out.starts_with("integral=0.5\n"), "{out}");
    assert_eq!(err, "log: the tank is full at 1.5\nThe unit asked to end at 1.5.\n");
    assert_refused(run(probe(3), "--set fail_at=2"), "the valve is stuck");
    assert_refused(run(probe(3), "--set gain"), "name=value");
    Ok(())
}

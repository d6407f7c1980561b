//! The time to compile a user's crate of 200 atomics in 40 nested `coupled!` types.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::workloads::report;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");
const LEVELS: usize = 40;
const PER_LEVEL: usize = 5;
const ATOMICS: usize = LEVELS * PER_LEVEL;

const CHECK: &[&str] = &["check"];
const RELEASE: &[&str] = &["build", "--release"];

/// The name, the number of atomic types, cargo's arguments and the target in seconds.
const CASES: [(&str, usize, &[&str], f64); 4] = [
    ("compile/check-5-types", PER_LEVEL, CHECK, 2.0),
    ("compile/check-200-types", ATOMICS, CHECK, 2.0),
    ("compile/release-5-types", PER_LEVEL, RELEASE, 15.0),
    ("compile/release-200-types", ATOMICS, RELEASE, 15.0),
];

pub fn names() -> [&'static str; CASES.len()] {
    CASES.map(|(name, ..)| name)
}

pub fn print() -> Result<(), Box<dyn Error>> {
    if !names().into_iter().any(report::selected) {
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let (root, main) = (folder.path(), folder.path().join("src/main.rs"));
    let runtime = Path::new(PACKAGE).join("../../devs-runtime");
    let manifest = format!(
        "[package]\nname = \"nested\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\ndevs-runtime = {{ path = {runtime:?} }}\n"
    );
    fs::create_dir(root.join("src"))?;
    fs::write(root.join("Cargo.toml"), manifest)?;
    fs::copy(Path::new(PACKAGE).join("Cargo.lock"), root.join("Cargo.lock"))?;

    println!("\n| case | seconds | CPU seconds | target |\n|---|--:|--:|---|");
    for (name, types, arguments, most) in CASES.into_iter().filter(|case| report::selected(case.0))
    {
        // The dependencies are built first, so that the time is that of the user's crate alone.
        fs::write(&main, "fn main() {}")?;
        cargo(root, arguments)?;
        fs::write(&main, source(types))?;
        let (start, before) = (Instant::now(), children_cpu_seconds());
        cargo(root, arguments)?;
        let seconds = start.elapsed().as_secs_f64();
        let cpu =
            children_cpu_seconds().zip(before).map(|(now, then)| format!("{:.1}", now - then));
        if arguments == RELEASE {
            cargo(root, &["run", "--release"])?;
        }
        let verdict = if seconds <= most { "met" } else { "missed" };
        println!("| {name} | {seconds:.1} | {} | {most}: {verdict} |", cpu.unwrap_or_default());
    }
    Ok(())
}

fn cargo(root: &Path, arguments: &[&str]) -> Result<(), Box<dyn Error>> {
    let status = Command::new(env!("CARGO"))
        .args(arguments)
        .arg("--quiet")
        .current_dir(root)
        .env("CARGO_TARGET_DIR", Path::new(PACKAGE).join("target/nested"))
        .env("CARGO_INCREMENTAL", "0")
        .status()?;
    if !status.success() {
        return Err(format!("`cargo {}` failed on the generated crate", arguments.join(" ")).into());
    }
    Ok(())
}

/// The user and system time of the finished child processes, where there is a /proc.
fn children_cpu_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    Some(ticks.map(|ticks| ticks.parse::<f64>().ok()).sum::<Option<f64>>()? / 100.0)
}

/// One chain through every level. Each atomic adds its type's number, and `main` checks the sum.
fn source(types: usize) -> String {
    let mut source = String::from("use devs_runtime::prelude::*;\n");
    for number in 0..types {
        source += &format!(
            "#[atomic(inputs(inp: u64), outputs(out: u64))]
            #[derive(Default)]
            struct Stage{number} {{ busy: bool, value: u64 }}
            impl Atomic for Stage{number} {{
                fn time_advance(&self) -> f64 {{ if self.busy {{ 1.0 }} else {{ f64::INFINITY }} }}
                fn output(&self, _: &Context, out: &mut Self::Output) {{ out.out.push(self.value); }}
                fn internal(&mut self, _: &mut Context) {{ self.busy = false; }}
                fn external(&mut self, _: &mut Context, input: &Self::Input) {{
                    self.busy = true;
                    self.value = input.inp[0] + {number};
                }}
            }}\n"
        );
    }
    for level in 0..LEVELS {
        let inner = level.checked_sub(1).map(|inner| ("inner".into(), format!("Level{inner}")));
        let stages = (0..PER_LEVEL)
            .map(|at| (format!("stage{at}"), format!("Stage{}", (level * PER_LEVEL + at) % types)));
        let (mut fields, mut couplings) = (String::new(), String::from("self.inp"));
        for (name, kind) in inner.into_iter().chain(stages) {
            fields += &format!("{name}: {kind}, ");
            couplings += &format!(" -> {name}.inp; {name}.out");
        }
        source += &format!(
            "coupled! {{
                #[derive(Default)]
                struct Level{level} {{ {fields} }}
                inputs {{ inp: u64 }}
                outputs {{ out: u64 }}
                couplings {{ {couplings} -> self.out; }}
            }}\n"
        );
    }
    let (top, last) = (LEVELS - 1, PER_LEVEL - 1);
    let sum: usize = (0..ATOMICS).map(|atomic| atomic % types).sum();
    source += &format!(
        "fn main() {{
            let mut sim = Simulation::new(Level{top}::default()).unwrap();
            sim.inject(0.0, |input| input.inp.push(0)).unwrap();
            sim.run_until(f64::INFINITY).unwrap();
            assert_eq!(sim.model().stage{last}.value, {sum});
        }}\n"
    );
    source
}

//! The DEVStone benchmark (Glinsky and Wainer 2005), with no busy work.
//!
//! ```text
//!  in1 ──┬──▶ [ the next level ] ──▶ out1
//!        ├──▶ [ relay ] ─┐
//!        └──▶ [ relay ] ◀┘   (HI and HO chain them)
//! ```
//!
//! It shows networks built by calls and nested to any depth.

mod model;

use std::error::Error;
use std::time::Instant;

use clap::Parser;
use devs_runtime::prelude::*;
use model::Kind;

/// The most atomic models and couplings that a run may ask for.
const LIMIT: u64 = 20_000_000;

/// Builds and runs one DEVStone model.
#[derive(Parser)]
struct Options {
    /// The shape of a level.
    #[arg(long, value_enum, ignore_case = true, default_value = "hi")]
    kind: Kind,
    /// The number of levels.
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    depth: u32,
    /// The number of children of a level, the next level included.
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    width: u32,
}

fn run(Options { kind, depth, width }: Options) -> Result<(), Box<dyn Error>> {
    let each = u64::from(width).pow(if kind == Kind::HoMod { 2 } else { 1 });
    if each * u64::from(depth - 1) > LIMIT {
        return Err(format!(
            "depth {depth} and width {width} need more than {LIMIT} parts; lower one"
        )
        .into());
    }
    let (depth, width) = (depth as usize, width as usize);

    let start = Instant::now();
    let mut sim = Simulation::builder(model::build(kind, depth, width)?)
        .leave_open("")
        .round_limit(u64::MAX)
        .build()?;
    let built = start.elapsed();
    model::seed(&mut sim)?;
    sim.run_until(f64::INFINITY)?;
    let ran = start.elapsed() - built;

    let (counts, atomics) = (sim.counts(), sim.model().models::<model::Relay>().count());
    let (internal, external) =
        (counts.internal + counts.confluent, counts.external + counts.confluent);
    println!("atomics={atomics} internal={internal} external={external}");
    println!("build={:.6}s run={:.6}s", built.as_secs_f64(), ran.as_secs_f64());
    match kind.transitions(depth, width) {
        expected if expected == internal && expected == external => Ok(()),
        expected => {
            Err(format!("the closed form gives {expected} transitions of each kind").into())
        }
    }
}

fn main() -> std::process::ExitCode {
    run(Options::parse()).map_or_else(
        |error| {
            eprintln!("error: {error}");
            1.into()
        },
        |()| 0.into(),
    )
}

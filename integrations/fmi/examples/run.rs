//! Runs a co-simulation unit, and prints the last value of each output as `name=value`.
//!
//! ```sh
//! cargo run --release --example run -- Room.fmu --until 3600 --step 60 --set heating=true
//! ```

use std::error::Error;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use devs_fmi::import::{Causality, Fmu};
use devs_runtime::network::NoPorts;
use devs_runtime::prelude::*;

/// Runs an FMI 2 or FMI 3 co-simulation unit, and prints the last value of each output.
///
/// A unit is native code: run only what you trust.
#[derive(Parser)]
#[command(name = "run", allow_negative_numbers = true)]
struct Arguments {
    /// The unit
    #[arg(value_name = "FILE.fmu")]
    file: PathBuf,
    /// The time to stop at [default: the unit's, or 1 after the start]
    #[arg(long, value_name = "T")]
    until: Option<f64>,
    /// The interval between steps [default: the unit's, or a 500th of the run]
    #[arg(long, value_name = "H")]
    step: Option<f64>,
    /// The value of a parameter, an input or an initial state; may be repeated
    #[arg(long, value_name = "name=value", value_parser = assignment)]
    set: Vec<(String, String)>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as name=value")?;
    Ok((name.trim().into(), value.into()))
}

fn run(arguments: Arguments) -> Result<(), Box<dyn Error>> {
    let fmu = Fmu::open(&arguments.file)?;
    let start = fmu.default_start_time().unwrap_or(0.0);
    let until = arguments.until.or(fmu.default_stop_time()).unwrap_or(start + 1.0);
    if !(until.is_finite() && until >= start) {
        return Err(format!("--until must be finite, and not before the start at {start}").into());
    }
    let span = if until > start { until - start } else { 1.0 };
    let step = arguments.step.or(fmu.default_step()).unwrap_or(span / 500.0);

    let mut unit = fmu.unit::<NoPorts>().step(step).stop_time(until);
    for (name, value) in &arguments.set {
        unit = unit.set_text(name, value);
    }
    let mut sim = Simulation::builder(unit.build()?).start_time(start).build()?;
    sim.run_until(until)?;

    let unit = sim.model();
    let reached = unit.time().unwrap_or(start);
    unit.log().iter().for_each(|line| eprintln!("log: {line}"));
    if unit.has_ended() {
        eprintln!("The unit asked to end at {reached}.");
    } else if reached < until && !fmu.can_vary_step() {
        eprintln!("The unit cannot shorten a step, so these are its values at {reached}.");
    }
    for variable in fmu.variables().iter().filter(|it| it.causality() == Causality::Output) {
        let name = variable.name();
        if variable.is_clocked() {
            eprintln!("`{name}` is left out: it is a clock, or depends on one.");
        } else {
            writeln!(std::io::stdout(), "{name}={}", unit.get_text(name)?)?;
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = run(Arguments::parse()) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

//! The import, on the units of the folder `units`. They refuse any call that FMI forbids.

#[path = "../../units/mod.rs"]
mod units;

mod archives;
mod command;
mod copies;
mod descriptions;
mod failures;
mod fmpy;
mod placement;
mod stepping;
mod variables;

use std::fmt::{Debug, Display};

use devs_fmi::import::{Fmu, Unit, UnitBuilder};
use devs_runtime::prelude::*;
use units::Package;

type Checked = Result<(), Box<dyn std::error::Error>>;

const VERSIONS: [u8; 2] = [2, 3];

/// The probe as an integrator.
#[interface(inputs(rate: f64), outputs(level: f64))]
struct Tank;

fn probe(version: u8) -> Package {
    Package::new("probe", version, &[])
}

fn open(package: Package) -> Fmu {
    Fmu::open(package.pack()).unwrap()
}

/// The same, for a unit that cannot vary its step.
fn fixed_step(version: u8) -> Package {
    Package::new("probe", version, &["FIXED_STEP"])
        .edit(r#"StepSize="true""#, r#"StepSize="false""#)
}

/// It fills at a rate of 1, and steps at whole times.
fn tank(fmu: &Fmu) -> UnitBuilder<Tank> {
    let unit = fmu.unit::<Tank>().step(1.0).set("real_in", 1.0);
    unit.input("real_in", |ports| &ports.rate).output("integral", |ports| &mut ports.level)
}

fn start(unit: UnitBuilder<Tank>) -> Simulation<Unit<Tank>> {
    Simulation::new(unit.build().unwrap()).unwrap()
}

/// The times and the values that the tank sends up to `end`.
fn levels(sim: &mut Simulation<Unit<Tank>>, end: f64) -> Vec<(f64, f64)> {
    let mut sent = Vec::new();
    sim.run_until_with(end, |now, out| sent.extend(out.level.iter().map(|&level| (now, level))))
        .unwrap();
    sent
}

#[track_caller]
fn assert_refused(result: Result<impl Debug, impl Display>, part: &str) {
    let text = result.map_err(|error| error.to_string()).unwrap_err();
    assert!(text.contains(part), "`{part}` is not in: {text}");
}

//! A snapshot has the options that change results.

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{Folder, NAMES, fixture};

/// Calls out its number at every whole time.
#[atomic(outputs(call: u8))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Caller {
    number: u8,
    seed: u64,
}

impl Atomic for Caller {
    fn start(&mut self, setup: &Setup<'_>) {
        self.seed = setup.seed();
    }
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.call.push(self.number);
    }
}

/// Keeps each bag that it gets.
#[atomic(inputs(call: u8))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Listener(Vec<Vec<u8>>);

impl Atomic for Listener {
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0.push(input.call.to_vec());
    }
}

coupled! {
    /// The model of the fixtures. Its names and fields must stay as they are.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Room { callers: Vec<Caller>, listener: Listener }
    couplings { callers[..].call -> listener.call; }
}

fn room() -> Room {
    let callers = (0..3).map(|number| Caller { number, seed: 0 }).collect();
    Room { callers, listener: Listener(Vec::new()) }
}

fn selecting() -> Simulation<Room> {
    let builder = Simulation::builder(room()).seed(u64::MAX).replication(3);
    builder.select(Select::priority(["callers[2]"])).build().unwrap()
}

/// In the middle of the first instant: only the caller with priority has called.
fn interrupted() -> Snapshot<Room> {
    let mut sim = selecting();
    sim.step().unwrap();
    sim.snapshot().unwrap()
}

fn check(snapshot: Snapshot<Room>) {
    let mut sim = Simulation::resume(snapshot).unwrap();
    sim.run_until(2.0).unwrap();
    assert_eq!(sim.model().listener.0, [[2], [0], [1], [2], [0], [1]]);
    // A new start draws its seeds from the options.
    sim.reset(room()).unwrap();
    assert_eq!(sim.model(), selecting().model());
    assert_ne!(sim.model(), Simulation::new(room()).unwrap().model());
}

#[test]
fn a_resumed_run_keeps_its_seed_replication_and_select() {
    check(interrupted());
    let folder = Folder::new("options");
    for name in NAMES {
        interrupted().save(folder.0.join(name)).unwrap();
        check(Snapshot::load(folder.0.join(name)).unwrap());
    }
}

#[test]
fn version_1_has_them() {
    for name in ["options-1.json", "options-1.devs"] {
        check(Snapshot::load(fixture(name)).unwrap());
    }
}

#[test]
fn a_restored_simulation_keeps_its_own() {
    let mut sim = Simulation::new(room()).unwrap();
    sim.restore(interrupted()).unwrap();
    sim.run_until(2.0).unwrap();
    assert_eq!(sim.model().listener.0, [&[2][..], &[0, 1], &[0, 1, 2]]);
}

#[test]
fn a_bad_option_is_refused_by_its_name() {
    let folder = Folder::new("bad-options");
    for (name, value) in [("seed", json!(-1)), ("select", json!("first")), ("sede", json!(1))] {
        let mut tree = serde_json::to_value(interrupted()).unwrap();
        tree["options"][name] = value;
        let file = folder.file("a.json", tree.to_string());
        let error = Snapshot::<Room>::load(file).unwrap_err().to_string();
        assert!(error.contains(&format!("options.{name}")), "{error}");
    }
}

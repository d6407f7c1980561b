//! Networks in files, with a structure that has changed.

use std::fs;

use devs_runtime::network::{Catalogue, Contents};
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::attributes::Sparse;
use crate::mutations::mutate;
use crate::{Folder, fixture};

const NAMES: [&str; 2] = ["network-1.json", "network-1.devs"];

#[interface(inputs(gift: u64))]
struct Farm;

#[interface(outputs(lanes[]: u64))]
struct Rack;

impl Contents for Farm {
    fn register(catalogue: &mut Catalogue) {
        catalogue.model::<Boss>("Boss").model::<Worker>("Worker").model::<Sum>("Sum");
        catalogue.network::<Rack>("Rack").map("widen", widen);
    }
}

fn widen(value: u8) -> u64 {
    u64::from(value) * 10
}

/// Sends 1 each unit of time. Its seed shows in its state.
#[atomic(outputs(one: u8, seed: u64))]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Worker(u64);

impl Atomic for Worker {
    fn start(&mut self, setup: &Setup<'_>) {
        self.0 = setup.seed();
    }
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.one.push(1);
        out.seed.push(self.0);
    }
}

#[atomic(inputs(add: u64, lanes[]: u64))]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Sum {
    total: u64,
    /// Depends on the seeds, on their lanes and on their order.
    hash: u64,
}

impl Atomic for Sum {
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.total = input.add.iter().fold(self.total, |total, &more| total.wrapping_add(more));
        for (lane, seed) in input.lanes.iter() {
            self.hash = (self.hash ^ seed ^ lane as u64).wrapping_mul(0x100_0000_01b3);
        }
    }
}

/// Every 2 units of time it adds a rack, and removes the one before the last.
#[atomic(outputs(change: Change<Farm>))]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Boss {
    racks: Vec<Handle<Network<Rack>>>,
    added: u8,
}

impl Atomic for Boss {
    fn time_advance(&self) -> f64 {
        2.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.change.push(Change::new(|farm: &mut Network<Farm>| {
            let (boss, sum) = (farm.find::<Boss>("boss")?, farm.find::<Sum>("sum")?);
            let added = farm.get(boss)?.added;
            let rack = farm.add(format!("rack_{}", added % 3), rack(added.into())?)?;
            farm.couple(rack.output(|p| p.lanes), sum.input(|p| p.lanes))?;
            let boss = farm.get_mut(boss)?;
            boss.added = added.wrapping_add(1);
            boss.racks.push(rack);
            let oldest = (boss.racks.len() > 2).then(|| boss.racks.remove(0));
            oldest.map_or(Ok(()), |rack| farm.remove(rack))
        }));
    }
}

fn rack(lane: usize) -> Result<Network<Rack>, NetworkError> {
    let mut rack = Network::<Rack>::new();
    let (worker, sum) = (rack.add("self", Worker::default())?, rack.uses::<Sum>("sum")?);
    rack.couple_map(worker.output(|p| p.one), sum.input(|p| p.add), widen)?;
    rack.couple(worker.output(|p| p.seed), rack.output(|p| p.lanes).lane(lane))?;
    Ok(rack)
}

fn at_9() -> Simulation<Network<Farm>> {
    let mut farm = Network::<Farm>::new();
    let boss = farm.add("boss", Boss::default()).unwrap();
    let sum = farm.add_shared("sum", Sum::default()).unwrap();
    farm.couple(boss.output(|p| p.change), farm.changes()).unwrap();
    farm.couple(farm.input(|p| p.gift), sum.input(|p| p.add)).unwrap();
    let mut sim = Simulation::builder(farm).seed(7).build().unwrap();
    sim.inject(11.5, |input| input.gift.push(3)).unwrap();
    sim.run_until(9.0).unwrap();
    sim
}

/// The snapshot, without the tags, which tell the networks of one process apart.
fn tree(sim: &Simulation<Network<Farm>>) -> Value {
    let mut tree = serde_json::to_value(sim.snapshot().unwrap()).unwrap();
    for part in tree["state"]["parts"].as_array_mut().unwrap() {
        part.pointer_mut("/is/network/level/tag").map(Value::take);
    }
    tree
}

#[test]
fn a_changed_structure_resumes_with_the_bits_of_the_unbroken_run() {
    let folder = Folder::new("network-unbroken");
    for name in NAMES {
        let (mut unbroken, file) = (at_9(), folder.0.join(name));
        unbroken.save(&file).unwrap();
        let mut resumed = Simulation::resume(Snapshot::load(file).unwrap()).unwrap();
        while unbroken.now() < 20.0 {
            assert_eq!(tree(&resumed), tree(&unbroken));
            assert_eq!(resumed.step().unwrap(), unbroken.step().unwrap());
        }
    }
}

/// The fixtures are never written again: every release must open them.
#[test]
fn version_1_resumes_to_the_closed_form() {
    for name in NAMES {
        let snapshot = Snapshot::<Network<Farm>>::load(fixture(name)).unwrap();
        let mut sim = Simulation::resume(snapshot).unwrap();
        sim.run_until(20.0).unwrap();
        // One worker at times 3 and 4, two from then on, and the gift.
        assert_eq!(sim.state::<Sum>("sum").unwrap().total, 10 * (2 + 2 * 16) + 3);
        assert_eq!(sim.model().names().collect::<Vec<_>>(), ["boss", "sum", "rack_2", "rack_0"]);
    }
}

#[test]
fn what_is_not_registered_is_not_saved() {
    let refusal = |farm: &Network<Farm>| serde_json::to_string(farm).unwrap_err().to_string();
    let mut farm = Network::<Farm>::new();
    let (worker, sum) =
        (farm.add("worker", Worker(0)).unwrap(), farm.add("sum", Sum::default()).unwrap());
    farm.couple_map(worker.output(|p| p.one), sum.input(|p| p.add), u64::from).unwrap();
    assert!(refusal(&farm).contains("translation of `worker.one -> sum.add` is not registered"));
    farm.add("annex", Network::<Farm>::new()).unwrap();
    assert!(
        refusal(&farm).contains("`annex` is a") && refusal(&farm).contains("Catalogue::network")
    );
}

#[atomic]
#[derive(Clone, Serialize, Deserialize)]
struct Store(Sparse);

impl Atomic for Store {
    fn time_advance(&self) -> f64 {
        f64::INFINITY
    }
}

#[interface]
struct Depot;

impl Contents for Depot {
    fn register(catalogue: &mut Catalogue) {
        catalogue.model::<Store>("Store");
    }
}

#[test]
fn a_member_that_would_not_load_is_not_saved() {
    let folder = Folder::new("member");
    for name in NAMES {
        let (file, mut depot) = (folder.file(name, "earlier"), Network::<Depot>::new());
        depot.add("store", Store(Sparse { jobs: vec![] })).unwrap();
        let error = Simulation::new(depot).unwrap().save(&file).unwrap_err().to_string();
        assert!(error.contains("in `store`") && error.contains("missing field `jobs`"), "{error}");
        assert_eq!(fs::read(file).unwrap(), b"earlier");
    }
}

#[test]
fn a_wrong_file_is_refused_with_the_place_and_the_cause() {
    let saved = serde_json::to_value(at_9().model()).unwrap();
    let coupling = |field| format!("/parts/2/is/network/level/couplings/0/{field}");
    for (pointer, value, expected) in [
        ("/parts/0/is/model".into(), json!({"Bos": {}}), "registered type `Bos`"),
        ("/parts/0/is/model".into(), json!({"Rack": {}}), "`Rack` is a network"),
        ("/parts/1/name".into(), json!("boss"), "already a child `boss`"),
        ("/parts/1/depth".into(), json!(1), "`sum` has depth 1"),
        ("/parts/1/slot".into(), json!(0), "slot 0 of `sum`"),
        ("/parts/1/serial".into(), json!(0), "serial 0 of `sum`"),
        ("/root/free_slots".into(), json!([0]), "`free_slots`"),
        ("/root/children_added".into(), json!(1), "`children_added`"),
        ("/root/couplings/1/to".into(), json!("changes()"), "a `u64` cannot go where"),
        ("/root/couplings/1/to".into(), json!("sum.lanes[..]"), "only all the lanes"),
        (coupling("map"), json!(null), "in `rack_2`: in `self.one -> sum.add`: a `u8` cannot go"),
        (coupling("map"), json!("wide"), "registered translation `wide`"),
        (coupling("to"), json!("sun.add"), "child `sun`"),
        (coupling("to"), json!("sum.ad"), "input `ad`"),
        (coupling("to"), json!("sum.add[1]"), "`add` has no lanes"),
        (coupling("to"), json!("sum.lanes[4294967295]"), "a lane below"),
    ] {
        let mut file = saved.clone();
        *file.pointer_mut(&pointer).unwrap() = value;
        let error = serde_json::from_value::<Network<Farm>>(file).unwrap_err().to_string();
        assert!(error.contains(expected), "{pointer}: {error}");
    }
}

#[test]
fn no_mutation_panics() {
    let (folder, seeds) = (Folder::new("network-mutations"), 600);
    for name in NAMES {
        let original = fs::read(fixture(name)).unwrap();
        let files = (0..seeds).map(|seed| folder.file(name, mutate(&original, seed)));
        let sims = files.filter_map(|file| {
            Simulation::<Network<Farm>>::resume(Snapshot::load(file).ok()?).ok()
        });
        let ran = sims.map(|mut sim| (0..8).all(|_| sim.step().is_ok())).filter(|&ran| ran).count();
        assert!(0 < ran && ran < seeds as usize, "{ran} ran");
    }
}

#[test]
fn depth_is_no_nesting_in_the_file() {
    let mut inner = rack(0).unwrap();
    for _ in 0..2000 {
        let mut outer = Network::new();
        outer.add("inner", inner).unwrap();
        inner = outer;
    }
    let mut farm = Network::<Farm>::new();
    farm.add("inner", inner).unwrap();
    let text = serde_json::to_string(&farm).unwrap();
    let loaded: Network<Farm> = serde_json::from_str(&text).unwrap();
    assert_eq!(loaded.models::<Worker>().count(), 1);
    assert_eq!(serde_json::to_string(&loaded).unwrap(), text);
}

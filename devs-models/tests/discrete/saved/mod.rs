//! Files that release 0.1.0 wrote. Every later release must read them, and save the same states.
//!
//! Each case has its state in mid-run as `NAME.json` and `NAME.devs`, the `Debug` text of that state
//! as `NAME.txt`, and its end as `NAME-end.devs`. They must never be written again.

mod circuit;
mod hybrid;
mod plant;
mod put_back;
mod stiff;
mod works;

use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};

use devs_runtime::SerdePorts;
use devs_runtime::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

fn fixture(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/discrete/fixtures").join(file)
}

/// Saves the simulation, and compares the bytes with the fixture of this name. JSON may differ only
/// in its version. The binary form of some values has changed, so that fixture is converted first.
#[track_caller]
fn assert_saves_as<M>(sim: &Simulation<M>, file: &str)
where
    M: Model<Input: SerdePorts> + Clone + Serialize + DeserializeOwned,
{
    let path = std::env::temp_dir().join(format!("parts-{}-{file}", std::process::id()));
    let expected = if file.ends_with(".json") {
        let text = fs::read_to_string(fixture(file)).unwrap();
        text.replacen("\"version\": 1,", "\"version\": 2,", 1).into_bytes()
    } else {
        Snapshot::<M>::load(fixture(file)).unwrap().save(&path).unwrap();
        fs::read(&path).unwrap()
    };
    sim.save(&path).unwrap();
    let same = fs::read(&path).unwrap() == expected;
    assert!(same, "{} differs from the fixture {file}", path.display());
    fs::remove_file(path).unwrap();
}

/// Without the names of types in `PhantomData`, which depend on the compiler.
fn debug_text(model: &impl Debug) -> String {
    let text = format!("{model:?}");
    let words = text.split(' ').filter(|word| !word.contains(['<', '>']));
    words.collect::<Vec<_>>().join(" ") + "\n"
}

/// `sim` has run from the start to the point at which the fixtures were saved.
fn check<M>(name: &str, mut sim: Simulation<M>, end: f64)
where
    M: Model<Input: SerdePorts> + Clone + Debug + Serialize + DeserializeOwned,
{
    let files = ["json", "devs"].map(|ending| format!("{name}.{ending}"));
    files.iter().for_each(|file| assert_saves_as(&sim, file));
    let (end, end_file) = (M::Time::from_f64(end), format!("{name}-end.devs"));
    sim.run_until(end).unwrap();
    assert_saves_as(&sim, &end_file);

    for file in &files {
        let mut resumed = Simulation::<M>::resume(Snapshot::load(fixture(file)).unwrap()).unwrap();
        assert_saves_as(&resumed, file);
        let text = fs::read_to_string(fixture(&format!("{name}.txt"))).unwrap();
        assert_eq!(debug_text(resumed.model()), text);
        resumed.run_until(end).unwrap();
        assert_saves_as(&resumed, &end_file);
    }
}

#[test]
fn the_discrete_parts_keep_their_files() {
    check("plant", plant::in_mid_run::<f64>().unwrap(), plant::END);
}

#[test]
fn the_discrete_parts_keep_their_files_in_ticks() {
    check("plant-ticks", plant::in_mid_run::<Ticks>().unwrap(), plant::END);
}

/// The `Debug` text of a circuit, without the fields that the release did not have.
fn released_fields(sim: &Simulation<circuit::Circuit>) -> String {
    let mut text = debug_text(sim.model()).replace(", history: None", "");
    text.drain(text.find(", allow_pile_up").unwrap()..text.find(" }, periodic").unwrap());
    text
}

/// A run no longer saves the bytes that the release did: a delay drops passing values, which changes
/// the counts, and a comparator remembers its crossings. The rest of the state is the same.
#[test]
fn the_continuous_blocks_keep_their_files() {
    let resume = |file| {
        let sim = Simulation::resume(Snapshot::load(fixture(file)).unwrap()).unwrap();
        assert_saves_as(&sim, file);
        sim
    };
    let end = resume("circuit-end.devs");
    for mut sim in [circuit::in_mid_run().unwrap(), resume("circuit.json"), resume("circuit.devs")]
    {
        assert_eq!(released_fields(&sim), fs::read_to_string(fixture("circuit.txt")).unwrap());
        sim.run_until(circuit::END).unwrap();
        assert_eq!(released_fields(&sim), released_fields(&end));
    }
}

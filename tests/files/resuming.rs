//! A run goes on from a file as if it had never stopped.

use std::fs;

use devs_runtime::prelude::*;

use crate::model::{Plant, at_15, plant, random, text};
use crate::{Folder, NAMES, fixture};

/// The fixtures are never written again: every release must open them.
#[test]
fn version_1_resumes_to_the_closed_form() {
    for name in NAMES {
        let mut sim = Simulation::<Plant>::resume(Snapshot::load(fixture(name)).unwrap()).unwrap();
        assert_eq!((sim.now(), sim.model().log.total), (15.0, 15 / 2 + 15 / 4 + 15 / 7));
        sim.run_until(30.0).unwrap();
        let Plant { log, lines, yard, .. } = sim.model();
        assert_eq!(log.total, 30 / 2 + 30 / 4 + 30 / 7 + 98 + 1000);
        assert_eq!(lines[1].stages[0].seed, (0..30 / 7).fold(1, |seed, _| random(seed)));
        assert!(yard.plots.iter().all(|plot| plot.crop == 1 << (30 / 4)));
        // The even times, and 7 and 21.
        assert_eq!(sim.counts().rounds, 17);
        assert_eq!(log.bounds, [f64::NEG_INFINITY, f64::INFINITY]);
        assert_eq!((log.mean.to_bits(), &*log.label), (0xffc0_0001, "NaN"));
        assert_eq!(log.patience, [Ticks::new(7), Ticks::INFINITY]);
    }
}

#[test]
fn saved_at_15_and_run_to_30_it_has_the_bits_of_the_unbroken_run() {
    let folder = Folder::new("unbroken");
    for name in NAMES {
        let (mut unbroken, file) = (at_15(), folder.0.join(name));
        unbroken.snapshot().unwrap().save(&file).unwrap();
        // The content tells the format.
        let renamed = folder.file("renamed.json", fs::read(file).unwrap());
        let mut resumed = Simulation::new(plant()).unwrap();
        resumed.load(renamed).unwrap();
        while unbroken.now() < 30.0 {
            assert_eq!(text(&resumed), text(&unbroken));
            assert_eq!(resumed.step(), unbroken.step());
        }
    }
}

#[test]
fn json_is_a_tree_of_names_and_its_keys_may_be_in_any_order() {
    let tree = serde_json::to_value(at_15().snapshot().unwrap()).unwrap();
    let times = serde_json::json!({"last": 12.0, "next": 16.0});
    assert_eq!(tree["schedule"]["lines"][0]["stages"][1], times);
    assert_eq!(tree["schedule"]["last"]["next"], "inf");
    assert_eq!(tree["inputs"][0], serde_json::json!({"time": 20.0, "ports": {"rush_job": [98]}}));
    let sim = Simulation::resume(serde_json::from_value(tree).unwrap()).unwrap();
    assert_eq!(text(&sim), text(&at_15()));
}

#[test]
fn a_byte_order_mark_and_crlf_are_fine() {
    let json = fs::read_to_string(fixture(NAMES[0])).unwrap().replace('\n', "\r\n");
    let folder = Folder::new("windows");
    let snapshot = Snapshot::load(folder.file("a", format!("\u{feff}{json}"))).unwrap();
    assert_eq!(text(&Simulation::resume(snapshot).unwrap()), text(&at_15()));
}

#[test]
fn a_binary_file_ends_with_its_snapshot() {
    let (folder, whole) = (Folder::new("trailing"), fs::read(fixture(NAMES[1])).unwrap());
    // A whole value, the start of one, and the byte that MessagePack never uses.
    for extra in [0xc3, 0xcb, 0xc1] {
        let mut bytes = whole.clone();
        bytes.insert(whole.len() - 4, extra);
        crate::reseal(&mut bytes);
        let error = Snapshot::<Plant>::load(folder.file("longer", bytes)).unwrap_err();
        assert!(error.to_string().ends_with("there are bytes after the snapshot"), "{error}");
    }
}

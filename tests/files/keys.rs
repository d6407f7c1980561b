//! How the keys of maps are written, and that those of version 1 are still read.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use devs_runtime::prelude::*;
use serde_json::{Value, json};

use crate::attributes::Flat;
use crate::values::{Holder, copies};
use crate::{Folder, fixture};

#[test]
fn a_key_is_its_json_text_unless_it_is_a_plain_string() {
    let value = (
        BTreeMap::from([(Ticks::new(-5), 0), (Ticks::INFINITY, 1)]),
        BTreeMap::from([((1, "a".to_owned()), 2)]),
        BTreeMap::from([("1".to_owned(), 3), ("inf".into(), 4)]),
        BTreeMap::from([(None, 5), (Some(true), 6)]),
    );
    assert_eq!(copies("keys", value.clone()), [(); 3].map(|()| value.clone()));
    let tree = serde_json::to_value(Simulation::new(Holder { value }).unwrap().snapshot().unwrap());
    let expected = json!([
        {"-5": 0, "infinity": 1}, {"[1,\"a\"]": 2}, {"\"1\"": 3, "inf": 4}, {"null": 5, "true": 6}
    ]);
    assert_eq!(tree.unwrap()["state"]["value"], expected);
}

type Old = (
    Flat<BTreeMap<String, u8>>,
    BTreeMap<String, Ipv4Addr>,
    BTreeMap<u128, u8>,
    BTreeMap<Ticks, u8>,
);

/// The first release wrote the fixtures. It could not load the JSON one, for its last map.
#[test]
fn version_1_keeps_its_keys_and_its_compact_values() {
    let expected: Old = (
        Flat { id: 1, rest: [("1".into(), 2), ("true".into(), 3)].into() },
        [("\"a\"".into(), Ipv4Addr::new(10, 0, 0, 1))].into(),
        [(u128::MAX, 4)].into(),
        [(Ticks::new(5), 6)].into(),
    );
    let text = std::fs::read_to_string(fixture("keys-1.json")).unwrap();
    let mut sorted: Value = serde_json::from_str(&text).unwrap();
    sorted.sort_all_objects();
    let folder = Folder::new("old-keys");
    for file in
        [fixture("keys-1.json"), fixture("keys-1.devs"), folder.file("sorted", sorted.to_string())]
    {
        assert_eq!(Snapshot::<Holder<Old>>::load(file).unwrap().model().value, expected);
    }
    let direct: Snapshot<Holder<Old>> = serde_json::from_str(&text).unwrap();
    assert_eq!(direct.model().value, expected);
}

/// The fixtures are never written again. They were made from the specification, not by `save`.
#[test]
fn version_2_has_typed_keys_and_readable_values() {
    let expected: Old = (
        Flat { id: 1, rest: [("1".into(), 2), ("true".into(), 3)].into() },
        [("\"a\"".into(), Ipv4Addr::new(10, 0, 0, 1))].into(),
        [(u128::MAX, 4)].into(),
        [(Ticks::new(5), 6), (Ticks::INFINITY, 7)].into(),
    );
    for name in ["keys-2.json", "keys-2.devs"] {
        let sim =
            Simulation::<Holder<Old>>::resume(Snapshot::load(fixture(name)).unwrap()).unwrap();
        assert_eq!(sim.model().value, expected);
        assert_eq!((sim.now(), sim.next_event_time()), (Ticks::new(3), None));
    }
}

//! Awkward values come back as they were.

use std::collections::BTreeMap;

use devs_runtime::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::model::random;
use crate::{Folder, NAMES};

#[atomic(time = Ticks)]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Holder<T> {
    pub value: T,
}

impl<T> Atomic for Holder<T> {
    fn time_advance(&self) -> Ticks {
        Ticks::INFINITY
    }
}

/// The value of a passive model, after each kind of file and after `serde_json` alone.
pub fn copies<T: Clone + Serialize + DeserializeOwned>(test: &str, value: T) -> [T; 3] {
    let snapshot = Simulation::new(Holder { value }).unwrap().snapshot().unwrap();
    let folder = Folder::new(test);
    let [json, binary] = NAMES.map(|name| {
        snapshot.save(folder.0.join(name)).unwrap();
        Snapshot::load(folder.0.join(name)).unwrap()
    });
    let direct = serde_json::from_str(&serde_json::to_string(&snapshot).unwrap()).unwrap();
    [json, binary, direct].map(|copy: Snapshot<Holder<T>>| {
        let sim = Simulation::resume(copy).unwrap();
        assert_eq!(sim.next_event_time(), None);
        sim.into_model().value
    })
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Tagged {
    Pair { double: f64, single: f32 },
}

#[test]
fn floats_keep_their_bits_even_in_a_tagged_enum() {
    let odd = [
        (0x7ff0 << 48, 0xff80_0000),
        (0x7ff8 << 48, 0x7fc0_0000),
        (1 << 63, 0x15ae_43fd),
        (u64::MAX, 0x7f80_0001),
        (1, 1),
    ];
    let seeds = std::iter::successors(Some(1), |&seed| Some(random(seed))).take(2000);
    let bits: Vec<(u64, u32)> = seeds.map(|seed| (seed, (seed >> 20) as u32)).chain(odd).collect();
    let both = |&(double, single): &(u64, u32)| {
        let (double, single) = (f64::from_bits(double), f32::from_bits(single));
        ((double, single), Tagged::Pair { double, single })
    };
    for copy in copies("floats", bits.iter().map(both).collect::<Vec<_>>()) {
        assert_eq!(copy.len(), bits.len());
        for ((plain, Tagged::Pair { double, single }), bits) in copy.into_iter().zip(&bits) {
            assert_eq!((plain.0.to_bits(), plain.1.to_bits()), *bits);
            assert_eq!((double.to_bits(), single.to_bits()), *bits);
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Word {
    NaN,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Either {
    Number(f64),
    Text(String),
}

#[test]
fn strings_keys_and_variants_that_look_like_floats_stay_what_they_are() {
    let texts =
        ["NaN", "inf", "-inf", "'inf", "''NaN", "NaN:7fc00001", "'", "nan"].map(String::from);
    let value = (
        texts.clone().map(Either::Text),
        [f64::NAN, f64::INFINITY].map(Either::Number),
        BTreeMap::from(texts.map(|text| (text.clone(), text))),
        (Word::NaN, Some(f64::NAN), BTreeMap::from([(3, u128::MAX), (4, 1)]), i128::MIN),
    );
    for copy in copies("words", value.clone()) {
        assert_eq!(format!("{copy:?}"), format!("{value:?}"));
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Chain {
    End,
    Link(Box<Chain>),
}

#[test]
fn what_is_saved_can_be_loaded_however_deep() {
    let chain = |links| (0..links).fold(Chain::End, |chain, _| Chain::Link(Box::new(chain)));
    // The snapshot and the model are two levels.
    let most = devs_runtime::limits::NESTING - 2;
    assert_eq!(copies("deep", chain(most)), [(); 3].map(|()| chain(most)));
    let snapshot = Simulation::new(Holder { value: chain(most + 1) }).unwrap().snapshot().unwrap();
    assert!(serde_json::to_string(&snapshot).unwrap_err().to_string().contains("nested"));
}

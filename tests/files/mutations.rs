//! No change to a file makes loading, resuming or running panic, hang or take much memory.

use std::fs;

use devs_runtime::SimulationBuilder;
use devs_runtime::prelude::*;
use serde_json::Value;

use crate::model::{Plant, plant, random, text};
use crate::{Folder, NAMES, fixture, reseal};

const NUMBERS: [&str; 10] = [
    "0",
    "-1",
    "1e308",
    "1e-320",
    "\"NaN\"",
    "\"-inf\"",
    "4294967296",
    "4611686018427387904",
    "18446744073709551615",
    "[]",
];
/// The largest list, map, string and number of MessagePack, an infinity, and a NaN.
const MARKERS: [&[u8]; 6] = [
    b"\xdd\xff\xff\xff\xff",
    b"\xdf\xff\xff\xff\xff",
    b"\xdb\xff\xff\xff\xff",
    b"\xcf\xff\xff\xff\xff\xff\xff\xff\xff",
    b"\xcb\x7f\xf0\0\0\0\0\0\0",
    b"\xcb\xff\xff\0\0\0\0\0\0",
];

pub fn mutate(original: &[u8], seed: u64) -> Vec<u8> {
    let (mut bytes, mut seed) = (original.to_vec(), random(seed));
    let mut below = |bound: usize| {
        seed = random(seed);
        (seed >> 33) as usize % bound
    };
    let (at, binary) = (below(bytes.len()), bytes[0] == 0x89);
    match below(6) {
        0 => bytes[at] ^= 1 << below(8),
        1 => drop(bytes.drain(at..original.len().min(at + below(40)))),
        2 => drop(bytes.splice(at..at, [if binary { 0x91 } else { b'[' }; 5000])),
        3 if binary => bytes[at] = below(256) as u8,
        _ if binary => drop(bytes.splice(at..=at, MARKERS[below(MARKERS.len())].iter().copied())),
        _ => {
            let start = at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
            let len =
                bytes[start..].iter().take_while(|byte| b"0123456789.".contains(byte)).count();
            bytes.splice(start..start + len, NUMBERS[below(NUMBERS.len())].bytes());
        }
    }
    if binary {
        reseal(&mut bytes);
    }
    bytes
}

/// Runs each mutation that `start` accepts for a while.
fn survive(name: &str, start: impl Fn(&std::path::Path) -> Option<Simulation<Plant>>) {
    let (folder, original) = (Folder::new(name), fs::read(fixture(name)).unwrap());
    let (seeds, mut ran) = (500, 0);
    for seed in 0..seeds {
        let file = folder.file(name, mutate(&original, seed));
        let memory = allocation_counter::measure(|| {
            if let Some(mut sim) = start(&file) {
                ran += 1;
                if (0..12).all(|_| sim.step().is_ok()) {
                    assert!(serde_json::from_str::<Value>(&text(&sim)).is_ok());
                }
            }
        });
        assert!(memory.bytes_max < 16 << 20, "seed {seed} took {} bytes", memory.bytes_max);
    }
    assert!(0 < ran && ran < seeds, "{ran} ran");
}

#[test]
fn of_snapshots() {
    for name in NAMES {
        survive(name, |file| Simulation::resume(Snapshot::load(file).ok()?).ok());
    }
}

#[test]
fn of_scenarios() {
    for name in ["scenario.toml", "scenario.json"] {
        survive(name, |file| {
            SimulationBuilder::from(TotalState::new(plant()).with_scenario(file).ok()?).build().ok()
        });
    }
}

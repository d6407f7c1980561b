//! Saving and loading, which should take ten times as long for ten times the cells.

use std::time::Duration;

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Case, Ratio, case, ratio, timed};

pub const CASES: &[Case] = &[
    case("files/save-json-100k", || save(100, "json")),
    case("files/save-json-1m", || save(1000, "json")),
    case("files/load-json-100k", || load(100, "json")),
    case("files/load-json-1m", || load(1000, "json")),
    case("files/save-binary-100k", || save(100, "devs")),
    case("files/save-binary-1m", || save(1000, "devs")),
    case("files/load-binary-100k", || load(100, "devs")),
    case("files/load-binary-1m", || load(1000, "devs")),
];
pub const RATIOS: &[Ratio] = &[
    ratio("files/save-json-1m", "files/save-json-100k", LINEAR),
    ratio("files/load-json-1m", "files/load-json-100k", LINEAR),
    ratio("files/save-binary-1m", "files/save-binary-100k", LINEAR),
    ratio("files/load-binary-1m", "files/load-binary-100k", LINEAR),
];

/// Ten, with room for the caches.
const LINEAR: Option<f64> = Some(13.0);

#[atomic]
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Cell {
    period: f64,
}

impl Atomic for Cell {
    fn time_advance(&self) -> f64 {
        self.period
    }
}

coupled! {
    #[derive(PartialEq, Serialize, Deserialize)]
    pub struct Field { cells: Grid<Cell> }
}

/// The times to save and to load rows of 1,000 cells.
fn round_trip(rows: usize, extension: &str) -> (Duration, Duration) {
    let cells = Grid::from_fn([1000, rows], |[x, y]| Cell { period: 1.0 + (x * y) as f64 / 7.0 });
    let sim = Simulation::new(Field { cells }).unwrap();
    let file = std::env::temp_dir().join(format!("devs-bench-{}.{extension}", std::process::id()));
    let mut loaded = None;
    let save = timed(|| sim.save(&file).unwrap());
    let load = timed(|| loaded = Some(Snapshot::<Field>::load(&file).unwrap()));
    std::fs::remove_file(file).unwrap();
    assert!(loaded.unwrap().model() == sim.model());
    (save, load)
}

fn save(rows: usize, extension: &str) -> Duration {
    round_trip(rows, extension).0
}

fn load(rows: usize, extension: &str) -> Duration {
    round_trip(rows, extension).1
}

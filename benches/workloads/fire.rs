//! The fire example: a small fire on a large grid, and Table 2 of Foures et al. (2018).

#[path = "../../examples/fire/model/mod.rs"]
mod model;

use std::hint::black_box;
use std::time::Duration;

use devs_runtime::prelude::*;

use super::{Case, Ratio, case, ratio, timed};
use model::heat::{AMBIENT, Heat, STEP};
use model::{Fire, modular, proposing, reading};

pub const CASES: &[Case] = &[
    case("fire-25/modular", || table::<modular::ModularForest>(25, 387.397508)),
    case("fire-25/reading", || table::<reading::ReadingForest>(25, 387.397508)),
    case("fire-25/proposing", || table::<proposing::ProposingForest>(25, 387.397508)),
    case("fire-50/modular", || table::<modular::ModularForest>(50, 321.850018)),
    case("fire-50/reading", || table::<reading::ReadingForest>(50, 321.850018)),
    case("fire-50/proposing", || table::<proposing::ProposingForest>(50, 321.850018)),
    case("fire-200/reading", || small_fire::<reading::ReadingForest>(200)),
    case("fire-200/proposing", || small_fire::<proposing::ProposingForest>(200)),
    case("fire-2000/reading", || small_fire::<reading::ReadingForest>(2000)),
    case("fire-2000/proposing", || small_fire::<proposing::ProposingForest>(2000)),
];
pub const RATIOS: &[Ratio] = &[
    ratio("fire-2000/proposing", "fire-200/proposing", Some(2.0)),
    ratio("fire-2000/reading", "fire-200/reading", Some(2.0)),
    ratio("fire-25/proposing", "fire-25/modular", None),
    ratio("fire-50/proposing", "fire-50/modular", None),
    ratio("fire-25/reading", "fire-25/modular", None),
    ratio("fire-50/reading", "fire-50/modular", None),
];

fn burn<F: Fire>(size: usize, threshold: f64) -> (Duration, F) {
    let mut sim = Simulation::new(black_box(F::new(size, threshold))).unwrap();
    (timed(|| sim.run_until(STEP * 1200).unwrap()), sim.into_model())
}

fn table<F: Fire>(size: usize, mean_kelvin: f64) -> Duration {
    let (time, forest) = burn::<F>(size, 0.0);
    let found = forest.summary();
    assert!(found.ignited == 77 && (found.mean_kelvin - mean_kelvin).abs() < 1e-5, "{found}");
    time
}

/// The threshold keeps the warm cells well inside the grid, so they are the same at every size.
fn small_fire<F: Fire>(size: usize) -> Duration {
    const THRESHOLD: f64 = 0.1;
    fn warm(forest: &impl Fire) -> Vec<Heat> {
        forest.heats().filter(|heat| heat.kelvin != AMBIENT).collect()
    }
    let (time, forest) = burn::<F>(size, THRESHOLD);
    assert!(warm(&forest) == warm(&burn::<modular::ModularForest>(50, THRESHOLD).1));
    time
}

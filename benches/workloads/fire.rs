//! The fire example: Table 2 of Foures et al. (2018), a long fire, and a small one on a large grid.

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
    case("fire-101/plain", plain_long_fire),
    case("fire-101/modular", long_fire::<modular::ModularForest>),
    case("fire-101/reading", long_fire::<reading::ReadingForest>),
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
    ratio("fire-101/modular", "fire-101/plain", None),
    ratio("fire-101/reading", "fire-101/modular", None),
];

fn burn<F: Fire>(size: usize, steps: i64, threshold: f64) -> (Duration, F) {
    let mut sim = Simulation::new(black_box(F::new(size, threshold))).unwrap();
    (timed(|| sim.run_until(STEP * steps).unwrap()), sim.into_model())
}

fn table<F: Fire>(size: usize, mean_kelvin: f64) -> Duration {
    let (time, forest) = burn::<F>(size, 1200, 0.0);
    let found = forest.summary();
    assert!(found.ignited == 77 && (found.mean_kelvin - mean_kelvin).abs() < 1e-5, "{found}");
    time
}

const LONG_SIDE: usize = 101;
const LONG_STEPS: i64 = 3000;

/// With a threshold of 0, the warm patch grows until nearly every cell is active.
fn long_fire<F: Fire>() -> Duration {
    let (time, forest) = burn::<F>(LONG_SIDE, LONG_STEPS, 0.0);
    check_long_fire(&forest.heats().collect::<Vec<_>>());
    time
}

/// It steps every cell, warm or not.
fn plain_long_fire() -> Duration {
    const WIDTH: usize = LONG_SIDE + 2;
    let rows = || (1..=LONG_SIDE).map(|y| y * WIDTH + 1..(y + 1) * WIDTH - 1);
    let mut old: Vec<_> =
        (0..WIDTH * WIDTH).map(|i| Heat::initial(WIDTH, [i % WIDTH, i / WIDTH])).collect();
    let mut new = old.clone();
    let time = timed(|| {
        for _ in 0..LONG_STEPS {
            for row in rows() {
                for i in row {
                    let around = [i - WIDTH, i - 1, i + 1, i + WIDTH].map(|j| old[j].told);
                    new[i] = old[i].next(around.into_iter(), 0.0);
                }
            }
            std::mem::swap(&mut old, &mut new);
        }
    });
    check_long_fire(&rows().flatten().map(|i| old[i]).collect::<Vec<_>>());
    time
}

fn check_long_fire(heats: &[Heat]) {
    let ignited = heats.iter().filter(|heat| heat.is_ignited()).count();
    let mean = heats.iter().map(|heat| heat.kelvin).sum::<f64>() / heats.len() as f64;
    assert!(ignited == 277 && (mean - 315.423977).abs() < 1e-5, "{ignited} ignited, mean {mean}");
}

/// The threshold keeps the warm cells well inside the grid, so they are the same at every size.
fn small_fire<F: Fire>(size: usize) -> Duration {
    const THRESHOLD: f64 = 0.1;
    fn warm(forest: &impl Fire) -> Vec<Heat> {
        forest.heats().filter(|heat| heat.kelvin != AMBIENT).collect()
    }
    let (time, forest) = burn::<F>(size, 1200, THRESHOLD);
    assert!(warm(&forest) == warm(&burn::<modular::ModularForest>(50, 1200, THRESHOLD).1));
    time
}

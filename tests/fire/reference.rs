//! The three forms of the fire against a direct array implementation of its formula.

#[path = "../../examples/fire/model/mod.rs"]
mod model;

use devs_runtime::prelude::*;

use model::heat::{Heat, STEP};
use model::{Fire, modular, proposing, reading};

/// Size, steps, ignited cells, and the highest and mean temperatures.
const ROWS: [(usize, i64, usize, f64, f64); 5] = [
    (25, 150, 25, 1071.189820, 331.531445),
    (25, 400, 37, 1204.801345, 343.051542),
    (25, 1200, 77, 965.907110, 387.397508),
    (50, 1200, 77, 965.907110, 321.850018),
    (101, 3000, 277, 920.997639, 315.423977),
];

fn burn<F: Fire>(size: usize, steps: i64, threshold: f64) -> Simulation<F> {
    let mut sim = Simulation::new(F::new(size, threshold)).unwrap();
    sim.run_until(STEP * steps).unwrap();
    sim
}

fn gives_the_rows<F: Fire>() {
    for (size, steps, ignited, max, mean) in ROWS {
        let found = burn::<F>(size, steps, 0.0).model().summary();
        let error = (found.max_kelvin - max).abs() + (found.mean_kelvin - mean).abs();
        assert!(found.ignited == ignited && error < 1e-5, "size {size}, {steps} steps: {found}");
    }
}

#[test]
fn proposing_cells_give_the_reference_values() {
    gives_the_rows::<proposing::ProposingForest>();
}

#[test]
fn reading_cells_give_the_reference_values() {
    gives_the_rows::<reading::ReadingForest>();
}

#[test]
fn modular_cells_give_the_reference_values() {
    gives_the_rows::<modular::ModularForest>();
}

#[test]
fn the_forms_agree_at_any_threshold_and_at_the_edge() {
    fn heats<F: Fire>(size: usize, threshold: f64) -> Vec<Heat> {
        burn::<F>(size, 900, threshold).model().heats().collect()
    }
    for (size, threshold) in [(5, 0.0), (6, 0.5), (20, 0.01), (21, 30.0)] {
        let expected = heats::<proposing::ProposingForest>(size, threshold);
        assert_eq!(heats::<reading::ReadingForest>(size, threshold), expected);
        assert_eq!(heats::<modular::ModularForest>(size, threshold), expected);
    }
}

#[test]
fn cold_ground_makes_no_transitions() {
    fn check<F: Fire>() {
        let [small, large] = [40, 160].map(|size| burn::<F>(size, 400, 0.5).counts());
        assert_eq!(small, large);
    }
    check::<proposing::ProposingForest>();
    check::<reading::ReadingForest>();
    check::<modular::ModularForest>();
}

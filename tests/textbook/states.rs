//! Snapshots, forks and resets in mid-run. The textbook simulator's run is never broken.

use std::sync::Arc;

use devs_runtime::prelude::*;

use crate::dice::{Climate, Dice};
use crate::lockstep::{Pair, compare_with};
use crate::models::{League, Mixed, Small, Subject, TickCompany, TickSmall, TickUnion, Village};
use crate::runs::{floats, ticks};
use crate::society::Society;

/// Often swaps the simulation for a copy of it, made in one of several ways.
pub fn copy<T: Time, M: Subject<T>>(
    pair: &mut Pair<T, M>,
    dice: &mut Dice,
    climate: &Arc<Climate<T>>,
    size: usize,
) {
    let Pair { sim, label, .. } = pair;
    match dice.below(12) {
        0 => *sim = sim.fork().expect(label),
        1 => *sim = Simulation::resume(sim.snapshot().expect(label).clone()).expect(label),
        2 => {
            let snapshot = sim.snapshot().expect(label);
            sim.run_until(sim.now() + dice.pick(&climate.leads)).expect(label);
            sim.restore(snapshot).expect(label);
        }
        3 => {
            let snapshot = sim.snapshot().expect(label);
            sim.reset(M::draw(dice, climate, size / 2)).expect(label);
            sim.restore(snapshot).expect(label);
        }
        4 => drop(sim.fork().expect(label).step().expect(label)),
        _ => {}
    }
}

/// Now and then starts again: from the same model, or with other couplings, influences or lengths.
pub fn reset<T: Time, M: Subject<T>>(
    pair: &mut Pair<T, M>,
    dice: &mut Dice,
    climate: &Arc<Climate<T>>,
    size: usize,
) {
    if !dice.percent(10) {
        return;
    }
    pair.assert_same_diaries();
    if dice.percent(25) {
        let nowhere = TotalState::new(M::draw(dice, climate, size + 1)).elapsed("nowhere", T::ZERO);
        assert!(pair.sim.reset(nowhere).is_err() && pair.sim.step().is_err(), "{}", pair.label);
    }
    let model =
        match dice.pick(&[None, None, Some(size), Some(size), Some(size / 2), Some(size + 3)]) {
            None => pair.first.clone(),
            Some(size) => M::draw(dice, climate, size),
        };
    pair.reset(model, dice.pick(&climate.starts));
}

macro_rules! cases {
    ($($name:ident: $model:ty, $climate:ident, $sizes:expr, $seeds:expr;)*) => {$(
        mod $name {
            use super::*;

            #[test]
            fn a_copy_goes_on_as_the_unbroken_run() {
                compare_with::<_, $model>(&$climate(), &$sizes, $seeds, copy);
            }

            #[test]
            fn a_reset_equals_a_fresh_build() {
                compare_with::<_, $model>(&$climate(), &$sizes, $seeds, reset);
            }
        }
    )*};
}

cases! {
    static_leaves: Small, floats, [0], 0..40;
    static_leaves_in_ticks: TickSmall, ticks, [0], 0..40;
    nested_vectors: Mixed, floats, [0, 1, 4, 40], 0..5;
    nested_vectors_in_ticks: TickCompany, ticks, [1, 3, 20], 0..5;
    a_multicomponent: Village, floats, [1, 2, 4, 16, 17, 130], 0..5;
    a_multicomponent_in_ticks: Society<Ticks>, ticks, [2, 3, 15, 65], 0..5;
    nested_multicomponents: League, floats, [1, 3, 7], 0..5;
    nested_multicomponents_in_ticks: TickUnion, ticks, [0], 0..15;
}

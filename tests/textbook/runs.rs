//! Whole runs of static and nested models: transitions, bags in order, schedules, outputs and counts.

use devs_runtime::prelude::*;

use crate::dice::Climate;
use crate::lockstep::compare;
use crate::models::{
    Division, Eighteen, League, Mixed, Sixteen, Small, TickCompany, TickOrchestra, TickSmall,
    TickUnion, Town, Village,
};
use crate::society::Society;

/// Delays that often tie, with some that do not add exactly.
pub fn floats() -> Climate<f64> {
    Climate::new(&[0.0, -2.0, -1000.5, 7.25], &[0.0, 0.1, 0.5, 1.0, 1.0, 2.0, 3.0])
}

pub fn ticks() -> Climate<Ticks> {
    Climate::new(&[0, -3, -1000, 7].map(Ticks::new), &[0, 1, 1, 2, 3, 5].map(Ticks::new))
}

#[test]
fn a_few_static_leaves() {
    compare::<_, Small>(&floats(), &[0], 0..100);
    compare::<_, TickSmall>(&ticks(), &[0], 0..100);
}

#[test]
fn static_leaves_on_both_sides_of_sixteen() {
    compare::<_, Sixteen>(&floats(), &[0], 0..50);
    compare::<_, Eighteen>(&floats(), &[0], 0..50);
}

#[test]
fn vectors_of_differing_lengths() {
    compare::<_, Division>(&floats(), &[0, 1, 2, 5, 9, 30, 80], 0..6);
}

#[test]
fn three_levels_of_vectors() {
    compare::<_, TickCompany>(&ticks(), &[0, 1, 3, 8, 45], 0..8);
}

#[test]
fn vectors_between_single_children() {
    compare::<_, Mixed>(&floats(), &[0, 1, 4, 12, 70], 0..8);
}

#[test]
fn a_vector_of_arrays() {
    compare::<_, TickOrchestra>(&ticks(), &[0, 1, 4, 5, 32, 33], 0..6);
}

#[test]
fn a_small_multicomponent_alone() {
    compare::<_, Village>(&floats(), &[1, 2, 4, 7, 15, 16, 17], 0..20);
    compare::<_, Society<Ticks>>(&ticks(), &[1, 3, 5, 15, 16, 17], 0..20);
}

#[test]
fn a_large_multicomponent_alone() {
    compare::<_, Village>(&floats(), &[63, 64, 65, 127, 128, 129], 0..3);
    compare::<_, Society<Ticks>>(&ticks(), &[64, 65, 128, 129, 260], 0..3);
}

#[test]
fn a_multicomponent_between_atomics() {
    compare::<_, Town>(&floats(), &[1, 6, 16, 17, 70], 0..8);
}

#[test]
fn multicomponents_at_depth_and_in_collections() {
    compare::<_, League>(&floats(), &[0, 1, 3, 7, 25], 0..5);
    compare::<_, TickUnion>(&ticks(), &[0], 0..40);
}

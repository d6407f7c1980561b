//! Couplings that leave messages as they are, among elements of every kind.

use super::crossing;
use super::elements::{Bunch, Duo, Fork, Hermitage, Pod, Wrapper};
use super::layout::prelude::*;
use crate::lockstep::{compare, compare_with};
use crate::states::{copy, reset};

/// From each cell's first output to its neighbours' first input.
pub const NEAR: usize = OWN;
/// The same in another neighbourhood. Where the two overlap, two paths lead to one receiver.
const AGAIN: usize = OWN << 1;
/// From the second output to the first input.
const CROSS: usize = OWN << 2;
/// From the second output to the second input, which has no other source.
pub const SECOND: usize = OWN << 3;
pub const EVERY: usize = NEAR | AGAIN | CROSS | SECOND | SOURCES | EXITS | MINGLING;

fn describe(links: &mut Links) {
    let Layout { near, other, .. } = links.layout;
    links.among(CROSS, other, [1, 0], |_, x| Some(x));
    links.among(NEAR, near, [0, 0], |_, x| Some(x));
    links.among(AGAIN, other, [0, 0], |_, x| Some(x));
    links.among(SECOND, near, [1, 1], |_, x| Some(x));
}

macro_rules! grids {
    ($($name:ident: $element:ty),*) => {$(
        grid!($name, $element, describe, {
            cells[i].o1 -> cells[j].i0 if self.layout.has(CROSS)
                for j in self.cells.neighbours(i, &self.layout.other.neighbourhood);
            cells[i].o0 -> cells[j].i0 if self.layout.has(NEAR)
                for j in self.cells.neighbours(i, &self.layout.near.neighbourhood);
            cells[i].o0 -> cells[j].i0 if self.layout.has(AGAIN)
                for j in self.cells.neighbours(i, &self.layout.other.neighbourhood);
            cells[i].o1 -> cells[j].i1 if self.layout.has(SECOND)
                for j in self.cells.neighbours(i, &self.layout.near.neighbourhood);
        });
    )*};
}

grids!(Atomics: Plain<f64>, Wrappers: Wrapper, Duos: Duo, Forks: Fork);
grids!(Bunches: Bunch, Hermitages: Hermitage, Pods: Pod);

#[test]
fn one_coupling() {
    compare::<_, Atomics>(&crossing(1), &[NEAR], 0..6);
}

#[test]
fn several_couplings_into_one_input_or_two() {
    compare::<_, Atomics>(&crossing(1), &[NEAR | AGAIN, NEAR | CROSS, NEAR | SECOND], 0..2);
}

#[test]
fn sources_and_targets_outside_the_grid() {
    compare::<_, Atomics>(&crossing(1), &[NEAR | SOURCES, NEAR | EXITS, EVERY], 0..2);
}

#[test]
fn wrapped_cells() {
    compare::<_, Wrappers>(&crossing(1), &[NEAR, EVERY], 0..1);
}

#[test]
fn cells_of_two_leaves() {
    compare::<_, Duos>(&crossing(1), &[NEAR | SECOND, NEAR | MINGLING, EVERY], 0..1);
    compare::<_, Forks>(&crossing(1), &[NEAR | SECOND, NEAR | SOURCES], 0..1);
    compare::<_, Forks>(&crossing(1), &[NEAR], 0..6);
}

#[test]
fn cells_of_differing_sizes() {
    compare::<_, Bunches>(&crossing(1), &[NEAR | SECOND, EVERY], 0..1);
}

#[test]
fn cells_that_are_multicomponents_or_networks() {
    compare::<_, Hermitages>(&crossing(1), &[NEAR, EVERY], 0..1);
    compare::<_, Pods>(&crossing(1), &[NEAR | SECOND | SOURCES | EXITS], 0..1);
}

#[test]
fn on_threads() {
    compare::<_, Atomics>(&crossing(2), &[NEAR, EVERY], 2..3);
    compare::<_, Wrappers>(&crossing(2), &[NEAR | SOURCES], 0..1);
    compare::<_, Duos>(&crossing(2), &[NEAR | SECOND | EXITS | MINGLING], 0..1);
    compare::<_, Forks>(&crossing(2), &[NEAR], 0..2);
    compare::<_, Bunches>(&crossing(2), &[NEAR | SOURCES], 0..1);
    compare::<_, Hermitages>(&crossing(2), &[NEAR | EXITS], 0..1);
    compare::<_, Pods>(&crossing(2), &[NEAR], 0..1);
}

#[test]
fn copied_or_reset_to_another_layout() {
    compare_with::<_, Atomics>(&crossing(1), &[NEAR | SOURCES], 0..1, copy);
    compare_with::<_, Atomics>(&crossing(1), &[NEAR], 0..2, reset);
}

//! Multicomponents.

use devs_runtime::prelude::*;

use crate::{Visitors, assert_same, eager, mix};

/// Proposes in every way that there is, as its state says.
#[component(
    proposal = u64,
    inputs(value: u64),
    outputs(value: u64),
    reads(seen[]: Cell),
    writes(around[]: Cell, hub: Hub)
)]
#[derive(Clone, Debug)]
struct Cell {
    state: u64,
    fails: bool,
}

impl Component for Cell {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        [1.0, 1.0, 1.0, 0.5, 2.0, 1.0, 0.5, f64::INFINITY][self.state as usize % 8]
    }
    fn output(&self, _: &View<Self>, out: &mut Self::Output) {
        if self.state >> 3 & 3 == 0 {
            out.value.push(self.state);
        }
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let seen = view.seen.iter().fold(self.state, |seen, cell| mix(seen, cell.state));
        match seen >> 8 & 7 {
            0 | 1 => propose.around.to_all(seen),
            2 => propose.around.to_each(|target| mix(seen, target.slot() as u64)),
            3 => (0..3).for_each(|more| propose.to_self(seen ^ more)),
            4 => (0..2).for_each(|more| propose.around.to_all(seen ^ more)),
            5 => propose.hub.send(seen),
            6 => propose.to_self(seen),
            _ => {}
        }
    }
    fn external(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        if self.fails {
            propose.fail("worn out");
        }
        for value in input.value.iter().filter(|_| self.state >> 5 & 1 == 0) {
            propose.to_self(*value);
            propose.around.to_all(self.state);
        }
    }
    fn reaction(&mut self, cx: &mut Context, proposals: &Proposals<Self>) {
        let start = mix(self.state, cx.elapsed().to_bits());
        self.state = proposals.iter().fold(start, |state, proposal| mix(state, *proposal.value()));
        if self.state >> 20 & 3 == 0 {
            cx.keep_schedule();
        }
    }
}

#[component(proposal = u64, writes(cells[]: Cell))]
#[derive(Clone, Debug)]
struct Hub(u64);

impl Component for Hub {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        0.5
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        if self.0 & 3 == 0 {
            propose.cells.to_all(self.0);
        }
    }
    fn reaction(&mut self, _: &mut Context, proposals: &Proposals<Self>) {
        self.0 = proposals.iter().fold(self.0, |state, proposal| mix(state, *proposal.value()));
    }
}

multicomponent! {
    #[derive(Clone, Debug)]
    struct Field { hub: Hub, cells: Grid<Cell> }
    inputs { value: u64 }
    outputs { value: u64 }
    influences {
        cells.seen = von_neumann(1);
        cells.around = moore(1);
        cells.hub = hub;
        hub.cells = cells[..];
    }
}

fn field(width: usize, height: usize, failing: &[[usize; 2]]) -> Field {
    let cell = |at: [usize; 2]| Cell {
        state: mix(at[0] as u64 * 1000 + 7, at[1] as u64),
        fails: failing.contains(&at),
    };
    Field { hub: Hub(1), cells: Grid::from_fn([width, height], cell) }
}

fn inject(sim: &mut Simulation<Field>) {
    [3.0, 4.25].into_iter().for_each(|time| sim.inject(time, |input| input.value.push(9)).unwrap());
}

#[test]
fn proposals_of_every_kind_keep_their_order() {
    for (width, height) in [(4, 5), (64, 2), (23, 29), (3, 150)] {
        assert_same(&field(width, height, &[]), 12.0, inject).unwrap();
    }
}

#[test]
fn the_first_of_two_errors_is_reported() {
    let error = assert_same(&field(20, 20, &[[18, 18], [9, 9]]), 12.0, inject).unwrap_err();
    assert_eq!(error.path(), "cells[[9, 9]]");
}

/// Conway's rule, with cells that sleep until a neighbour changes.
#[component(wakes, reads(around[]: Life))]
#[derive(Clone, Debug)]
struct Life(bool);

impl Life {
    fn next(&self, view: &View<Self>) -> bool {
        let alive = view.around.iter().filter(|cell| cell.0).count();
        alive == 3 || (self.0 && alive == 2)
    }
}

impl Component for Life {
    fn time_advance(&self, view: &View<Self>) -> f64 {
        if self.next(view) == self.0 { f64::INFINITY } else { 1.0 }
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Self(self.next(view)));
    }
}

multicomponent! {
    #[derive(Clone, Debug)]
    struct Board { cells: Grid<Life> }
    influences { cells.around = moore(1); }
}

#[test]
fn sleeping_components_wake_alike() {
    let cells =
        Grid::from_fn([40, 30], |[x, y]| Life(mix(x as u64 * 100, y as u64).is_multiple_of(3)));
    assert_same(&Board { cells }, 25.0, |_| {}).unwrap();
}

#[component(proposal = (), outputs(tick: ()))]
struct Worker(Visitors);

impl Component for Worker {
    fn time_advance(&self, view: &View<Self>) -> f64 {
        if view.now() > 0.0 {
            self.0.visit("time advance");
        }
        1.0
    }
    fn output(&self, _: &View<Self>, _: &mut Self::Output) {
        self.0.visit("output");
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        self.0.visit("transition");
        propose.to_self(());
    }
    fn reaction(&mut self, _: &mut Context, _: &Proposals<Self>) {
        self.0.visit("reaction");
    }
}

multicomponent! {
    struct Workers { workers: Vec<Worker> }
    outputs { tick: () }
}

#[test]
fn every_step_is_shared() {
    let visitors = Visitors::default();
    let workers = (0..40).map(|_| Worker(visitors.clone())).collect();
    eager(Workers { workers }, 2).build().unwrap().run_until(20.0).unwrap();
    assert_eq!(
        ["output", "transition", "reaction", "time advance"].map(|step| visitors.count(step)),
        [2; 4]
    );
}

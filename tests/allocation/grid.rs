//! Dense rounds in a grid of atomic models.

use devs_runtime::prelude::*;

use crate::reset::reset_without_allocating;

/// Sends in every round, or only in every other.
#[atomic(inputs(inp: u64), outputs(out: u64))]
struct Cell {
    stutters: bool,
    is_silent: bool,
}

impl Atomic for Cell {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend((!self.is_silent).then_some(1));
    }
    fn external(&mut self, _: &mut Context, _: &Self::Input) {
        self.is_silent ^= self.stutters;
    }
}

coupled! {
    struct Field { cells: Grid<Cell> }
    couplings { cells[i].out -> cells[j].inp for j in self.cells.neighbours(i, moore(1)); }
}

coupled! {
    struct Plot { cell: Cell }
    inputs { inp: u64 }
    outputs { out: u64 }
    couplings { self.inp -> cell.inp; cell.out -> self.out; }
}

coupled! {
    struct Farm { plots: Grid<Plot> }
    couplings { plots[i].out -> plots[j].inp for j in self.plots.neighbours(i, moore(1)); }
}

#[test]
fn a_grid_of_coupled_models_runs_without_allocating() {
    let plot = |at| Plot { cell: Cell { stutters: at == [5, 5], is_silent: false } };
    let mut sim = Simulation::new(Farm { plots: Grid::from_fn([20, 12], plot) }).unwrap();
    assert_eq!(crate::allocations(|| assert!(sim.run_until(5.0).is_ok())), 0);
}

#[test]
fn a_grid_runs_and_resets_without_allocating() {
    let cell = |[x, y]: [usize; 2]| Cell { stutters: (x + y) % 7 == 0, is_silent: false };
    let field = || Field { cells: Grid::from_fn([20, 12], cell) };
    let mut sim = Simulation::new(field()).unwrap();
    assert_eq!(crate::allocations(|| assert!(sim.run_until(5.0).is_ok())), 0);
    reset_without_allocating(field, "cells[[3, 3]]");
}

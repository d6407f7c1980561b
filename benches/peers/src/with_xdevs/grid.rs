//! The Moore stencil, with one atomic for each cell.

use std::time::Duration;

use xdevs::modeling::Coupled;

use super::{BOTH, Behaviour, add, simulate};
use crate::shortened;
use crate::tally::{Tally, Total};
use crate::workloads::grid::{Heat, STEP, Size, cells};

struct Cell {
    heat: Heat,
    now: f64,
    celsius: Tally<f64>,
}

/// Every transition is confluent: `delta_int`, and then `delta_ext`.
impl Behaviour for Cell {
    type Message = f64;

    fn ta(&self) -> f64 {
        STEP
    }
    fn lambda(&self) -> Option<f64> {
        Some(self.heat.celsius)
    }
    fn delta_int(&mut self) {
        self.now += STEP;
    }
    fn delta_ext(&mut self, _: f64, around: &[f64]) {
        self.heat = self.heat.step(self.now, around.iter().sum(), around.len());
        self.celsius.value = self.heat.celsius;
    }
}

pub fn run(size: Size, steps: u32) -> Duration {
    let (mut grid, total, side) = (Coupled::new("grid"), Total::default(), size.side);
    let names: Vec<_> = (0..side * side).map(|index| index.to_string()).collect();
    for (name, &heat) in names.iter().zip(cells(size, |heat| heat).iter()) {
        add(&mut grid, name, &BOTH, Cell { heat, now: 0.0, celsius: total.tally() });
    }
    let near = |at: usize| at.saturating_sub(1)..side.min(at + 2);
    for (to, name) in names.iter().enumerate() {
        let block = near(to / side).flat_map(|y| near(to % side).map(move |x| y * side + x));
        for from in block.filter(|&from| from != to) {
            grid.add_ic(&names[from], "out", name, "in");
        }
    }
    let time = simulate(grid, STEP * (f64::from(steps) + 0.5));
    shortened::grid(size, steps, total.sum(), time)
}

//! Conway's Game of Life on a torus.
//!
//! ```text
//!   . # .      A cell reads its eight neighbours. It is alive in the next generation
//!   . . #      if three of them are, or if it and two of them are.
//!   # # #
//! ```
//!
//! It shows cells that only read, and `wakes`: a cell has an event only when it is about to change.
//! Given the name of a file, it also writes a report there, with a map of the glider's way round.

use devs_runtime::observe::Report;
use devs_runtime::prelude::*;

#[component(reads(around[]: Cell), wakes)]
#[derive(Clone, Debug)]
struct Cell {
    alive: bool,
}

impl Component for Cell {
    fn time_advance(&self, view: &View<Self>) -> f64 {
        let living = view.around.iter().filter(|cell| cell.alive).count();
        let lives = living == 3 || (self.alive && living == 2);
        if lives == self.alive { f64::INFINITY } else { 1.0 }
    }

    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Cell { alive: !self.alive });
    }
}

multicomponent! {
    struct Life { cells: Grid<Cell> }
    influences { cells.around = moore(1).torus(); }
}

const SIDE: usize = 8;
const GLIDER: [[usize; 2]; 5] = [[1, 0], [2, 1], [0, 2], [1, 2], [2, 2]];

impl Life {
    fn new(living: &[[usize; 2]]) -> Self {
        Self { cells: Grid::from_fn([SIDE; 2], |at| Cell { alive: living.contains(&at) }) }
    }

    fn picture(&self) -> String {
        let mark = |cell: &Cell| if cell.alive { " #" } else { " ." };
        self.cells
            .as_slice()
            .chunks(SIDE)
            .flat_map(|row| row.iter().map(mark).chain(["\n"]))
            .collect()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut sim = Simulation::new(Life::new(&GLIDER))?;
    for generation in 0..=4 {
        sim.run_until(f64::from(generation))?;
        println!("generation {generation}\n{}", sim.model().picture());
    }
    if let Some(file) = std::env::args_os().nth(1) {
        let legend = [("dead", "#f1f3f5"), ("alive", "#1f63c6")];
        let category = |cell: &Cell, _| usize::from(cell.alive);
        let mut report = Report::create(file)?.map_categories("cells", 1.0, legend, category);
        Simulation::new(Life::new(&GLIDER))?.observe(&mut report).run_until(32.0)?;
        report.finish()?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glider_moves_one_cell_diagonally_in_four_generations() {
        let mut sim = Simulation::new(Life::new(&GLIDER)).unwrap();
        for moves in 1..=2 * SIDE {
            sim.run_until(4.0 * moves as f64).unwrap();
            let moved = GLIDER.map(|cell| cell.map(|at| (at + moves) % SIDE));
            assert_eq!(sim.model().picture(), Life::new(&moved).picture());
        }
    }

    #[test]
    fn three_cells_become_a_block_and_then_nothing_happens() {
        let mut sim = Simulation::new(Life::new(&[[1, 1], [2, 1], [1, 2]])).unwrap();
        sim.run_until(1.0).unwrap();
        assert_eq!(sim.model().picture(), Life::new(&[[1, 1], [2, 1], [1, 2], [2, 2]]).picture());
        assert_eq!(sim.next_event_time(), None);
    }
}

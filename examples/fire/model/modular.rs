//! Cell-DEVS: each cell is an atomic model, and temperatures travel along couplings.

use devs_models::cell::{Cell, Neighbours, Rule};
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::Fire;
use super::heat::{Heat, STEP};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Burn {
    threshold: f64,
}

impl Rule for Burn {
    type Time = Ticks;
    type State = Heat;
    type Value = f64;

    fn next(&self, heat: &Heat, neighbours: &Neighbours<f64>) -> Heat {
        heat.next(neighbours.iter().copied(), self.threshold)
    }

    fn value(&self, heat: &Heat) -> f64 {
        heat.told
    }

    fn delay(&self, _: &Heat) -> Ticks {
        STEP
    }
}

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct ModularForest { cells: Grid<Cell<Burn>> }
    time = Ticks;
    couplings {
        cells[i].value -> cells[j].neighbour[i] for j in self.cells.neighbours(i, von_neumann(1));
    }
}

impl Fire for ModularForest {
    fn new(size: usize, threshold: f64) -> Self {
        let heats = Grid::from_fn([size; 2], |at| Heat::initial(size, at));
        Self { cells: Cell::grid(&heats, &von_neumann(1), |_| Burn { threshold }) }
    }

    fn settings(&self) -> Option<([usize; 2], f64)> {
        Some((self.cells.shape(), self.cells.iter().next()?.rule().threshold))
    }

    fn heats(&self) -> impl Iterator<Item = Heat> {
        self.cells.iter().map(|cell| *cell.state())
    }
}

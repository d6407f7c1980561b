//! The paper's form: a cell proposes its temperature to its neighbours, which remember it.
//!
//! Listing 4 sends the old temperature, which lags a step behind equation 47. This sends the new one.

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::Fire;
use super::heat::{AMBIENT, Heat};

/// The slots of `von_neumann(1)`. Opposite sides add up to 3.
const SIDES: [[isize; 2]; 4] = [[0, -1], [-1, 0], [1, 0], [0, 1]];

#[derive(Clone, Debug)]
pub enum Change {
    Own(Heat),
    Neighbour { side: usize, kelvin: f64 },
}

#[component(proposal = Change, writes(around[]: Cell), time = Ticks)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    heat: Heat,
    /// What it was last told from each side.
    heard: [f64; 4],
    threshold: f64,
}

impl Component for Cell {
    fn time_advance(&self, _: &View<Self>) -> Ticks {
        self.heat.time_advance(self.heard.into_iter(), self.threshold)
    }

    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        let next = self.heat.next(self.heard.into_iter(), self.threshold);
        propose.to_self(Change::Own(next));
        if next.told != self.heat.told {
            let kelvin = next.told;
            propose.around.to_each(|cell| Change::Neighbour { side: 3 - cell.slot(), kelvin });
        }
    }

    fn reaction(&mut self, _: &mut Context<Ticks>, proposals: &Proposals<Self>) {
        for proposal in proposals.iter() {
            match *proposal {
                Change::Own(heat) => self.heat = heat,
                Change::Neighbour { side, kelvin } => self.heard[side] = kelvin,
            }
        }
    }
}

multicomponent! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct ProposingForest { cells: Grid<Cell> }
    time = Ticks;
    influences { cells.around = von_neumann(1); }
}

impl Fire for ProposingForest {
    fn new(size: usize, threshold: f64) -> Self {
        let cells = Grid::from_fn([size; 2], |[x, y]| {
            let heard = SIDES.map(|[dx, dy]| {
                let beside = [x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)];
                let inside = beside.iter().all(|&at| at < size);
                if inside { Heat::initial(size, beside).told } else { AMBIENT }
            });
            Cell { heat: Heat::initial(size, [x, y]), heard, threshold }
        });
        Self { cells }
    }

    fn settings(&self) -> Option<([usize; 2], f64)> {
        Some((self.cells.shape(), self.cells.iter().next()?.threshold))
    }

    fn heats(&self) -> impl Iterator<Item = Heat> {
        self.cells.iter().map(|cell| cell.heat)
    }
}

//! A cell reads its neighbours and changes only itself. With `wakes`, it can sleep until they change.

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

use super::Fire;
use super::heat::Heat;

#[component(reads(around[]: Cell), wakes, time = Ticks)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    heat: Heat,
    threshold: f64,
}

impl Component for Cell {
    fn time_advance(&self, view: &View<Self>) -> Ticks {
        self.heat.time_advance(view.around.iter().map(|cell| cell.heat.told), self.threshold)
    }

    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let heat = self.heat.next(view.around.iter().map(|cell| cell.heat.told), self.threshold);
        propose.to_self(Self { heat, ..*self });
    }
}

multicomponent! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct ReadingForest { cells: Grid<Cell> }
    time = Ticks;
    influences { cells.around = von_neumann(1); }
}

impl Fire for ReadingForest {
    fn new(size: usize, threshold: f64) -> Self {
        let cell = |at| Cell { heat: Heat::initial(size, at), threshold };
        Self { cells: Grid::from_fn([size; 2], cell) }
    }

    fn settings(&self) -> Option<([usize; 2], f64)> {
        Some((self.cells.shape(), self.cells.iter().next()?.threshold))
    }

    fn heats(&self) -> impl Iterator<Item = Heat> {
        self.cells.iter().map(|cell| cell.heat)
    }
}

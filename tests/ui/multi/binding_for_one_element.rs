use devs_runtime::prelude::*;

#[component(reads(around[]: Cell))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

multicomponent! {
    struct Field {
        cells: Grid<Cell>,
    }
    influences {
        // Mended: cells[i].around = cells[(i + 1) % self.cells.len()];
        cells[0].around = cells[1];
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

use devs_runtime::prelude::*;

#[component(reads(around[]: Cell))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

multicomponent! {
    struct Field {
        // Mended: cells: Grid<Cell, 1>,
        cells: Vec<Cell>,
    }
    influences {
        cells.around = moore(1);
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

use devs_runtime::prelude::*;

#[component(reads(around[]: Cell))]
#[derive(Clone)]
struct Cell(u8);
// Mended: impl Component for Cell {}
impl Cell {}

multicomponent! {
    struct Field {
        cells: Grid<Cell>,
    }
    influences {
        cells.around = moore(1);
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

use devs_runtime::prelude::*;

#[component(reads(around[]: Cell))]
// Mended: #[derive(Clone)]
#[derive(Debug)]
struct Cell(u8);
impl Component for Cell {}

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

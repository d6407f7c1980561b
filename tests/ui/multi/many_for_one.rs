use devs_runtime::prelude::*;

#[component(reads(first: Cell))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

multicomponent! {
    struct Field {
        cells: Grid<Cell>,
    }
    influences {
        // Mended: cells.first = cells[0];
        cells.first = cells[..];
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

use devs_runtime::prelude::*;

// Mended: #[component(wakes, reads(around[]: Cell))]
#[component(wakes, writes(around[]: Cell))]
#[derive(Clone)]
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

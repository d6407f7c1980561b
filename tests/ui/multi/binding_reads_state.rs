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
        // Mended: cells.around = moore(1);
        cells.around = moore(self.cells[0].0.into());
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

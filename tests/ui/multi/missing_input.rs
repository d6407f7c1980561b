use devs_runtime::prelude::*;

#[component(reads(around[]: Cell), inputs(rain: f64))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

multicomponent! {
    struct Field {
        cells: Grid<Cell>,
    }
    // Mended: inputs { rain: f64 }
    inputs { wind: f64 }
    influences {
        cells.around = moore(1);
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

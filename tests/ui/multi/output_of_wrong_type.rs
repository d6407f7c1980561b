use devs_runtime::prelude::*;

#[component(reads(around[]: Cell), outputs(heat: f64))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

multicomponent! {
    struct Field {
        cells: Grid<Cell>,
    }
    // Mended: outputs { heat: f64 }
    outputs { heat: u8 }
    influences {
        cells.around = moore(1);
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

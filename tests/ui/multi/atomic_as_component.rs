use devs_runtime::prelude::*;

#[component(reads(around[]: Cell))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

#[atomic]
struct Clock;
impl Atomic for Clock {}

multicomponent! {
    struct Field {
        cells: Grid<Cell>,
        // Mended:
        clock: Clock,
    }
    influences {
        cells.around = moore(1);
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

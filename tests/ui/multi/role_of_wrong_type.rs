use devs_runtime::prelude::*;

#[component(reads(around[]: Cell))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

#[component]
#[derive(Clone)]
struct Crew;
impl Component for Crew {}

multicomponent! {
    struct Field {
        cells: Grid<Cell>,
        crew: Crew,
    }
    influences {
        // Mended: cells.around = cells[..];
        cells.around = crew;
    }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

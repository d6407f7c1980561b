use devs_runtime::prelude::*;

// Mended: #[component(reads(around[]: Cell))]
#[component(writes(around[]: Cell))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let _ = (&view, &propose);
        let _ = view.around.len();
    }
}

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

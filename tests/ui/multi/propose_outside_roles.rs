use devs_runtime::prelude::*;

#[component(writes(around[]: Cell))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let _ = (&view, &propose);
        // Mended: propose.around.to_all(Cell(1));
        propose.far.to_all(Cell(1));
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

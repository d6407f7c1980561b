use devs_runtime::prelude::*;

#[component(reads(around[]: Cell))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let _ = (&view, &propose);
        // Mended: propose.to_self(Cell(view.around.get(0).unwrap().0));
        view.around.get(0).unwrap().0 = 1;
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

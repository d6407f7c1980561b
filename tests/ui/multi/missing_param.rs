use devs_runtime::prelude::*;

#[component(params(growth: f64))]
#[derive(Clone)]
struct Cell;
impl Component for Cell {}

multicomponent! {
    struct Field {
        cells: Grid<Cell>,
        // Mended: #[param] growth: f64,
        #[param] growth: f32,
    }
}

fn main() {}

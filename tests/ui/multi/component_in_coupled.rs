use devs_runtime::prelude::*;

#[component]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

// Mended: multicomponent! {
coupled! {
    struct Field { cells: Vec<Cell> }
}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

use devs_runtime::prelude::*;

// Mended: #[component(writes(around[]: Cell))]
#[component(writes(around[]: u8))]
#[derive(Clone)]
struct Cell(u8);
impl Component for Cell {}

#[atomic]
struct Field;
impl Atomic for Field {}

fn run(field: Field) {
    let _ = Simulation::new(field);
}

fn main() {}

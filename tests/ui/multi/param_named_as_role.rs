use devs_runtime::prelude::*;

// Mended: #[component(reads(around[]: Cell), params(radius: usize))]
#[component(reads(around[]: Cell), params(around: usize))]
#[derive(Clone)]
struct Cell;
impl Component for Cell {}

fn main() {}

use devs_runtime::prelude::*;

// Mended: #[component(reads(left: Self))]
#[component(reads(#[domain(0..=9)] left: Self))]
#[derive(Clone)]
struct Cell(u32);

impl Component for Cell {}

fn main() {}

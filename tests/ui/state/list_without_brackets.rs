use devs_runtime::prelude::*;

#[atomic]
struct Tank {
    // Mended: #[domain([1, 2])]
    #[domain(1, 2)]
    level: u32,
    capacity: u32,
}

impl Atomic for Tank {}

fn main() {}

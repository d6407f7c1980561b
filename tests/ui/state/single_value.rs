use devs_runtime::prelude::*;

#[atomic]
struct Tank {
    // Mended: #[domain([5])]
    #[domain(5)]
    level: u32,
    capacity: u32,
}

impl Atomic for Tank {}

fn main() {}

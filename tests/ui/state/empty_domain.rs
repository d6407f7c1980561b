use devs_runtime::prelude::*;

#[atomic]
struct Tank {
    // Mended: #[domain(0..=9)]
    #[domain()]
    level: u32,
    capacity: u32,
}

impl Atomic for Tank {}

fn main() {}

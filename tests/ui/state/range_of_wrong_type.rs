use devs_runtime::prelude::*;

#[atomic]
struct Tank {
    // Mended: #[domain(0..=9)]
    #[domain(0.0..=9.0)]
    level: u32,
    capacity: u32,
}

impl Atomic for Tank {}

fn main() {}

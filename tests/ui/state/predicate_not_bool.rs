use devs_runtime::prelude::*;

#[atomic]
struct Tank {
    // Mended: #[domain(|level| level % 2 == 0)]
    #[domain(|level| level % 2)]
    level: u32,
    capacity: u32,
}

impl Atomic for Tank {}

fn main() {}

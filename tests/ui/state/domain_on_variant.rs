use devs_runtime::prelude::*;

#[atomic]
enum Tank {
    Empty,
    // Mended: Filled(#[domain(0..=9)] u32),
    #[domain(0..=9)] Filled(u32),
}

impl Atomic for Tank {}

fn main() {}

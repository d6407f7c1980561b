use devs_runtime::prelude::*;

// Mended: #[atomic(inputs(#[domain(..=9)] fill: u32))]
#[atomic(inputs(#[domain(..=self.0)] fill: u32))]
struct Tank(u32);

impl Atomic for Tank {}

fn main() {}

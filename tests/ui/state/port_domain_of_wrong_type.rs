use devs_runtime::prelude::*;

// Mended: #[atomic(inputs(#[domain(0..=9)] fill: u32))]
#[atomic(inputs(#[domain(|full: &bool| *full)] fill: u32))]
struct Tank;

impl Atomic for Tank {}

fn main() {}

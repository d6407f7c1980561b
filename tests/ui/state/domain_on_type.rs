use devs_runtime::prelude::*;

#[atomic]
// Mended: #[derive(Clone)]
#[domain(0..=9)]
struct Tank(u32);

impl Atomic for Tank {}

fn main() {}

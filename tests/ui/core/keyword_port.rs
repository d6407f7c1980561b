use devs_runtime::prelude::*;

// Mended: #[atomic(inputs(r#in: u64))]
#[atomic(inputs(in: u64))]
struct Sink;

impl Atomic for Sink {}

fn main() {}

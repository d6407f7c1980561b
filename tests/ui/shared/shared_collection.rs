use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    // Mended: struct Top { #[shared] radio: Relay }
    struct Top { #[shared] radio: Vec<Relay> }
}

fn main() {}

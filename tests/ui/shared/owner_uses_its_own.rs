use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { #[shared] radio: Relay }
    // Mended: uses {}
    uses { radio: Relay }
}

fn main() {}

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay }
    // Mended: uses { radio: Relay }
    uses { radio: String }
}

fn main() {}

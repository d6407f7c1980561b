use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay }
    uses { radio: Relay }
    couplings {
        // Mended: a.done -> radio.job;
        radio.done -> radio.job;
    }
}

fn main() {}

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, #[shared] mast: Relay }
    uses { radio: Relay }
    couplings {
        // Mended: radio.done -> a.job for k in 0..3 map |job| job + k;
        radio.done -> mast.job for k in 0..3 map |job| job + k;
    }
}

fn main() {}

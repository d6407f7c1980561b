use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { #[param] gain: u64 }
    uses { radio: Relay, mast: Relay }
    couplings {
        // Mended: radio.done -> mast.job map |job| job * 2;
        radio.done -> mast.job map |job| job * self.gain;
    }
}

fn main() {}

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, b: Relay }
    // Mended: outputs { done: u64, code: u8 }
    outputs { done: u64, done: u8 }
    couplings {
        a.done -> b.job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

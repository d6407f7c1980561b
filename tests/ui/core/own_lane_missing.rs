use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, b: Relay }
    inputs { job[]: u64 }
    couplings {
        // Mended: self.job[0] -> a.job;
        self.job -> a.job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

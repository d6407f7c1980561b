use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, b: Relay }
    // Mended: inputs { job: u64 }
    input { job: u64 }
    couplings {
        self.job -> a.job;
    }
}

fn run(sim: &mut Simulation<Top>) {
    let _ = sim.inject(1.0, |input| input.job.push(1));
}

fn main() {}

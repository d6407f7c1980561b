use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, b: Relay }
    couplings {
        // Mended: a.done -> b.job;
        a.done -> ;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

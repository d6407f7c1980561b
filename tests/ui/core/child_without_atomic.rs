use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

struct Plain;

coupled! {
    struct Top {
        a: Relay,
        // Mended: b: Relay,
        b: Plain,
    }
    couplings {
        a.done -> b.job;
        b.done -> a.job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

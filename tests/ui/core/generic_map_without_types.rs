use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top<P> { a: P, b: Relay }
    couplings {
        // Mended: a.done -> b.job map |id: u64| id + 1;
        a.done -> b.job map |id| id + 1;
    }
}

fn run(top: Top<Relay>) {
    let _ = Simulation::new(top);
}

fn main() {}

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

#[atomic(inputs(job: u64), outputs(done: u64), time = Ticks)]
struct Exact;
impl Atomic for Exact {}

coupled! {
    struct Top {
        a: Relay,
        // Mended: b: Relay,
        b: Exact,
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

use devs_runtime::prelude::*;

// Mended: #[derive(Clone)]

struct Job;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

#[atomic(inputs(job: Job), outputs(done: Job))]
struct Source;
impl Atomic for Source {}

coupled! {
    struct Top { a: Source, b: Relay }
    couplings {
        a.done -> b.job map |_| 1;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

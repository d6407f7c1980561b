use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

#[atomic(inputs(job[]: u64), outputs(done[]: u64))]
struct Switch;
impl Atomic for Switch {}

coupled! {
    struct Top { a: Relay, b: Switch }
    couplings {
        // Mended: a.done -> b.job[j] for j in 0..4;
        a.done -> b.job[..];
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

#[atomic(inputs(job[]: u64), outputs(done[]: u64))]
struct Switch;
impl Atomic for Switch {}

coupled! {
    struct Top { a: Relay, row: Vec<Switch> }
    couplings {
        // Mended: row[i].done[k] -> a.job;
        row[i].done[i] -> a.job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

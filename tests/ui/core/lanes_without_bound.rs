use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

#[atomic(inputs(job[]: u64), outputs(done[]: u64))]
struct Switch;
impl Atomic for Switch {}

coupled! {
    struct Top { a: Switch, row: Vec<Relay> }
    couplings {
        // Mended: a.done[k] -> row[k / 2].job if k < 4;
        a.done[k] -> row[k / 2].job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

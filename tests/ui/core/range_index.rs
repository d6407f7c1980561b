use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, row: Vec<Relay> }
    couplings {
        // Mended: a.done -> row[j].job for j in 1..3;
        a.done -> row[1..3].job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, row: Vec<Relay> }
    couplings {
        // Mended: a.done -> row[..].job;
        a.done -> row.job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

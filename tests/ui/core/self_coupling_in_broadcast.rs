use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, row: Vec<Relay> }
    couplings {
        // Mended: row[i].done -> row[j].job for j in 0..self.row.len() if j != i;
        row[i].done -> row[..].job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, row: Vec<Relay>, #[param] pick: u8 }
    couplings {
        // Mended: a.done -> row[self.pick as usize].job;
        a.done -> row[self.pick].job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

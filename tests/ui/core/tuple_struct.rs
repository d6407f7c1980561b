use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    // Mended: struct Top { a: Relay }
    struct Top(Relay);
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

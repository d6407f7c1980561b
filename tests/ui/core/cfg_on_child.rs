use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top {
        a: Relay,
        // Mended: b: Relay,
        #[cfg(any())] b: Relay,
    }
    couplings {
        a.done -> b.job;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

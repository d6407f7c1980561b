use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, b: Relay, #[param] open: bool }
    couplings {
        // Mended: a.done -> b.job if self.open;
        a.done -> b.job if self.b.idle;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

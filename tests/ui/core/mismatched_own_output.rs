use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

coupled! {
    struct Top { a: Relay, b: Relay }
    outputs { level: f64 }
    couplings {
        // Mended: a.done -> self.level map |id| id as f64;
        a.done -> self.level;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

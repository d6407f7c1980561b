use devs_runtime::prelude::*;

#[atomic(inputs(job: u64), outputs(done: u64))]
struct Relay;
impl Atomic for Relay {}

#[atomic(inputs(level: f64))]
struct Gauge;
impl Atomic for Gauge {}

coupled! {
    struct Top { a: Relay, b: Gauge }
    couplings {
        // Mended: a.done -> b.level map |id| id as f64;
        a.done -> b.level;
    }
}

fn run(top: Top) {
    let _ = Simulation::new(top);
}

fn main() {}

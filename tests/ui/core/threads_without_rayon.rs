use devs_runtime::prelude::*;

#[atomic]
#[derive(Clone)]
struct Idle;

impl Atomic for Idle {}

fn main() {
    // Mended: let _ = Simulation::builder(Idle);
    let _ = Simulation::builder(Idle).threads(2);
}

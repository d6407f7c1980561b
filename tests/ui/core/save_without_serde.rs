use devs_runtime::prelude::*;

#[atomic]
#[derive(Clone)]
struct Idle;

impl Atomic for Idle {}

fn main() {
    // Mended: let _ = Simulation::new(Idle).unwrap().snapshot();
    let _ = Simulation::new(Idle).unwrap().save("idle.json");
}

use devs_models::routines::Routines;
use devs_runtime::prelude::*;

fn main() {
    let sim = Simulation::new(Routines::new()).unwrap();
    // Mended: let _ = sim.model().waiting();
    let _ = sim.snapshot();
}

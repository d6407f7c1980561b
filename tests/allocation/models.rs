//! Models whose own code allocates nothing.

use devs_runtime::prelude::*;

use crate::allocations;

/// Runs to `end`, and checks that nothing is allocated after build.
#[track_caller]
pub fn run_without_allocating<M: Model>(model: M, end: M::Time) -> Simulation<M> {
    let mut sim = Simulation::new(model).unwrap();
    assert_eq!(allocations(|| assert_eq!(sim.run_until(end), Ok(Outcome::Finished))), 0);
    sim
}

/// Sends `burst` messages at each whole time, on a port with no declared capacity.
#[atomic(outputs(out: u64))]
#[derive(Clone)]
pub struct Pulse {
    pub burst: u64,
}

impl Atomic for Pulse {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend(0..self.burst);
    }
}

/// Counts its messages.
#[atomic(inputs(inp: u64))]
#[derive(Clone, Default)]
pub struct Tally(pub usize);

impl Atomic for Tally {
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 += input.inp.len();
    }
}

//! The linearly implicit integrators, each in a stiff loop.

use std::error::Error;

use devs_models::continuous::*;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

coupled! {
    /// x' = 200 (u - x²).
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Root<const N: usize> {
        u: Source<N>,
        x: ImplicitIntegrator<N>,
        square: Product<N>,
        rate: Sum<N>,
    }
    couplings {
        u.output -> rate.input[0];
        x.output -> square.left, square.right;
        square.output -> rate.input[1];
        rate.output -> x.derivative;
    }
}

pub fn at_the_start<const N: usize>() -> Result<Simulation<Root<N>>, Box<dyn Error>> {
    let ramp = |value| devs_models::polynomial::Polynomial::new([value, 1.0]).resized();
    Ok(Simulation::new(Root {
        u: Source::new(Trajectory::new([(0.0, ramp(1.0)), (1.0, ramp(1.5))])?),
        x: ImplicitIntegrator::new(0.8, 0.01)?.relative_quantum(0.01)?,
        square: Product::new(),
        rate: Sum::new([200.0, -200.0])?,
    })?)
}

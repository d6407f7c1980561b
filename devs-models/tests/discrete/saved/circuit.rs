//! Every continuous block.

use std::error::Error;

use devs_models::continuous::*;
use devs_models::discrete::Collector;
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

pub const END: f64 = 6.0;

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Circuit {
        source: Source<2>,
        sum: Sum<2>,
        level: Qss2,
        gain: Gain<2>,
        delay: Delay<2>,
        product: Product<2>,
        recorder: Recorder<2>,
        comparator: Comparator<2>,
        periodic: Sampler<2>,
        triggered: Sampler<2>,
        samples: Collector<f64>,
        constant: Source<1>,
        first_order: Qss1,
        third_order: Qss3,
        growth: Gain<3>,
    }
    inputs { kick: Polynomial<2> }
    couplings {
        source.output, self.kick -> sum.input[0];
        delay.output -> sum.input[1];
        sum.output -> level.derivative;
        level.output, self.kick -> gain.input, product.left;
        gain.output -> delay.input;
        source.output -> product.right;
        product.output -> recorder.input;
        level.output -> comparator.input, periodic.input, triggered.input;
        comparator.above -> triggered.trigger map |_| ();
        periodic.sample, triggered.sample -> samples.job;
        constant.output -> first_order.derivative;
        third_order.output -> growth.input;
        growth.output -> third_order.derivative;
    }
}

/// One round into a kick, so that the blocks that take no time have something to send.
pub fn in_mid_run() -> Result<Simulation<Circuit>, Box<dyn Error>> {
    let pieces = [(0.0, [1.0, 0.5]), (1.0, [2.0, -1.0]), (2.0, [0.0, 0.25]), (4.0, [-1.0, 0.0])];
    let circuit = Circuit {
        source: Source::new(Trajectory::new(pieces.map(|(at, c)| (at, Polynomial::new(c))))?),
        sum: Sum::new([1.0, -1.0])?,
        level: Qss2::new(0.0, 0.1)?.relative_quantum(0.05)?,
        gain: Gain::new(0.5)?,
        delay: Delay::new(1.5)?,
        product: Product::within(0.5)?,
        recorder: Recorder::new(),
        comparator: Comparator::with_hysteresis(0.5, 1.0)?,
        periodic: Sampler::periodic(1.25)?,
        triggered: Sampler::triggered(),
        samples: Collector::new(),
        constant: Source::constant(0.7)?,
        first_order: Qss1::new(1.0, 0.5)?,
        third_order: Qss3::new(1.0, 0.01)?,
        growth: Gain::new(-0.5)?,
    };
    let mut sim = Simulation::new(circuit)?;
    sim.run_until(2.4)?;
    sim.inject(2.5, |input| input.kick.push(Polynomial::new([0.5, -0.25])))?;
    sim.step()?;
    Ok(sim)
}

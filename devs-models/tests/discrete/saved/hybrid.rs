//! A function with a kink, a delay with a history, and a comparator that has switched.

use std::error::Error;

use devs_models::continuous::*;
use devs_models::polynomial::Series;
use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Law {
    limit: f64,
}

impl<const N: usize> Formula<N, 2> for Law {
    fn apply(&self, [before, time]: [Series<N>; 2]) -> Series<N> {
        (3.0 * time).sin().min(self.limit) - before
    }
}

coupled! {
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Hybrid {
        time: Source<2>,
        level: Qss2,
        delay: Delay<2>,
        law: Function<2, 2, Law>,
        signs: [Comparator<2>; 2],
    }
    outputs { positive: bool }
    couplings {
        level.output -> delay.input, signs[..].input;
        delay.output -> law.input[0];
        time.output -> law.input[1];
        law.output -> level.derivative;
        signs[..].above -> self.positive;
    }
}

pub fn at_the_start() -> Result<Simulation<Hybrid>, Box<dyn Error>> {
    let history = Trajectory::new([(-2.0, [0.0, 0.5]), (-0.4, [0.3, 0.0])])?;
    Ok(Simulation::new(Hybrid {
        time: Source::new(Trajectory::new([(0.0, [0.0, 1.0])])?),
        level: Qss2::new(0.3, 0.05)?,
        delay: Delay::new(1.0)?.with_history(history),
        law: Function::with_formula(0.1, Law { limit: 0.5 })?.relative_tolerance(0.1)?,
        signs: [Comparator::new(0.0)?, Comparator::new(0.0)?.allow_pile_up()],
    })?)
}

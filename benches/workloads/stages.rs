//! A line of 16 stages, each a gate that takes no time and a processor: nested, and flat.

use std::time::Duration;

use devs_runtime::prelude::*;

use super::pipeline::{COUNTER, Counter, GENERATOR, Generator, Processor, start};
use super::{Case, Ratio, case, ratio, timed};

pub const CASES: &[Case] = &[case("stages/nested", nested), case("stages/flat", flat)];
pub const RATIOS: &[Ratio] = &[ratio("stages/nested", "stages/flat", None)];

const STAGES: usize = 16;
const GATE: Processor = Processor::new(0.0);
/// No job is dropped, and no two stages finish together.
const PROCESSOR: Processor = Processor::new(23.0 / 32.0);
/// The jobs that reach the counter. Each takes 11.5.
const JOBS: u64 = 200_000;

fn run<M: Model<Time = f64>>(model: M, counter: impl Fn(&M) -> &Counter) -> Duration {
    let mut sim = start(model);
    let time = timed(|| sim.run_until(JOBS as f64 + 11.0).unwrap());
    assert_eq!(counter(sim.model()).sum, JOBS * (JOBS - 1) / 2);
    time
}

coupled! {
    #[derive(Clone)]
    struct Stage { gate: Processor, processor: Processor }
    inputs { job: u64 }
    outputs { done: u64 }
    couplings {
        self.job -> gate.job;
        gate.done -> processor.job;
        processor.done -> self.done;
    }
}

coupled! {
    #[derive(Clone)]
    struct Chain<M> { links: Vec<M> }
    inputs { job: u64 }
    outputs { done: u64 }
    couplings {
        self.job -> links[0].job;
        links[i].done -> links[i + 1].job if i + 1 < self.links.len();
        links[self.links.len() - 1].done -> self.done;
    }
}

coupled! {
    struct Nested { generator: Generator, line: Chain<Chain<Stage>>, counter: Counter }
    couplings {
        generator.job -> line.job;
        line.done -> counter.job;
    }
}

fn nested() -> Duration {
    let section = Chain { links: vec![Stage { gate: GATE, processor: PROCESSOR }; 4] };
    let line = Chain { links: vec![section; STAGES / 4] };
    run(Nested { generator: GENERATOR, line, counter: COUNTER }, |model| &model.counter)
}

coupled! {
    struct Flat {
        generator: Generator,
        gates: Vec<Processor>,
        processors: Vec<Processor>,
        counter: Counter,
    }
    couplings {
        generator.job -> gates[0].job;
        gates[i].done -> processors[i].job;
        processors[i].done -> gates[i + 1].job if i + 1 < STAGES;
        processors[STAGES - 1].done -> counter.job;
    }
}

fn flat() -> Duration {
    let (gates, processors) = (vec![GATE; STAGES], vec![PROCESSOR; STAGES]);
    run(Flat { generator: GENERATOR, gates, processors, counter: COUNTER }, |model| &model.counter)
}

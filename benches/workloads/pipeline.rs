//! A generator, a processor that drops jobs while busy, and a counter.

use std::hint::black_box;
use std::time::Duration;

use devs_runtime::observe::Probe;
use devs_runtime::prelude::*;

use super::{Case, Ratio, case, ratio, timed};

pub const END: f64 = 1e7;
pub const TRANSITIONS: u64 = 26_666_666;
pub const SUM: u64 = 16_666_658_333_334;

pub const CASES: &[Case] = &[
    case("pipeline/flat", flat),
    case("pipeline/32-deep", deep),
    case("pipeline/other-module", apart::run_apart),
    case("pipeline/in-vec", in_vec),
    case("pipeline/13-idle", idle_13),
    case("pipeline/14-idle", idle_14),
    case("pipeline/probed", probed),
    case("pipeline/network", network),
];
pub const RATIOS: &[Ratio] = &[
    ratio("pipeline/flat", "pipeline/plain", Some(3.0)),
    ratio("pipeline/32-deep", "pipeline/flat", Some(1.1)),
    ratio("pipeline/other-module", "pipeline/plain", Some(3.0)),
    ratio("pipeline/in-vec", "pipeline/plain", Some(9.0)),
    ratio("pipeline/13-idle", "pipeline/plain", Some(9.0)),
    ratio("pipeline/14-idle", "pipeline/plain", Some(9.0)),
    ratio("pipeline/probed", "pipeline/plain", Some(12.0)),
    ratio("pipeline/network", "pipeline/plain", Some(15.0)),
];

pub const GENERATOR: Generator = Generator { period: 1.0, next_id: 0 };
const PROCESSOR: Processor = Processor::new(2.5);
pub const COUNTER: Counter = Counter { sum: 0 };

#[atomic(outputs(job: u64))]
#[derive(Clone)]
pub struct Generator {
    period: f64,
    next_id: u64,
}

impl Atomic for Generator {
    fn time_advance(&self) -> f64 {
        self.period
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.job.push(self.next_id);
    }
    fn internal(&mut self, _: &mut Context) {
        self.next_id += 1;
    }
}

#[atomic(inputs(job: u64), outputs(done: u64))]
#[derive(Clone)]
pub struct Processor {
    service_time: f64,
    current: Option<u64>,
}

impl Processor {
    pub const fn new(service_time: f64) -> Self {
        Self { service_time, current: None }
    }
}

impl Atomic for Processor {
    fn time_advance(&self) -> f64 {
        self.current.map_or(f64::INFINITY, |_| self.service_time)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.done.extend(self.current);
    }
    fn internal(&mut self, _: &mut Context) {
        self.current = None;
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        match self.current {
            None => self.current = input.job.iter().copied().min(),
            Some(_) => cx.keep_schedule(),
        }
    }
}

#[atomic(inputs(job: u64))]
#[derive(Clone)]
pub struct Counter {
    pub sum: u64,
}

impl Atomic for Counter {
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.sum += input.job.iter().sum::<u64>();
    }
}

coupled! {
    pub struct Wrap<P> {
        inner: P,
    }
    inputs { job: u64 }
    outputs { done: u64 }
    couplings {
        self.job -> inner.job;
        inner.done -> self.done;
    }
}

type Wrap4<P> = Wrap<Wrap<Wrap<Wrap<P>>>>;
type Wrap16<P> = Wrap4<Wrap4<Wrap4<Wrap4<P>>>>;

fn wrap4<P>(inner: P) -> Wrap4<P> {
    Wrap { inner: Wrap { inner: Wrap { inner: Wrap { inner } } } }
}

fn wrap16<P>(inner: P) -> Wrap16<P> {
    wrap4(wrap4(wrap4(wrap4(inner))))
}

/// The generator's first job leaves at time 0.
pub fn start<M: Model<Time = f64>>(model: M) -> Simulation<M> {
    Simulation::builder(black_box(model)).elapsed("generator", 1.0).build().unwrap()
}

fn run<M: Model<Time = f64>>(model: M, counter: impl Fn(&M) -> &Counter) -> Duration {
    let mut sim = start(model);
    let time = timed(|| sim.run_until(END.next_down()).unwrap());
    assert_eq!((sim.counts().transitions(), counter(sim.model()).sum), (TRANSITIONS, SUM));
    time
}

/// Declares a pipeline with these fields between its generator and its counter, and the function
/// that runs it.
macro_rules! pipeline {
    ($run:ident, $name:ident { $($field:ident: $type:ty = $value:expr),* }, $($processor:tt)*) => {
        coupled! {
            struct $name { generator: Generator, $($field: $type,)* counter: Counter }
            couplings {
                generator.job -> $($processor)*.job;
                $($processor)*.done -> counter.job;
            }
        }

        pub fn $run() -> Duration {
            let model = $name { generator: GENERATOR, $($field: $value,)* counter: COUNTER };
            run(model, |model| &model.counter)
        }
    };
}

pipeline!(flat, Flat { processor: Processor = PROCESSOR }, processor);
pipeline!(deep, Deep { processor: Wrap16<Wrap16<Processor>> = wrap16(wrap16(PROCESSOR)) }, processor);
pipeline!(in_vec, InVec { processors: Vec<Processor> = vec![PROCESSOR] }, processors[..]);
pipeline!(
    idle_13,
    Idle13 { processor: Processor = PROCESSOR, idle: [Processor; 13] = [PROCESSOR; 13] },
    processor
);
pipeline!(
    idle_14,
    Idle14 { processor: Processor = PROCESSOR, idle: [Processor; 14] = [PROCESSOR; 14] },
    processor
);

/// The compiler may put another module into another unit of code generation.
mod apart {
    use super::*;

    pipeline!(run_apart, Apart { processor: Processor = PROCESSOR }, processor);
}

fn probed() -> Duration {
    let mut sim = start(Flat { generator: GENERATOR, processor: PROCESSOR, counter: COUNTER });
    let mut probe = Probe::<u64>::output("processor.done");
    let time = timed(|| sim.observe(&mut probe).run_until(END.next_down()).unwrap());
    let probed: u64 = probe.values().iter().map(|(_, id)| id).sum();
    assert_eq!(
        (sim.counts().transitions(), sim.model().counter.sum, probed),
        (TRANSITIONS, SUM, SUM)
    );
    time
}

fn network() -> Duration {
    let mut net: Network = Network::new();
    let generator = net.add("generator", GENERATOR).unwrap();
    let processor = net.add("processor", PROCESSOR).unwrap();
    let counter = net.add("counter", COUNTER).unwrap();
    net.couple(generator.output(|p| p.job), processor.input(|p| p.job)).unwrap();
    net.couple(processor.output(|p| p.done), counter.input(|p| p.job)).unwrap();
    run(net, |net| net.get(counter).unwrap())
}

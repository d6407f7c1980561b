//! A generator, a processor that drops jobs while busy, and a counter.

use std::hint::black_box;
use std::time::Duration;

use devs_runtime::prelude::*;

use super::{Case, Ratio, case, ratio, timed};

pub const END: f64 = 1e7;
pub const TRANSITIONS: u64 = 26_666_666;
pub const SUM: u64 = 16_666_658_333_334;

pub const CASES: &[Case] = &[case("pipeline/flat", flat), case("pipeline/32-deep", deep)];
pub const RATIOS: &[Ratio] = &[
    ratio("pipeline/flat", "pipeline/plain", Some(3.3)),
    ratio("pipeline/32-deep", "pipeline/flat", Some(1.1)),
];

#[atomic(outputs(job: u64))]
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
pub struct Processor {
    service_time: f64,
    current: Option<u64>,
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
pub struct Counter {
    sum: u64,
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

/// Declares the pipeline around one type of processor, and the function that runs it.
macro_rules! pipeline {
    ($run:ident, $processor:ty, $wrap:expr) => {
        fn $run() -> Duration {
            coupled! {
                struct Pipeline {
                    generator: Generator,
                    processor: $processor,
                    counter: Counter,
                }
                couplings {
                    generator.job -> processor.job;
                    processor.done -> counter.job;
                }
            }

            let model = black_box(Pipeline {
                generator: Generator { period: 1.0, next_id: 0 },
                processor: $wrap(Processor { service_time: 2.5, current: None }),
                counter: Counter { sum: 0 },
            });
            let mut sim = Simulation::builder(model).elapsed("generator", 1.0).build().unwrap();
            let time = timed(|| sim.run_until(END.next_down()).unwrap());
            assert_eq!((sim.counts().transitions(), sim.model().counter.sum), (TRANSITIONS, SUM));
            time
        }
    };
}

pipeline!(flat, Processor, std::convert::identity);
pipeline!(deep, Wrap16<Wrap16<Processor>>, |processor| wrap16(wrap16(processor)));

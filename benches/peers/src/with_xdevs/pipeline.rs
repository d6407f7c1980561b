//! A generator, a processor and a counter.

use std::time::Duration;

use xdevs::modeling::Coupled;

use super::{BOTH, Behaviour, add, simulate};
use crate::tally::{Tally, Total};
use crate::workloads::pipeline::{END, SUM};

struct Generator {
    sigma: f64,
    next_id: u64,
}

impl Behaviour for Generator {
    type Message = u64;

    fn ta(&self) -> f64 {
        self.sigma
    }
    fn lambda(&self) -> Option<u64> {
        Some(self.next_id)
    }
    fn delta_int(&mut self) {
        *self = Self { sigma: 1.0, next_id: self.next_id + 1 };
    }
}

struct Processor {
    sigma: f64,
    current: Option<u64>,
}

const IDLE: Processor = Processor { sigma: f64::INFINITY, current: None };

impl Behaviour for Processor {
    type Message = u64;

    fn ta(&self) -> f64 {
        self.sigma
    }
    fn lambda(&self) -> Option<u64> {
        self.current
    }
    fn delta_int(&mut self) {
        *self = IDLE;
    }
    fn delta_ext(&mut self, elapsed: f64, jobs: &[u64]) {
        match self.current {
            None => *self = Self { sigma: 2.5, current: jobs.iter().copied().min() },
            Some(_) => self.sigma -= elapsed,
        }
    }
}

struct Counter(Tally<u64>);

impl Behaviour for Counter {
    type Message = u64;

    fn ta(&self) -> f64 {
        f64::INFINITY
    }
    fn lambda(&self) -> Option<u64> {
        None
    }
    fn delta_ext(&mut self, _: f64, jobs: &[u64]) {
        self.0.value += jobs.iter().sum::<u64>();
    }
}

pub fn run() -> Duration {
    let (mut top, total) = (Coupled::new("pipeline"), Total::default());
    add(&mut top, "generator", &["out"], Generator { sigma: 0.0, next_id: 0 });
    add(&mut top, "processor", &BOTH, IDLE);
    add(&mut top, "counter", &["in"], Counter(total.tally()));
    top.add_ic("generator", "out", "processor", "in");
    top.add_ic("processor", "out", "counter", "in");
    let time = simulate(top, END);
    assert_eq!(total.sum(), SUM);
    time
}

//! A ring of atomics that fire at random times.

use std::time::Duration;

use xdevs::modeling::Coupled;

use super::{BOTH, Behaviour, add, simulate};
use crate::shortened;
use crate::tally::{Tally, Total};
use crate::workloads::hold::{Size, draw};

struct Node {
    index: u64,
    random: u64,
    sigma: f64,
    sum: Tally<u64>,
}

impl Behaviour for Node {
    type Message = u64;

    fn ta(&self) -> f64 {
        self.sigma
    }
    fn lambda(&self) -> Option<u64> {
        Some(self.index)
    }
    fn delta_int(&mut self) {
        self.sigma = draw(&mut self.random);
    }
    fn delta_ext(&mut self, elapsed: f64, tokens: &[u64]) {
        self.sigma -= elapsed;
        self.sum.value += tokens.iter().sum::<u64>();
    }
}

pub fn run(size: Size, end: f64) -> Duration {
    let (mut ring, total) = (Coupled::new("ring"), Total::default());
    let names: Vec<_> = (0..size.nodes).map(|index| index.to_string()).collect();
    for (index, name) in (0..).zip(&names) {
        let mut random = index;
        let sigma = draw(&mut random);
        add(&mut ring, name, &BOTH, Node { index, random, sigma, sum: total.tally() });
    }
    for (from, to) in names.iter().zip(names.iter().cycle().skip(1)) {
        ring.add_ic(from, "out", to, "in");
    }
    let time = simulate(ring, end);
    shortened::hold(size, end, total.sum(), time)
}

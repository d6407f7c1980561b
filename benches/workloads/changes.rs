//! The same small changes, in a network of 1,000 members and in one of 100,000.
//!
//! Each replaces the oldest member with one that reports to a counter before the next change.

use std::hint::black_box;
use std::time::Duration;

use devs_runtime::prelude::*;

use super::pipeline::{COUNTER, Counter};
use super::{Case, Ratio, case, ratio, timed};

const CHANGES: u64 = 500;

pub const CASES: &[Case] = &[
    case("changes/1k", || run(1_000, None)),
    case("changes/100k", || run(100_000, None)),
    case("changes/select-1k", || run(1_000, Some(Select::declaration_order()))),
    case("changes/select-100k", || run(100_000, Some(Select::declaration_order()))),
];
pub const RATIOS: &[Ratio] = &[
    ratio("changes/100k", "changes/1k", None),
    ratio("changes/select-100k", "changes/select-1k", None),
    ratio("changes/select-1k", "changes/1k", None),
];

/// Sends its number once.
#[atomic(outputs(number: u64))]
#[derive(Clone)]
struct Member {
    number: u64,
    wait: f64,
}

impl Atomic for Member {
    fn time_advance(&self) -> f64 {
        self.wait
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.number.push(self.number);
    }
    fn internal(&mut self, _: &mut Context) {
        self.wait = f64::INFINITY;
    }
}

fn add(net: &mut Network, member: Member, counter: Handle<Counter>) -> Result<(), NetworkError> {
    let member = net.add(format!("member_{}", member.number), member)?;
    net.couple(member.output(|p| p.number), counter.input(|p| p.job))
}

#[atomic(outputs(change: Change))]
#[derive(Clone)]
struct Manager {
    oldest: u64,
    members: u64,
    counter: Handle<Counter>,
}

impl Atomic for Manager {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        let Self { oldest, members, counter } = *self;
        out.change.push(Change::new(move |net| {
            net.remove(net.find::<Member>(&format!("member_{oldest}"))?)?;
            add(net, Member { number: oldest + members, wait: 0.5 }, counter)
        }));
    }
    fn internal(&mut self, _: &mut Context) {
        self.oldest += 1;
    }
}

fn run(members: u64, select: Option<Select>) -> Duration {
    let mut net: Network = Network::new();
    let counter = net.add("counter", COUNTER).unwrap();
    let manager = net.add("manager", Manager { oldest: 0, members, counter }).unwrap();
    net.couple(manager.output(|p| p.change), net.changes()).unwrap();
    for number in 0..members {
        add(&mut net, Member { number, wait: 1e6 + number as f64 }, counter).unwrap();
    }
    let builder = select.into_iter().fold(Simulation::builder(black_box(net)), |b, s| b.select(s));
    let mut sim = builder.build().unwrap();
    // The first change may prepare what the others use, so it is left out.
    sim.run_until(1.5).unwrap();
    let time = timed(|| sim.run_until(CHANGES as f64 + 1.5).unwrap());
    let net = sim.model();
    assert_eq!(net.get(counter).unwrap().sum, (members..=members + CHANGES).sum::<u64>());
    assert_eq!(net.models::<Member>().count() as u64, members);
    time
}

//! A ring of atomics that are all imminent together. Each mixes its predecessor's value into its own.

use std::hint::black_box;
use std::sync::OnceLock;
use std::time::Duration;

use devs_runtime::prelude::*;

use super::hold::Ring;
use super::network::{self, Ends, Form};
use super::{Case, Ratio, case, ratio, timed};

const NODES: usize = 10_000;
const STEPS: u32 = 500;

pub const CASES: &[Case] = &[
    case("ring/plain", || plain().0),
    case("ring/coupled", coupled),
    case("ring/network", || network(Form::Uniform)),
    case("ring/network-before-change", || network(Form::BeforeChange)),
    case("ring/network-after-change", || network(Form::AfterChange)),
    case("ring/network-3-types", || network(Form::ThreeTypes)),
];
pub const RATIOS: &[Ratio] = &[
    ratio("ring/coupled", "ring/plain", None),
    ratio("ring/network", "ring/coupled", None),
    ratio("ring/network-before-change", "ring/network", None),
    ratio("ring/network-after-change", "ring/network-before-change", None),
    ratio("ring/network-3-types", "ring/network", None),
];

fn mix(own: u64, heard: u64) -> u64 {
    own.rotate_left(7).wrapping_add(heard)
}

/// `TYPE` only tells types apart.
#[atomic(inputs(token: u64), outputs(token: u64))]
#[derive(Clone)]
pub struct Node<const TYPE: usize>(u64);

impl<const TYPE: usize> Atomic for Node<TYPE> {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.token.push(self.0);
    }
    fn confluent(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 = mix(self.0, input.token[0]);
    }
}

/// The time, and the sum of the last values.
fn plain() -> (Duration, u64) {
    let mut values: Vec<u64> = black_box((0..NODES as u64).collect());
    let time = timed(|| {
        for _ in 0..STEPS {
            let mut heard = values[NODES - 1];
            for value in &mut values {
                heard = std::mem::replace(value, mix(*value, heard));
            }
        }
    });
    (time, values.into_iter().fold(0, u64::wrapping_add))
}

fn check(values: impl Iterator<Item = u64>) {
    static SUM: OnceLock<u64> = OnceLock::new();
    assert_eq!(values.fold(0, u64::wrapping_add), *SUM.get_or_init(|| plain().1));
}

fn coupled() -> Duration {
    let ring = Ring { nodes: (0..NODES as u64).map(Node::<0>).collect() };
    let mut sim = Simulation::new(black_box(ring)).unwrap();
    let time = timed(|| sim.run_until(f64::from(STEPS)).unwrap());
    check(sim.model().nodes.iter().map(|node| node.0));
    time
}

fn add<const TYPE: usize>(net: &mut Network, index: usize) -> Ends {
    let node = net.add(format!("node_{index}"), Node::<TYPE>(index as u64)).unwrap();
    (node.output(|p| p.token), node.input(|p| p.token))
}

fn values<const TYPE: usize>(net: &Network) -> impl Iterator<Item = u64> {
    net.models::<Node<TYPE>>().map(|node| node.0)
}

fn network(form: Form) -> Duration {
    let mut sim = network::ring(NODES, form, [add::<0>, add::<1>, add::<2>]);
    let time = timed(|| sim.run_until(f64::from(STEPS)).unwrap());
    let net = sim.model();
    check(values::<0>(net).chain(values::<1>(net)).chain(values::<2>(net)));
    time
}

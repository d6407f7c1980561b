//! A ring of atomics that fire at random times. Each sends its index to the next.

use std::hint::black_box;
use std::time::Duration;

use devs_runtime::prelude::*;

use super::network::{self, Ends, Form};
use super::{Case, Ratio, case, ratio, timed};

#[derive(Clone, Copy)]
pub struct Size {
    pub nodes: usize,
    pub end: f64,
    pub sum: u64,
    pub sum_with_ties: u64,
}

pub const THOUSAND: Size =
    Size { nodes: 1_000, end: 5e6, sum: 4_993_371_301, sum_with_ties: 4_989_783_187 };
pub const HUNDRED_THOUSAND: Size =
    Size { nodes: 100_000, end: 5e4, sum: 498_324_495_122, sum_with_ties: 497_657_588_725 };
pub const MILLION: Size =
    Size { nodes: 1_000_000, end: 5e3, sum: 4_832_431_707_965, sum_with_ties: 4_827_377_151_759 };

pub const CASES: &[Case] = &[
    case("hold-1k/coupled", || run::<false>(THOUSAND)),
    case("hold-1k/network", || network(THOUSAND, Form::Uniform)),
    case("hold-1k/network-before-change", || network(THOUSAND, Form::BeforeChange)),
    case("hold-1k/network-after-change", || network(THOUSAND, Form::AfterChange)),
    case("hold-1k/network-3-types", || network(THOUSAND, Form::ThreeTypes)),
    case("hold-1m/network", || network(MILLION, Form::Uniform)),
    case("hold-1m/listed", || listed(MILLION, false)),
    case("hold-1m/listed-shuffled", || listed(MILLION, true)),
    case("hold-1k/ties", || run::<true>(THOUSAND)),
    case("hold-100k/coupled", || run::<false>(HUNDRED_THOUSAND)),
    case("hold-100k/ties", || run::<true>(HUNDRED_THOUSAND)),
    case("hold-1m/coupled", || run::<false>(MILLION)),
    case("hold-1m/ties", || run::<true>(MILLION)),
];
pub const RATIOS: &[Ratio] = &[
    ratio("hold-1k/coupled", "hold-1k/plain", Some(1.5)),
    ratio("hold-100k/coupled", "hold-100k/plain", None),
    ratio("hold-1m/coupled", "hold-1m/plain", Some(0.35)),
    ratio("hold-1m/coupled", "hold-100k/coupled", None),
    ratio("hold-1k/network", "hold-1k/coupled", Some(1.3)),
    ratio("hold-1m/network", "hold-1m/coupled", Some(1.3)),
    ratio("hold-1k/network-before-change", "hold-1k/network", Some(1.15)),
    ratio("hold-1k/network-after-change", "hold-1k/network-before-change", None),
    ratio("hold-1k/network-3-types", "hold-1k/network", None),
    ratio("hold-1m/listed-shuffled", "hold-1m/listed", Some(1.3)),
    ratio("hold-1k/ties", "hold-1k/coupled", None),
    ratio("hold-100k/ties", "hold-100k/coupled", None),
    ratio("hold-1m/ties", "hold-1m/coupled", None),
];

/// SplitMix64 (Steele, Lea and Flood 2014).
pub fn next(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (*state ^ (*state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

pub fn draw(state: &mut u64) -> f64 {
    (next(state) >> 11) as f64 / (1u64 << 53) as f64 * 1000.0 + 1e-3
}

/// With `TIES`, delays are whole numbers, so events often coincide. `TYPE` only tells types apart.
#[atomic(inputs(token: u64), outputs(token: u64))]
#[derive(Clone)]
pub struct Node<const TIES: bool, const TYPE: usize = 0> {
    index: u64,
    random: u64,
    delay: f64,
    pub sum: u64,
}

impl<const TIES: bool, const TYPE: usize> Node<TIES, TYPE> {
    pub fn new(index: usize) -> Self {
        let mut node = Self { index: index as u64, random: index as u64, delay: 0.0, sum: 0 };
        node.draw();
        node
    }

    fn draw(&mut self) {
        self.delay =
            if TIES { (1 + next(&mut self.random) % 1000) as f64 } else { draw(&mut self.random) };
    }
}

impl<const TIES: bool, const TYPE: usize> Atomic for Node<TIES, TYPE> {
    fn time_advance(&self) -> f64 {
        self.delay
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.token.push(self.index);
    }
    fn internal(&mut self, _: &mut Context) {
        self.draw();
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.sum += input.token.iter().sum::<u64>();
        cx.keep_schedule();
    }
}

coupled! {
    pub struct Ring<N> {
        pub nodes: Vec<N>,
    }
    couplings {
        nodes[i].token -> nodes[(i + 1) % self.nodes.len()].token;
    }
}

pub fn run<const TIES: bool>(size: Size) -> Duration {
    let ring = Ring { nodes: (0..size.nodes).map(Node::<TIES>::new).collect() };
    let mut sim = Simulation::new(black_box(ring)).unwrap();
    let time = timed(|| sim.run_until(size.end.next_down()).unwrap());
    let sum: u64 = sim.model().nodes.iter().map(|node| node.sum).sum();
    assert_eq!(sum, if TIES { size.sum_with_ties } else { size.sum });
    time
}

coupled! {
    pub struct Graph { nodes: Vec<Node<false>>, #[param] next: Vec<usize> }
    couplings { nodes[i].token -> nodes[self.next[i]].token; }
}

/// A ring that is given as a list, in the order of the indices or shuffled.
fn listed(size: Size, shuffled: bool) -> Duration {
    let (mut order, mut random): (Vec<_>, _) = ((0..size.nodes).collect(), 9);
    for last in (1..size.nodes).rev().filter(|_| shuffled) {
        order.swap(last, (next(&mut random) % (last as u64 + 1)) as usize);
    }
    let mut next = vec![0; size.nodes];
    order.iter().zip(order.iter().cycle().skip(1)).for_each(|(&from, &to)| next[from] = to);
    let graph = Graph { nodes: (0..size.nodes).map(Node::new).collect(), next };
    let mut sim = Simulation::new(black_box(graph)).unwrap();
    let time = timed(|| sim.run_until(size.end.next_down()).unwrap());
    assert_eq!(sim.model().nodes.iter().map(|node| node.sum).sum::<u64>(), size.sum);
    time
}

fn add<const TYPE: usize>(net: &mut Network, index: usize) -> Ends {
    let node = net.add(format!("node_{index}"), Node::<false, TYPE>::new(index)).unwrap();
    (node.output(|p| p.token), node.input(|p| p.token))
}

fn sum<const TYPE: usize>(net: &Network) -> u64 {
    net.models::<Node<false, TYPE>>().map(|node| node.sum).sum()
}

fn network(size: Size, form: Form) -> Duration {
    let mut sim = network::ring(size.nodes, form, [add::<0>, add::<1>, add::<2>]);
    let time = timed(|| sim.run_until(size.end.next_down()).unwrap());
    assert_eq!(sum::<0>(sim.model()) + sum::<1>(sim.model()) + sum::<2>(sim.model()), size.sum);
    time
}

//! The queue needs no more room, however events move.

use devs_runtime::prelude::*;

use crate::models::run_without_allocating;

/// Sends to its neighbour when it is due. Every transition gives it a new time advance.
#[atomic(inputs(inp: ()), outputs(out: ()))]
struct Node {
    state: u64,
    advance: fn(u64) -> f64,
}

impl Node {
    fn scramble(&mut self) {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
    }
}

impl Atomic for Node {
    fn time_advance(&self) -> f64 {
        (self.advance)(self.state >> 44)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(());
    }
    fn internal(&mut self, _: &mut Context) {
        self.scramble();
    }
    fn external(&mut self, _: &mut Context, _: &Self::Input) {
        self.scramble();
    }
}

coupled! {
    struct Ring { nodes: Vec<Node> }
    couplings { nodes[i].out -> nodes[(i + 1) % self.nodes.len()].inp; }
}

/// `advance` turns a number below 2^20 into a time advance.
fn ring(len: u64, advance: fn(u64) -> f64) -> Ring {
    let node = |index: u64| Node { state: index.wrapping_mul(0x9E37_79B9_7F4A_7C15), advance };
    Ring { nodes: (0..len).map(node).collect() }
}

#[test]
fn a_ring_of_100_000_in_step() {
    let sim = run_without_allocating(ring(100_000, |_| 1.0), 3.0);
    assert_eq!(sim.counts().confluent, 300_000);
}

#[test]
fn a_ring_of_100_000_at_scattered_times() {
    let sim = run_without_allocating(ring(100_000, |draw| (draw + 1) as f64), 1_048_576.0);
    assert!(sim.counts().transitions() >= 100_000, "each node is due or interrupted by then");
}

#[test]
fn heavy_rescheduling_over_many_scales() {
    for len in [2, 9, 70, 3000] {
        let advance = |draw| 0.5_f64.powi((draw % 24) as i32);
        let sim = run_without_allocating(ring(len, advance), (3000 / len) as f64);
        assert!(sim.counts().transitions() >= 2900, "each node moves in each unit of time");
    }
}

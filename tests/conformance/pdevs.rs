//! The PDEVS vectors, each declared with nested `coupled!` calls by `generate/pdevs.rs`.

#![allow(dead_code, reason = "a folder of vectors may have no PDEVS case")]
#![allow(non_snake_case, reason = "the vectors name the children")]

use devs_runtime::Bag;
use devs_runtime::prelude::*;

use crate::support::hashing::State;
use crate::support::tree::{Bags, Node};
use crate::support::vectors::{Case, Parameters, field_name};

include!(concat!(env!("OUT_DIR"), "/pdevs.rs"));

/// The atomic model of every case.
#[atomic(inputs(i0: u32, i1: u32), outputs(o0: u32, o1: u32))]
#[derive(Clone)]
pub struct Hasher(pub State);

impl Atomic for Hasher {
    fn time_advance(&self) -> f64 {
        self.0.advance().unwrap_or(f64::INFINITY)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        let [first, second] = self.0.emit();
        out.o0.extend(first);
        out.o1.extend(second);
    }
    fn internal(&mut self, _: &mut Context) {
        self.0.on_internal();
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.0.on_external(cx.elapsed(), [&input.i0, &input.i1]);
    }
    fn confluent(&mut self, _: &mut Context, input: &Self::Input) {
        self.0.on_confluent([&input.i0, &input.i1]);
    }
}

type Description = Node<Parameters>;

/// A type that was declared for one node of a case.
trait Declared {
    fn new(node: &Description) -> Self;
    /// Adds the result of each leaf, depth first.
    fn results(&self, results: &mut Vec<[u32; 4]>);
}

impl Declared for Hasher {
    fn new(node: &Description) -> Self {
        let Node::Atomic(parameters) = node else { panic!("expected an atomic model") };
        Self(State::new(parameters))
    }
    fn results(&self, results: &mut Vec<[u32; 4]>) {
        results.push(self.0.result());
    }
}

fn child<M: Declared>(node: &Description, index: usize) -> M {
    let Node::Coupled(parent) = node else { panic!("expected a coupled model") };
    M::new(&parent.children[index].1)
}

fn check<M: Model<Time = f64> + Declared>(
    line: &str,
    inputs: fn(&mut M::Input) -> [&mut Bag<u32>; 2],
    outputs: fn(&M::Output) -> [&Bag<u32>; 2],
) {
    let case = Case::parse(line).unwrap();
    crate::inspection::assert_same_structure(
        &M::new(&Node::Coupled(case.model.clone())),
        &case.model,
    );
    let mut builder = Simulation::builder(M::new(&Node::Coupled(case.model.clone())));
    for (path, elapsed) in elapsed_times(&case) {
        builder = builder.elapsed(path, elapsed);
    }
    let (mut sim, mut results) = (builder.build().unwrap(), Vec::new());
    let rounds = run(&mut sim, &case, inputs, outputs);
    sim.model().results(&mut results);
    case.assert_matches(rounds, results);
}

/// Gives a case its inputs, and returns the root's output by round.
pub fn run<M: Model<Time = f64>>(
    sim: &mut Simulation<M>,
    case: &Case,
    inputs: fn(&mut M::Input) -> [&mut Bag<u32>; 2],
    outputs: fn(&M::Output) -> [&Bag<u32>; 2],
) -> Vec<(f64, Bags)> {
    for (time, [first, second]) in &case.inputs {
        let fill = |input: &mut M::Input| {
            let [i0, i1] = inputs(input);
            i0.extend(first.iter().copied());
            i1.extend(second.iter().copied());
        };
        sim.inject(*time, fill).unwrap();
    }
    let mut rounds = Vec::new();
    let record = |time, output: &_| rounds.push((time, outputs(output).map(|bag| bag.to_vec())));
    sim.run_until_with(case.end, record).unwrap();
    rounds
}

/// The leaves that start with an elapsed time, by their Rust paths.
fn elapsed_times(case: &Case) -> Vec<(String, f64)> {
    let spell = |path: Vec<&str>| path.into_iter().map(field_name).collect::<Vec<_>>().join(".");
    let leaves = case.model.leaves().into_iter().filter(|(_, leaf)| leaf.e0 != 0);
    leaves.map(|(path, leaf)| (spell(path), leaf.e0.into())).collect()
}

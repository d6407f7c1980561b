//! The PDEVS vectors as networks, and as mixtures of networks and `coupled!`.
//!
//! One `coupled!` type, whose couplings are data, serves every level of every case.

#![allow(dead_code, reason = "a folder of vectors may have no PDEVS case")]

use devs_runtime::prelude::*;

use crate::pdevs::{Hasher, run};
use crate::support::hashing::{State, mix};
use crate::support::tree::{Coupled, Node};
use crate::support::vectors::{Case, Parameters};
use crate::wiring::{Ends, add, couple};

#[interface(inputs(i0: u32, i1: u32), outputs(o0: u32, o1: u32))]
struct Io;

type Level = Coupled<Parameters>;
/// The path of each atomic model, depth first.
type Paths = Vec<String>;

/// Where a child of a [`Frame`] is.
#[derive(Clone, Copy, PartialEq)]
enum Seat {
    Own,
    Leaf(usize),
    Net(usize),
}

#[derive(Clone)]
struct Links(Vec<([Seat; 2], [usize; 2])>);

impl Links {
    fn has(&self, from: Seat, to: Seat, ports: [usize; 2]) -> bool {
        self.0.contains(&([from, to], ports))
    }
}

macro_rules! frame {
    ($($i:ident $o:ident -> $to_i:ident $to_o:ident: $ports:expr;)*) => {
        coupled! {
            #[derive(Clone)]
            struct Frame { leaves: Vec<Hasher>, nets: Vec<Network<Io>>, #[param] links: Links }
            inputs { i0: u32, i1: u32 }
            outputs { o0: u32, o1: u32 }
            couplings {$(
                self.$i -> leaves[j].$to_i for j in 0..self.leaves.len() if self.links.has(Seat::Own, Seat::Leaf(j), $ports);
                self.$i -> nets[j].$to_i for j in 0..self.nets.len() if self.links.has(Seat::Own, Seat::Net(j), $ports);
                leaves[i].$o -> leaves[j].$to_i for j in 0..self.leaves.len() if self.links.has(Seat::Leaf(i), Seat::Leaf(j), $ports);
                leaves[i].$o -> nets[j].$to_i for j in 0..self.nets.len() if self.links.has(Seat::Leaf(i), Seat::Net(j), $ports);
                nets[i].$o -> leaves[j].$to_i for j in 0..self.leaves.len() if self.links.has(Seat::Net(i), Seat::Leaf(j), $ports);
                nets[i].$o -> nets[j].$to_i for j in 0..self.nets.len() if self.links.has(Seat::Net(i), Seat::Net(j), $ports);
                leaves[i].$o -> self.$to_o if self.links.has(Seat::Leaf(i), Seat::Own, $ports);
                nets[i].$o -> self.$to_o if self.links.has(Seat::Net(i), Seat::Own, $ports);
            )*}
        }
    };
}

frame! {
    i0 o0 -> i0 o0: [0, 0];
    i0 o0 -> i1 o1: [0, 1];
    i1 o1 -> i0 o0: [1, 0];
    i1 o1 -> i1 o1: [1, 1];
}

/// Says whether the next level that can be a `coupled!` is one.
type Coin<'a> = &'a mut dyn FnMut() -> bool;

fn frame(level: &Level, path: &str, paths: &mut Paths, coin: Coin) -> Frame {
    let (mut leaves, mut nets, mut seats) = (Vec::new(), Vec::new(), Vec::new());
    for (_, child) in &level.children {
        match child {
            Node::Atomic(parameters) => {
                paths.push(format!("{path}leaves[{}]", leaves.len()));
                seats.push(Seat::Leaf(leaves.len()));
                leaves.push(Hasher(State::new(parameters)));
            }
            Node::Coupled(inner) => {
                seats.push(Seat::Net(nets.len()));
                nets.push(network(inner, &format!("{path}nets[{}].", nets.len()), paths, coin));
            }
        }
    }
    let links = level.links.iter().map(|link| {
        (link.map(|end| end.child.map_or(Seat::Own, |child| seats[child])), link.map(|e| e.port))
    });
    Frame { leaves, nets, links: Links(links.collect()) }
}

fn network(level: &Level, path: &str, paths: &mut Paths, coin: Coin) -> Network<Io> {
    let mut net = Network::<Io>::new();
    let mut ends: Vec<Ends> = Vec::new();
    for (name, child) in &level.children {
        let below = format!("{path}{name}.");
        ends.push(match child {
            Node::Atomic(parameters) => {
                paths.push(format!("{path}{name}"));
                add!(net, name, Hasher(State::new(parameters)))
            }
            Node::Coupled(inner) if coin() => add!(net, name, frame(inner, &below, paths, coin)),
            Node::Coupled(inner) => add!(net, name, network(inner, &below, paths, coin)),
        });
    }
    couple!(net, level, ends);
    net
}

macro_rules! check {
    ($root:ident, $case:expr, $coin:expr) => {{
        let mut paths = Paths::new();
        let mut builder = Simulation::builder($root(&$case.model, "", &mut paths, $coin));
        for (path, (_, leaf)) in paths.iter().zip($case.model.leaves()) {
            builder = builder.elapsed(path, leaf.e0.into());
        }
        let mut sim = builder.build().unwrap();
        let rounds = run(&mut sim, &$case, |x| [&mut x.i0, &mut x.i1], |y| [&y.o0, &y.o1]);
        let results = paths.iter().map(|path| sim.state::<Hasher>(path).unwrap().0.result());
        $case.assert_matches(rounds, results.collect());
    }};
}

pub fn check_network(line: &str) {
    let case = Case::parse(line).unwrap();
    check!(network, case, &mut || false);
}

/// With seed 0, the two kinds alternate all the way down.
pub fn check_mixtures(line: &str) {
    let case = Case::parse(line).unwrap();
    for seed in 0..4 {
        let mut tosses = 0..;
        let mut coin = || seed == 0 || mix(seed, tosses.next().unwrap()).is_multiple_of(2);
        check!(network, case, &mut coin);
        check!(frame, case, &mut coin);
    }
}

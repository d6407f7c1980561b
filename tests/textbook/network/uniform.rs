//! A root network whose members are all atomic and of one type, which has a loop of its own.

use std::sync::Arc;

use devs_runtime::Bag;
use devs_runtime::prelude::*;

use crate::actor::Plain;
use crate::dense::marching;
use crate::dice::{Climate, Dice};
use crate::lockstep::compare;
use crate::models::{Description, Subject, ports};
use crate::runs::floats;
use crate::support::tree::{Coupled, End, Link, Node};

#[interface(inputs(i0: u32, i1: u32), outputs(o0: u32, o1: u32))]
struct Io;

/// Most ports have one link, and a few have none, two, or one to the outside.
fn links(len: usize) -> Vec<[End; 2]> {
    let (mut dice, mut links) = (Dice(len as u32), Vec::new());
    let members = (0..len).map(Some).chain([None]);
    for from in members.flat_map(|child| [0, 1].map(|port| End { child, port })) {
        for _ in 0..dice.pick(&[1, 1, 1, 1, 1, 1, 0, 2]) {
            let child = (!dice.percent(3)).then(|| dice.below(len));
            let link = [from, End { child, port: dice.below(2) }];
            if child != from.child && !links.contains(&link) {
                links.push(link);
            }
        }
    }
    links
}

impl Subject<f64> for Network<Io> {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, size: usize) -> Self {
        let (mut net, mut ends) = (Self::new(), Vec::new());
        for index in 0..size {
            let member = net.add(format!("child{index}"), Plain::draw(dice, climate, 0)).unwrap();
            let sources = [member.output(|p| p.o0), member.output(|p| p.o1)];
            ends.push((sources, [member.input(|p| p.i0), member.input(|p| p.i1)]));
        }
        let inputs = [net.input(|p| p.i0), net.input(|p| p.i1)];
        ends.push((inputs, [net.output(|p| p.o0), net.output(|p| p.o1)]));
        for [from, to] in links(size) {
            let source = ends[from.child.unwrap_or(size)].0[from.port];
            net.couple(source, ends[to.child.unwrap_or(size)].1[to.port]).unwrap();
        }
        net
    }

    fn describe(&self) -> Description<f64> {
        let members = self.models::<Plain<f64>>().enumerate();
        let children: Vec<_> = members.map(|(i, m)| (format!("child{i}"), m.describe())).collect();
        let links = links(children.len()).into_iter().map(Link::from).collect();
        Node::Coupled(Coupled { children, links })
    }

    ports!();
}

#[test]
fn sparse_rounds() {
    let climate = Climate::new(&[0.0, -2.0], &[0.0, 0.1, 0.37, 0.5, 1.0, 1.9, 3.0]);
    compare::<_, Network<Io>>(&Climate { calls: 6, ..climate }, &[2, 5, 17, 40, 140], 0..6);
    compare::<_, Network<Io>>(&floats(), &[3, 30], 0..6);
}

#[test]
fn dense_rounds() {
    compare::<_, Network<Io>>(&marching(), &[3, 20, 64, 150], 0..6);
}

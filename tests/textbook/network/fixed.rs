//! Nested networks of every kind of member, against the textbook simulator.

use std::sync::Arc;

use devs_runtime::Bag;
use devs_runtime::prelude::*;

use crate::actor::{Custom, Plain};
use crate::dense::marching;
use crate::dice::{Climate, Dice};
use crate::lockstep::{compare, compare_with};
use crate::models::{Description, Subject, Team, Village, Wiring, ports};
use crate::runs::floats;
use crate::states::{copy, reset};
use crate::support::tree::{Coupled, End, Link, Node};

#[interface(inputs(i0: u32, i1: u32), outputs(o0: u32, o1: u32))]
struct Io;

#[derive(Clone, Copy)]
enum Member {
    Plain,
    Custom,
    Team,
    Village,
}

coupled! {
    /// A network, with the plan that it was built to.
    #[derive(Clone)]
    struct Planned { net: Network<Io>, #[param] plan: Coupled<Member> }
    inputs { i0: u32, i1: u32 }
    outputs { o0: u32, o1: u32 }
    couplings { self.i0 -> net.i0; self.i1 -> net.i1; net.o0 -> self.o0; net.o1 -> self.o1; }
}

impl Subject<f64> for Planned {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, size: usize) -> Self {
        let (mut net, mut children, mut ends) = (Network::<Io>::new(), Vec::new(), Vec::new());
        for name in (0..size).map(|index| format!("child{index}")) {
            macro_rules! add {
                ($member:ident, $ty:ty) => {{
                    let size = dice.below(4) + usize::from(stringify!($member) == "Village");
                    add!(<$ty as Subject<f64>>::draw(dice, climate, size) => Node::Atomic(Member::$member))
                }};
                ($model:expr => $node:expr) => {{
                    let child = net.add(&name, $model).unwrap();
                    let sources = [child.output(|p| p.o0), child.output(|p| p.o1)];
                    ends.push((sources, [child.input(|p| p.i0), child.input(|p| p.i1)]));
                    children.push((name, $node));
                }};
            }
            match dice.below(8) {
                0..2 => add!(Plain, Plain<f64>),
                2..4 => add!(Custom, Custom<f64>),
                4 => add!(Team, Team),
                5 => add!(Village, Village),
                _ => {
                    let inner = Self::draw(dice, climate, size.min(5) - 1);
                    add!(inner.net => Node::Coupled(inner.plan));
                }
            }
        }
        let inputs = [net.input(|p| p.i0), net.input(|p| p.i1)];
        ends.push((inputs, [net.output(|p| p.o0), net.output(|p| p.o1)]));
        let links = Wiring::draw(dice, climate, size).0.concat();
        for [from, to] in &links {
            let source = ends[from.child.unwrap_or(size)].0[from.port];
            net.couple(source, ends[to.child.unwrap_or(size)].1[to.port]).unwrap();
        }
        Self { net, plan: Coupled { children, links } }
    }

    fn describe(&self) -> Description<f64> {
        let mut states: [Box<dyn Iterator<Item = _>>; 4] = [
            Box::new(self.net.models::<Plain<f64>>().map(Subject::describe)),
            Box::new(self.net.models::<Custom<f64>>().map(Subject::describe)),
            Box::new(self.net.models::<Team>().map(Subject::describe)),
            Box::new(self.net.models::<Village>().map(Subject::describe)),
        ];
        let net = fill(&self.plan, &mut |member| states[member as usize].next().unwrap());
        let link = |port, ends: [Option<usize>; 2]| ends.map(|child| End { child, port });
        let links = [[None, Some(0)], [Some(0), None]].map(|ends| [link(0, ends), link(1, ends)]);
        let links = links.concat().into_iter().map(Link::from).collect();
        Node::Coupled(Coupled { children: vec![("net".into(), net)], links })
    }

    ports!();
}

fn fill(
    plan: &Coupled<Member>,
    state: &mut dyn FnMut(Member) -> Description<f64>,
) -> Description<f64> {
    let children = plan.children.iter().map(|(name, child)| match child {
        Node::Atomic(member) => (name.clone(), state(*member)),
        Node::Coupled(inner) => (name.clone(), fill(inner, state)),
    });
    let links = plan.links.iter().copied().map(Link::from).collect();
    Node::Coupled(Coupled { children: children.collect(), links })
}

#[test]
fn nested_networks_of_mixed_members() {
    compare::<_, Planned>(&floats(), &[0, 1, 2, 4, 9, 30], 0..8);
}

#[test]
fn mixed_members_that_march_in_step() {
    compare::<_, Planned>(&marching(), &[20, 150], 0..4);
}

#[test]
fn a_copy_goes_on_as_the_unbroken_run() {
    compare_with::<_, Planned>(&floats(), &[1, 4, 12], 0..5, copy);
}

#[test]
fn a_reset_equals_a_fresh_build() {
    compare_with::<_, Planned>(&floats(), &[1, 4, 12], 0..5, reset);
}

//! A root network of several types: with a grid among its members, or large and changing.

use std::collections::BTreeSet;
use std::sync::Arc;

use devs_runtime::Bag;
use devs_runtime::network::{Source, Target};
use devs_runtime::prelude::*;

use super::elements::{Pod, describe_pod};
use super::layout::{EXITS, SMALL, SOURCES, child, own};
use super::plain::{Duos, EVERY, NEAR, SECOND};
use super::{climates, crossing};
use crate::actor::{Custom, Plain};
use crate::dice::{Appointment, Climate, Dice};
use crate::lockstep::{Pair, compare, compare_with, tree};
use crate::models::{Description, Subject, Team, ports};
use crate::support::textbook::Textbook;
use crate::support::tree::{Coupled, End, Link, Node};

#[interface(inputs(i0: u32, i1: u32), outputs(o0: u32, o1: u32))]
pub struct Ports;

/// It is drawn with the switches of its grid in place of a size, or with `CHANGING`.
pub type Mixed = Network<Ports>;

/// No grid, but 240 members, of which some are replaced at `CHANGE_TIME`.
pub const CHANGING: usize = 0;
const CHANGE_TIME: f64 = 4.0;
/// The member that asks for the change. It is the first, and has no other coupling.
const ASKER: &str = "plain_asker";

/// Evaluates `$body` with `$ty` as the type of a member, which the first letter of its name gives.
macro_rules! with_type {
    ($name:expr, |$ty:ident| $body:expr) => {
        with_type!($name, $ty, $body, "p" => Plain<f64>, "c" => Custom<f64>, "t" => Team, "g" => Duos, _ => Pod)
    };
    ($name:expr, $ty:ident, $body:expr, $($letter:pat => $member:ty),*) => {
        match &$name[..1] {$($letter => {
            type $ty = $member;
            $body
        })*}
    };
}

/// The members form a ring in their order.
fn links(names: &[String]) -> Vec<[End; 2]> {
    let ring: Vec<_> = (0..names.len()).filter(|&index| names[index] != ASKER).collect();
    let mut links = Vec::new();
    for (at, &member) in ring.iter().enumerate() {
        let ahead = |steps: usize, port| child(ring[(at + steps) % ring.len()], port);
        links.push([child(member, 0), ahead(1, 0)]);
        links.push([child(member, 0), ahead(ring.len() - 1, 0)]);
        links.extend((at % 3 != 2).then(|| [child(member, 1), ahead(2, at % 2)]));
        if at % 40 == 1 {
            links.extend([0, 1].map(|port| [own(port), child(member, port)]));
            links.extend([0, 1].map(|port| [child(member, port), own(port)]));
        }
    }
    links
}

fn names(net: &Mixed) -> Vec<String> {
    net.names().map(String::from).collect()
}

/// The links that the members should have, with each end as a name, or none, and a port.
fn named_links(net: &Mixed) -> BTreeSet<[(Option<String>, usize); 2]> {
    let names = names(net);
    let named = |end: End| (end.child.map(|index| names[index].clone()), end.port);
    links(&names).into_iter().map(|link| link.map(named)).collect()
}

fn ends(
    net: &Mixed,
    [from, to]: &[(Option<String>, usize); 2],
) -> Option<(Source<u32>, Target<u32>)> {
    let sources = match &from.0 {
        None => [net.input(|p| p.i0), net.input(|p| p.i1)],
        Some(name) => with_type!(name, |M| {
            let member = net.find::<M>(name).ok()?;
            [member.output(|p| p.o0), member.output(|p| p.o1)]
        }),
    };
    let targets = match &to.0 {
        None => [net.output(|p| p.o0), net.output(|p| p.o1)],
        Some(name) => with_type!(name, |M| {
            let member = net.find::<M>(name).ok()?;
            [member.input(|p| p.i0), member.input(|p| p.i1)]
        }),
    };
    Some((sources[from.1], targets[to.1]))
}

/// Lets `edit` add and remove members, and then closes the ring.
fn rebuild(net: &mut Mixed, edit: impl FnOnce(&mut Mixed)) {
    let old = named_links(net);
    edit(net);
    let new = named_links(net);
    for link in old.symmetric_difference(&new) {
        match ends(net, link) {
            Some((from, to)) if old.contains(link) => net.uncouple(from, to).unwrap(),
            Some((from, to)) => net.couple(from, to).unwrap(),
            None => assert!(old.contains(link), "only a removed member is missing"),
        }
    }
}

fn add(net: &mut Mixed, name: &str, dice: &mut Dice, climate: &Arc<Climate<f64>>, size: usize) {
    with_type!(name, |M| net.add(name, M::draw(dice, climate, size)).map(drop)).unwrap();
}

/// Adds a long run of one type, two types in turn, and then any.
fn populate(
    net: &mut Mixed,
    suffix: &str,
    count: usize,
    dice: &mut Dice,
    climate: &Arc<Climate<f64>>,
) {
    for (index, own) in climates(dice, climate, [count, 1]).iter().enumerate() {
        let kind = match 3 * index / count {
            0 => "plain",
            1 => ["custom", "plain"][index % 2],
            _ => dice.pick(&["plain", "custom", "custom", "team"]),
        };
        add(net, &format!("{kind}{index}{suffix}"), dice, own, 2);
    }
}

fn change(net: &mut Mixed) {
    let mut late = Climate { starts: vec![CHANGE_TIME], ..crossing(1) };
    late.timetable.iter_mut().for_each(|all| all.retain(|event| event.time >= CHANGE_TIME));
    rebuild(net, |net| {
        for name in names(net).iter().skip(5).step_by(13) {
            with_type!(name, |M| net.remove(net.find::<M>(name).unwrap()).unwrap());
        }
        populate(net, "_late", 30, &mut Dice(1), &Arc::new(late));
    });
}

impl Subject<f64> for Mixed {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<f64>>, switches: usize) -> Self {
        let mut net = Self::new();
        if switches == CHANGING {
            let timetable = Some(vec![Appointment { time: CHANGE_TIME, steady: true }]);
            let once = Arc::new(Climate { timetable, ..Climate::clone(climate) });
            let asker = net.add(ASKER, Plain::draw(dice, &once, 0)).unwrap();
            let request = |_| {
                Change::new(|net| {
                    change(net);
                    Ok(())
                })
            };
            net.couple_map(asker.output(|p| p.o0), net.changes(), request).unwrap();
            rebuild(&mut net, |net| populate(net, "", 240, dice, climate));
        } else {
            let members = ["plain", "grid", "custom", "nested"];
            rebuild(&mut net, |net| {
                members.iter().for_each(|name| add(net, name, dice, climate, switches));
            });
        }
        net
    }

    fn describe(&self) -> Description<f64> {
        let names = names(self);
        let links = links(&names).into_iter().map(Link::from).collect();
        let child = |name: String| {
            let member = match &*name {
                // It is merged into this network, and comes last.
                "nested" => describe_pod(self.models().last(), self.models().last()),
                _ => with_type!(name, |M| self
                    .get(self.find::<M>(&name).unwrap())
                    .unwrap()
                    .describe()),
            };
            (name, member)
        };
        Node::Coupled(Coupled { children: names.into_iter().map(child).collect(), links })
    }

    ports!();
}

/// Runs up to the round of the change, and then gives the textbook simulator the new structure.
fn pass_the_change(pair: &mut Pair<f64, Mixed>, dice: &mut Dice, _: &Arc<Climate<f64>>, _: usize) {
    if pair.book.now >= CHANGE_TIME {
        return;
    }
    pair.inject(2.0, dice.bags());
    pair.run_until(Some(CHANGE_TIME - 0.5));
    pair.assert_same_diaries();
    pair.peek();
    pair.inject(CHANGE_TIME, dice.bags());
    pair.step();
    let mut changed = pair.first.clone();
    change(&mut changed);
    pair.book.change(Textbook::new(&tree(&changed), CHANGE_TIME, |leaf| leaf.started(CHANGE_TIME)));
}

#[test]
fn a_grid_as_a_member() {
    compare::<_, Mixed>(&crossing(1), &[NEAR | SECOND, EVERY, EVERY | SMALL], 0..1);
    compare::<_, Mixed>(&crossing(2), &[NEAR | SOURCES | EXITS], 0..1);
}

#[test]
fn before_and_after_a_change() {
    compare_with::<_, Mixed>(&crossing(1), &[CHANGING], 0..2, pass_the_change);
    compare_with::<_, Mixed>(&crossing(2), &[CHANGING], 2..5, pass_the_change);
}

//! Seeded structures and changes, made alike on the library's networks and on the naive ones.
//!
//! The first letter of a name gives the kind of the child. Every model has a plain port and an
//! indexed one on each side.

use std::sync::Arc;

use crate::actor::Mind;
use crate::dice::Dice;
use crate::runs::floats;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Port {
    Plain,
    Lane(usize),
    /// Every lane, as one plain port or each to the same lane.
    All,
    Changes,
}

/// A child's name, or none for the network itself, and a port.
pub type End = (&'static str, Port);
pub const OWN: &str = "";

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: End,
    pub to: End,
    /// 0 for no translation.
    pub map: usize,
}

pub fn translate(map: usize, value: u32) -> Option<u32> {
    match map {
        0 => Some(value),
        1 => Some(value.wrapping_mul(3).wrapping_add(1)),
        _ => (!value.is_multiple_of(3)).then_some(value ^ 0x55),
    }
}

/// Shared instances. One only sends and one only receives, so that neither can reach itself.
pub const SENDER: &str = "sender";
pub const SINK: &str = "sink";
/// A child that marks the network which owns them.
const OWNER: &str = "spare";
const NAMES: [&str; 12] = ["a0", "a1", "a2", "a3", "a4", "a5", "d0", "c0", "c1", "n0", "n1", "h0"];

pub fn mind(dice: &mut Dice) -> Mind<f64> {
    Mind::draw(dice, &Arc::new(floats()), true)
}

pub enum Child<N> {
    Agent(Mind<f64>),
    Shared(Mind<f64>),
    Occurrence,
    Duo([Mind<f64>; 2]),
    Crowd(Vec<Mind<f64>>),
    Network(N),
    /// A `coupled!` of an agent and a network.
    Host(Mind<f64>, N),
}

pub trait Editable: Default {
    fn children(&self) -> Vec<&'static str>;
    fn add_child(&mut self, name: &'static str, child: Child<Self>);
    fn remove_child(&mut self, name: &'static str);
    /// Couples two ports, or uncouples them if they are coupled. Changes go to `change`.
    fn toggle(&mut self, link: Link);
}

pub fn intern(name: &str) -> &'static str {
    NAMES.into_iter().chain([SENDER, SINK, OWNER]).find(|&known| known == name).unwrap()
}

/// A network that is merged into no other. It changes during the run if it is `dynamic`.
pub fn top<N: Editable>(dice: &mut Dice, depth: usize, dynamic: bool) -> N {
    let mut net = N::default();
    for name in [SINK, OWNER, SENDER] {
        add(&mut net, NAMES[dice.below(9)], dice, depth, dynamic);
        net.add_child(name, Child::Shared(mind(dice)));
    }
    populate(net, dice, depth, dynamic)
}

fn populate<N: Editable>(mut net: N, dice: &mut Dice, depth: usize, dynamic: bool) -> N {
    for _ in 0..dice.below(4 + 4 * depth) {
        add(&mut net, any_name(dice), dice, depth, dynamic);
    }
    (0..4 * net.children().len()).for_each(|_| rewire(&mut net, None, dice, dynamic));
    net
}

fn any_name(dice: &mut Dice) -> &'static str {
    if dice.percent(20) { dice.pick(&[SENDER, SINK]) } else { dice.pick(&NAMES) }
}

fn add<N: Editable>(net: &mut N, name: &'static str, dice: &mut Dice, depth: usize, dynamic: bool) {
    let child = match &name[..1] {
        _ if net.children().contains(&name) => return,
        "s" => Child::Occurrence,
        "a" => Child::Agent(mind(dice)),
        "d" => Child::Duo([mind(dice), mind(dice)]),
        "c" => Child::Crowd((0..dice.below(4)).map(|_| mind(dice)).collect()),
        _ if depth == 0 => return,
        "n" => Child::Network(populate(N::default(), dice, depth - 1, dynamic)),
        _ => Child::Host(mind(dice), top(dice, depth - 1, dynamic)),
    };
    net.add_child(name, child);
}

fn rewire(net: &mut impl Editable, with: Option<&'static str>, dice: &mut Dice, dynamic: bool) {
    let names = [net.children(), vec![OWN]].concat();
    let mut ends = [(); 2].map(|()| {
        let lane = Port::Lane(dice.below(3));
        (dice.pick(&names), dice.pick(&[Port::Plain, Port::Plain, lane, lane, Port::All]))
    });
    if let Some(name) = with.filter(|name| names.contains(name)) {
        ends[dice.below(2)].0 = name;
    }
    let ([mut from, mut to], mut map) = (ends, dice.pick(&[0, 0, 0, 1, 2]));
    if dynamic && dice.percent(12) {
        (to, map) = ((OWN, Port::Changes), 0);
    } else if to.1 == Port::All {
        from.1 = Port::All;
    }
    if from.0 != to.0 && from.0 != SINK && to.0 != SENDER {
        net.toggle(Link { from, to, map });
    }
}

/// The change that a message stands for.
pub fn change(net: &mut impl Editable, seed: u32) {
    let dice = &mut Dice(seed);
    for _ in 0..=dice.below(3) {
        let (name, children) = (any_name(dice), net.children());
        if name.starts_with('s') && children.contains(&OWNER) || dice.percent(30) {
            rewire(net, None, dice, true);
        } else if children.contains(&name) {
            net.remove_child(name);
        } else {
            add(net, name, dice, 1, true);
            (0..dice.below(6)).for_each(|_| rewire(net, Some(name), dice, true));
        }
    }
}

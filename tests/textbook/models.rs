//! `coupled!` models that can be drawn at random, and described to the textbook simulator.

use std::sync::Arc;

use devs_runtime::Bag;
use devs_runtime::prelude::*;

use crate::actor::{Custom, Mind, Plain};
use crate::dice::{Climate, Dice};
use crate::leaf::Leaf;
use crate::society::Society;
use crate::support::tree::{Coupled, End, Link, Node};

pub type Description<T> = Node<Leaf<T>, Link>;

pub trait Subject<T: Time>: Model<Time = T> + Clone {
    /// `size` is the length of the outermost `Vec`, if there is one.
    fn draw(dice: &mut Dice, climate: &Arc<Climate<T>>, size: usize) -> Self;
    fn describe(&self) -> Description<T>;
    fn inputs(input: &mut Self::Input) -> [&mut Bag<u32>; 2];
    fn outputs(output: &Self::Output) -> [&Bag<u32>; 2];
}

macro_rules! ports {
    () => {
        fn inputs(input: &mut Self::Input) -> [&mut Bag<u32>; 2] {
            [&mut input.i0, &mut input.i1]
        }
        fn outputs(output: &Self::Output) -> [&Bag<u32>; 2] {
            [&output.o0, &output.o1]
        }
    };
}

pub(crate) use ports;

macro_rules! leaf {
    ($name:ident, $own_confluent:literal) => {
        impl<T: Time> Subject<T> for $name<T> {
            fn draw(dice: &mut Dice, climate: &Arc<Climate<T>>, _: usize) -> Self {
                Self(Mind::draw(dice, climate, $own_confluent))
            }
            fn describe(&self) -> Description<T> {
                Node::Atomic(Leaf::Actor(self.0.clone()))
            }
            ports!();
        }
    };
}

leaf!(Plain, false);
leaf!(Custom, true);

impl<T: Time> Subject<T> for Society<T> {
    fn draw(dice: &mut Dice, climate: &Arc<Climate<T>>, size: usize) -> Self {
        Self::draw(dice, climate, size)
    }
    fn describe(&self) -> Description<T> {
        Node::Atomic(Leaf::Multi(self.equivalent()))
    }
    ports!();
}

/// Adjacency lists: the links that leave each member, and last those that leave the group's inputs.
#[derive(Clone)]
pub struct Wiring(pub Vec<Vec<[End; 2]>>);

impl Wiring {
    pub fn draw<T>(dice: &mut Dice, climate: &Climate<T>, members: usize) -> Self {
        let lists = (0..members).map(Some).chain([None]).map(|source| {
            let count = source.map_or(climate.inward, |_| dice.below(climate.fan_out + 1));
            let mut links = Vec::new();
            for _ in 0..count {
                let leaves = members == 0 || (source.is_some() && dice.percent(25));
                let target = (!leaves).then(|| dice.below(members));
                let link = [source, target].map(|child| End { child, port: dice.below(2) });
                if source != target && !links.contains(&link) {
                    links.push(link);
                }
            }
            links
        });
        Self(lists.collect())
    }

    fn ends(&self, source: Option<usize>, ports: [usize; 2]) -> impl Iterator<Item = End> {
        let links = self.0[source.unwrap_or(self.0.len() - 1)].iter();
        links.filter(move |link| link.map(|end| end.port) == ports).map(|link| link[1])
    }

    pub fn targets(&self, source: Option<usize>, ports: [usize; 2]) -> impl Iterator<Item = usize> {
        self.ends(source, ports).filter_map(|end| end.child)
    }

    pub fn exits(&self, source: usize, ports: [usize; 2]) -> bool {
        self.ends(Some(source), ports).any(|end| end.child.is_none())
    }
}

/// A collection of members with random links. `$len` fixes its length, for an array.
macro_rules! group {
    ($name:ident, $time:ty, $len:expr, $($members:tt)*) => {
        coupled! {
            #[derive(Clone)]
            pub struct $name { members: $($members)*, #[param] wiring: Wiring }
            time = $time;
            inputs { i0: u32, i1: u32 }
            outputs { o0: u32, o1: u32 }
            couplings {
                members[i].o1 -> members[j].i0 for j in self.wiring.targets(Some(i), [1, 0]);
                members[i].o0 -> members[j].i0 for j in self.wiring.targets(Some(i), [0, 0]);
                members[i].o0 -> members[j].i1 for j in self.wiring.targets(Some(i), [0, 1]);
                members[i].o1 -> members[j].i1 for j in self.wiring.targets(Some(i), [1, 1]);
                self.i1 -> members[j].i0 for j in self.wiring.targets(None, [1, 0]);
                self.i0 -> members[j].i0 for j in self.wiring.targets(None, [0, 0]);
                self.i0 -> members[j].i1 for j in self.wiring.targets(None, [0, 1]);
                self.i1 -> members[j].i1 for j in self.wiring.targets(None, [1, 1]);
                members[i].o1 -> self.o0 if self.wiring.exits(i, [1, 0]);
                members[i].o0 -> self.o0 if self.wiring.exits(i, [0, 0]);
                members[i].o0 -> self.o1 if self.wiring.exits(i, [0, 1]);
                members[i].o1 -> self.o1 if self.wiring.exits(i, [1, 1]);
            }
        }

        impl Subject<$time> for $name {
            fn draw(dice: &mut Dice, climate: &Arc<Climate<$time>>, size: usize) -> Self {
                let len = Option::unwrap_or($len, size);
                let mut member = |_| {
                    let size = dice.pick(&[0, 0, 1, 2, 3, 5]);
                    Subject::draw(dice, climate, size)
                };
                let members: Vec<_> = (0..len).map(&mut member).collect();
                let members = members.try_into().ok().expect("the length of the array");
                Self { members, wiring: Wiring::draw(dice, climate, len) }
            }
            fn describe(&self) -> Description<$time> {
                let members = self.members.iter().enumerate();
                Node::Coupled(Coupled {
                    children: members.map(|(i, m)| (format!("members[{i}]"), m.describe())).collect(),
                    links: self.wiring.0.concat().into_iter().map(Link::from).collect(),
                })
            }
            ports!();
        }
    };
}

pub(crate) use group;

group!(Team, f64, None, Vec<Plain<f64>>);
group!(Division, f64, None, Vec<Team>);
group!(Quartet, f64, Some(4), [Custom<f64>; 4]);
group!(Sixteen, f64, Some(4), [Quartet; 4]);
group!(TickTeam, Ticks, None, Vec<Plain<Ticks>>);
group!(TickDivision, Ticks, None, Vec<TickTeam>);
group!(TickCompany, Ticks, None, Vec<TickDivision>);
group!(TickQuartet, Ticks, Some(4), [Custom<Ticks>; 4]);
group!(TickOrchestra, Ticks, None, Vec<TickQuartet>);
group!(League, f64, None, Vec<Town>);
group!(TickLeague, Ticks, None, Vec<Society<Ticks>>);
group!(TickUnion, Ticks, Some(2), [TickLeague; 2]);

/// Fixed couplings around a middle child, with fan-in, fan-out, feedback and double paths.
macro_rules! sandwich {
    ($name:ident, $time:ty, $middle:ident) => {
        sandwich!($name, $time, $middle:
            self.i0 -> head.i0; self.i0 -> middle.i0; self.i1 -> middle.i0; self.i1 -> tail.i1;
            tail.o1 -> head.i0; tail.o0 -> head.i0; tail.o0 -> middle.i1; tail.o1 -> self.o0;
            middle.o0 -> head.i0; middle.o1 -> tail.i1; middle.o0 -> tail.i1; middle.o1 -> self.o0;
            head.o0 -> middle.i0; head.o0 -> middle.i1; head.o1 -> tail.i1; head.o0 -> self.o0;
            head.o1 -> self.o1;
        );
    };
    ($name:ident, $time:ty, $middle:ident: $($from:ident.$out:ident -> $to:ident.$in:ident;)*) => {
        coupled! {
            #[derive(Clone)]
            pub struct $name { head: Custom<$time>, middle: $middle, tail: Plain<$time> }
            time = $time;
            inputs { i0: u32, i1: u32 }
            outputs { o0: u32, o1: u32 }
            couplings { $($from.$out -> $to.$in;)* }
        }

        impl Subject<$time> for $name {
            fn draw(dice: &mut Dice, climate: &Arc<Climate<$time>>, size: usize) -> Self {
                Self {
                    head: Subject::draw(dice, climate, size),
                    middle: Subject::draw(dice, climate, size),
                    tail: Subject::draw(dice, climate, size),
                }
            }
            fn describe(&self) -> Description<$time> {
                let children = [self.head.describe(), self.middle.describe(), self.tail.describe()];
                Node::Coupled(Coupled {
                    children: LAYERS.map(String::from).into_iter().zip(children).collect(),
                    links: vec![$(Link::from([
                        end(stringify!($from), stringify!($out)),
                        end(stringify!($to), stringify!($in)),
                    ])),*],
                })
            }
            ports!();
        }
    };
}

pub(crate) use sandwich;

pub const LAYERS: [&str; 3] = ["head", "middle", "tail"];

pub fn end(owner: &str, port: &str) -> End {
    End { child: LAYERS.iter().position(|&name| name == owner), port: port.ends_with('1').into() }
}

sandwich!(Small, f64, Quartet);
sandwich!(Eighteen, f64, Sixteen);
sandwich!(Mixed, f64, Division);
sandwich!(TickSmall, Ticks, TickQuartet);
sandwich!(Town, f64, Village);

pub type Village = Society<f64>;

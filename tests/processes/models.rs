//! Actors whose every choice depends on all that they have seen, and the reference that joins
//! their sites by delay lines.

use std::collections::VecDeque;

use devs_runtime::prelude::*;
use serde::{Deserialize, Serialize};

/// The finaliser of splitmix64.
pub fn mix(state: u64, value: u64) -> u64 {
    let z = (state ^ value).wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// The kind of a transition, the bits of its time and of its elapsed time, and its bag.
pub type Step = (char, u64, u64, Vec<u64>);

#[atomic(time = T, inputs(inp: u64), outputs(out: u64))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Actor<T: Time> {
    pub state: u64,
    pub delays: Vec<T>,
    /// The transitions after which it sets no new event, so that every run ends.
    pub life: usize,
    pub fails_at: Option<usize>,
    pub stops_at: Option<usize>,
    pub trace: Vec<Step>,
}

impl<T: Time> Actor<T> {
    fn note(&mut self, kind: char, cx: &mut Context<T>, bag: &[u64]) {
        let [now, elapsed] = [cx.now(), cx.elapsed()].map(|time| time.to_f64().to_bits());
        self.state = bag.iter().copied().fold(mix(self.state, now ^ kind as u64), mix);
        self.trace.push((kind, now, elapsed, bag.into()));
        if self.fails_at == Some(self.trace.len()) {
            cx.fail(self.state);
        }
        if self.stops_at == Some(self.trace.len()) {
            cx.stop();
        }
    }
}

impl<T: Time> Atomic for Actor<T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        self.state = setup.seed();
    }
    fn time_advance(&self) -> T {
        let choice = self.delays.get(self.state as usize % (self.delays.len() + 1));
        choice.copied().filter(|_| self.trace.len() < self.life).unwrap_or(T::INFINITY)
    }
    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.out.extend((0..(self.state >> 20) % 3).map(|number| mix(self.state, number)));
    }
    fn internal(&mut self, cx: &mut Context<T>) {
        self.note('i', cx, &[]);
    }
    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        self.note('e', cx, &input.inp);
        if self.state >> 63 == 0 {
            cx.keep_schedule();
        }
    }
    fn confluent(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        self.note('c', cx, &input.inp);
    }
}

coupled! {
    /// Its three inputs lead to the same bags, so the order of the links shows.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Site<T: Time> {
        pub actors: Vec<Actor<T>>,
        #[param] pub wires: Vec<Vec<usize>>,
    }
    time = T;
    inputs { door[]: u64, left: u64, right: u64 }
    outputs { exit[]: u64, any: u64 }
    couplings {
        self.door[i] -> actors[i].inp if i < self.actors.len();
        self.left -> actors[..].inp;
        self.right -> actors[0].inp;
        actors[i].out -> actors[j].inp for &j in &self.wires[i];
        actors[i].out -> self.exit[i];
        actors[..].out -> self.any;
    }
}

/// The ports that a link joins.
#[derive(Clone, Copy, Debug)]
pub enum Way {
    /// `exit` to `door`, as a whole.
    Whole,
    /// One lane of `exit` to one of `door`.
    Lane(usize, usize),
    /// All the lanes of `exit` to `left`.
    Merged,
    /// `any` to `right`.
    Plain,
}

#[atomic(time = T, inputs(exit[]: u64, any: u64), outputs(door[]: u64, left: u64, right: u64))]
pub struct DelayLine<T: Time> {
    pub way: Way,
    pub delay: T,
    pub waiting: VecDeque<(T, usize, u64)>,
}

impl<T: Time> DelayLine<T> {
    fn schedule(&self, cx: &mut Context<T>) {
        cx.wake_at(self.waiting.front().map_or(T::INFINITY, |first| first.0));
    }
}

impl<T: Time> Atomic for DelayLine<T> {
    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        for &(_, lane, message) in self.waiting.iter().filter(|entry| entry.0 == cx.now()) {
            match self.way {
                Way::Whole => out.door.push(lane, message),
                Way::Lane(from, to) => out.door.extend((from == lane).then_some((to, message))),
                Way::Merged => out.left.push(message),
                Way::Plain => out.right.push(message),
            }
        }
    }
    fn internal(&mut self, cx: &mut Context<T>) {
        self.waiting.retain(|entry| entry.0 != cx.now());
        self.schedule(cx);
    }
    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        let due = cx.now() + self.delay;
        match self.way {
            Way::Plain => self.waiting.extend(input.any.iter().map(|&message| (due, 0, message))),
            _ => {
                self.waiting.extend(input.exit.iter().map(|(lane, &message)| (due, lane, message)))
            }
        }
        self.schedule(cx);
    }
}

coupled! {
    pub struct Whole<T: Time> {
        pub lines: Vec<DelayLine<T>>,
        pub sites: Vec<Site<T>>,
        #[param] pub leaving: Vec<Vec<usize>>,
        #[param] pub targets: Vec<usize>,
    }
    time = T;
    inputs { right[]: u64 }
    outputs { any: u64 }
    couplings {
        self.right[i] -> sites[i].right;
        sites[i].exit[k] -> lines[l].exit[k] for &l in &self.leaving[i];
        sites[i].any -> lines[l].any for &l in &self.leaving[i];
        lines[l].door[k] -> sites[self.targets[l]].door[k];
        lines[l].left -> sites[self.targets[l]].left;
        lines[l].right -> sites[self.targets[l]].right;
        sites[..].any -> self.any;
    }
}

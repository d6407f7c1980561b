//! Models that several topics share.

use std::collections::VecDeque;

use devs_runtime::prelude::*;

use crate::models::{Log, Shot, shot};

/// Sends each message after its delay.
#[atomic(outputs(out: M), time = T)]
#[derive(Clone)]
pub struct Script<M: Message, T: Time>(pub VecDeque<(T, M)>);

impl<M: Message, T: Time> Atomic for Script<M, T> {
    fn time_advance(&self) -> T {
        self.0.front().map_or(T::INFINITY, |next| next.0)
    }
    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.out.push(self.0[0].1.clone());
    }
    fn internal(&mut self, _: &mut Context<T>) {
        self.0.pop_front();
    }
}

pub fn script<M: Message, T: Time>(
    delay: T,
    messages: impl IntoIterator<Item = M>,
) -> Script<M, T> {
    Script(messages.into_iter().map(|message| (delay, message)).collect())
}

/// Adds up its input.
#[atomic(inputs(from[]: u32))]
#[derive(Clone, Debug)]
pub struct Sum(pub u32);

impl Atomic for Sum {
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 += input.from.iter().map(|(_, value)| value).sum::<u32>();
    }
}

/// Sends its number at each whole time, and counts up.
#[atomic(outputs(out: u32))]
#[derive(Clone, Debug)]
pub struct Counter(pub u32);

impl Atomic for Counter {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(self.0);
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 += 1;
    }
}

coupled! {
    #[derive(Clone, Debug)]
    pub struct Tally { pub counter: Counter, pub sum: Sum }
    couplings { counter.out -> sum.from[2]; }
}

pub fn tally() -> Tally {
    Tally { counter: Counter(7), sum: Sum(0) }
}

coupled! {
    #[derive(Clone, Debug)]
    pub struct Pair { pub shot: Shot, pub log: Log }
    couplings { shot.out -> log.inp; }
}

pub fn pair(at: f64, values: impl IntoIterator<Item = u32>) -> Pair {
    Pair { shot: shot(at, values), log: Log::default() }
}

/// A cell with two grains or more gives one to each neighbour, and says how many it had.
#[component(proposal = i32, writes(around[]: Self), inputs(pour: u32), outputs(fell: u32))]
#[derive(Clone, Debug)]
pub struct Cell(pub i32);

impl Component for Cell {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        if self.0 >= 2 { 1.0 } else { f64::INFINITY }
    }
    fn output(&self, _: &View<Self>, out: &mut Self::Output) {
        out.fell.push(self.0 as u32);
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(-2);
        propose.around.to_all(1);
    }
    fn external(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        if self.0 > 0 {
            propose.to_self(input.pour[0] as i32);
        }
    }
    fn reaction(&mut self, _: &mut Context, proposals: &Proposals<Self>) {
        self.0 += proposals.iter().map(|change| *change).sum::<i32>();
    }
}

multicomponent! {
    #[derive(Clone, Debug)]
    pub struct Pile { pub cells: Grid<Cell> }
    inputs { pour: u32 }
    outputs { fell: u32 }
    influences { cells.around = von_neumann(1); }
}

pub fn pile(grains: [i32; 2]) -> Pile {
    Pile { cells: Grid::from_fn([2, 1], |[x, _]| Cell(grains[x])) }
}

/// Text that means something to one format or another.
pub const AWKWARD: [&str; 14] = [
    "say \"no\", twice",
    "two\nlines\r\n",
    "=1+2",
    " @SUM(A1)",
    "-2+3",
    "+x",
    "'quoted",
    "\ttab",
    "a;=b",
    "$end",
    "back\\slash\\040",
    "naïve 雪 🦀\u{2028}",
    "\u{1b}[2J\0",
    "",
];

/// A member for each of those, named after it, which sends it. Also their names and their texts.
pub fn awkward() -> (Network, Vec<(String, &'static str)>) {
    let (mut network, mut sent) = (Network::new(), Vec::new());
    for (text, time) in AWKWARD.into_iter().zip(1..) {
        let name = if text.is_empty() { "empty" } else { text.trim() };
        network.add(name, script(f64::from(time), [text.to_owned()])).unwrap();
        sent.push((name.into(), text));
    }
    (network, sent)
}

//! Models whose runs are known on paper.

use std::fmt::{self, Debug};

use devs_runtime::observe::Report;
use devs_runtime::prelude::*;

/// Sends n at time n, from 1, and fails at `fails_at`.
#[atomic(outputs(count: u32))]
#[derive(Clone, Debug)]
pub struct Counter {
    pub next: u32,
    fails_at: u32,
}

pub fn counter(next: u32) -> Counter {
    Counter { next, fails_at: 99 }
}

impl Atomic for Counter {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.count.push(self.next);
    }
    fn internal(&mut self, cx: &mut Context) {
        if self.next == self.fails_at {
            cx.fail("the <b>counter</b> jammed");
        }
        self.next += 1;
    }
}

#[atomic(inputs(count: u32))]
#[derive(Clone, Debug)]
pub struct Sum(pub u32);

impl Atomic for Sum {
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 += input.count.iter().sum::<u32>();
    }
}

coupled! {
    /// With one sum, a round has four events: an output, an input and two transitions.
    pub struct Adding { counter: Counter, sums: Vec<Sum> }
    couplings { counter.count -> sums[..].count; }
}

pub fn adding(sums: usize, fails_at: u32) -> Simulation<Adding> {
    let counter = Counter { next: 1, fails_at };
    Simulation::new(Adding { counter, sums: vec![Sum(0); sums] }).unwrap()
}

/// `Debug` writes its text as it is. It has an event at each whole time.
#[atomic(outputs(text: String))]
#[derive(Clone)]
pub struct Verbatim(pub String);

impl Debug for Verbatim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Atomic for Verbatim {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.text.push(self.0.clone());
    }
}

/// Sends each message after its delay.
#[atomic(outputs(out: M), time = T)]
#[derive(Clone)]
pub struct Script<M: Message, T: Time>(pub Vec<(T, M)>);

impl<M: Message, T: Time> Atomic for Script<M, T> {
    fn time_advance(&self) -> T {
        self.0.first().map_or(T::INFINITY, |next| next.0)
    }
    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.out.push(self.0[0].1.clone());
    }
    fn internal(&mut self, _: &mut Context<T>) {
        self.0.remove(0);
    }
}

/// Changes at each whole time. It has no `Debug`.
#[component(reads(around[]: Cell))]
#[derive(Clone)]
pub struct Cell(bool);

impl Component for Cell {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        1.0
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Cell(!view.around.iter().any(|cell| cell.0)));
    }
}

multicomponent! {
    pub struct Board { cells: Grid<Cell> }
    influences { cells.around = moore(1); }
}

pub fn board(side: usize) -> Simulation<Board> {
    Simulation::new(Board { cells: Grid::from_fn([side; 2], |_| Cell(false)) }).unwrap()
}

pub fn report() -> Report<Vec<u8>> {
    Report::new(Vec::new())
}

/// The page of a run.
pub fn run<M: Model + 'static>(
    mut sim: Simulation<M>,
    mut report: Report<Vec<u8>>,
    end: M::Time,
) -> String {
    // The page shows the error of a run that has begun.
    let result = sim.observe(&mut report).run_until(end);
    assert_eq!(result.err().as_ref(), sim.error());
    String::from_utf8(report.finish().unwrap()).unwrap()
}

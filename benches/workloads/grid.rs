//! The Moore stencil of Foures et al. (2018) with every cell active, in three forms.
//!
//! With these constants it diverges, so it is a workload and not a fire.

use std::hint::black_box;
use std::time::Duration;

use devs_runtime::prelude::*;

use super::{Case, Ratio, case, ratio, timed};

#[derive(Clone, Copy)]
pub struct Size {
    pub side: usize,
    pub steps: u32,
    /// The final temperatures' sum, where one is published. Otherwise the plain loop gives it.
    pub sum: Option<f64>,
}

pub const TINY: Size = Size { side: 25, steps: 1200, sum: None };
pub const SMALL: Size = Size { side: 50, steps: 1200, sum: Some(1.627489805e11) };
pub const LARGE: Size = Size { side: 500, steps: 100, sum: Some(3.150609412e7) };
/// Ten times the cells of `LARGE`. The sum is from a separate program in C.
pub const HUGE: Size = Size { side: 1581, steps: 100, sum: Some(3.155591386e8) };

pub const CASES: &[Case] = &[
    case("grid-25/modular", || modular(TINY, 1)),
    case("grid-25/reading", || reading(TINY, 1)),
    case("grid-25/proposing", || proposing(TINY, 1)),
    case("grid-50/modular", || modular(SMALL, 1)),
    case("grid-50/reading", || reading(SMALL, 1)),
    case("grid-50/proposing", || proposing(SMALL, 1)),
    case("grid-500/modular", || modular(LARGE, 1)),
    case("grid-500/reading", || reading(LARGE, 1)),
    case("grid-500/proposing", || proposing(LARGE, 1)),
    case("grid-1581/modular", || modular(HUGE, 1)),
    case("grid-1581/reading", || reading(HUGE, 1)),
    case("grid-1581/proposing", || proposing(HUGE, 1)),
];
pub const RATIOS: &[Ratio] = &[
    ratio("grid-500/modular", "grid-500/plain", Some(10.0)),
    ratio("grid-500/reading", "grid-500/plain", Some(4.0)),
    ratio("grid-500/reading", "grid-500/modular", Some(1.0 / 1.75)),
    ratio("grid-500/proposing", "grid-500/plain", Some(20.0)),
    ratio("grid-1581/plain", "grid-500/plain", None),
    ratio("grid-1581/modular", "grid-500/modular", None),
    ratio("grid-1581/reading", "grid-500/reading", None),
    ratio("grid-1581/proposing", "grid-500/proposing", None),
    ratio("grid-25/proposing", "grid-25/modular", None),
    ratio("grid-50/proposing", "grid-50/modular", None),
    ratio("grid-25/reading", "grid-25/modular", None),
    ratio("grid-50/reading", "grid-50/modular", None),
];

pub const STEP: f64 = 0.01;
const AMBIENT: f64 = 27.0;

#[derive(Clone, Copy)]
pub struct Heat {
    pub celsius: f64,
    ignited: f64,
}

impl Heat {
    /// The next state, from the sum and the number of the neighbours inside the grid.
    pub fn step(self, now: f64, sum: f64, neighbours: usize) -> Self {
        let around = sum + AMBIENT * f64::from(8 - neighbours as i32);
        let celsius = 0.98689 * self.celsius + 0.0031 * around + 0.213;
        if self.celsius < 300.0 {
            return Self { celsius, ..self };
        }
        let ignited = self.ignited.min(now);
        Self { celsius: celsius + 2.74 * (-0.19 * (now - ignited)).exp(), ignited }
    }
}

pub fn cells<C>(size: Size, cell: impl Fn(Heat) -> C) -> Grid<C> {
    Grid::from_fn([size.side; 2], |at| match at == [size.side / 2; 2] {
        true => cell(Heat { celsius: 500.0, ignited: 0.0 }),
        false => cell(Heat { celsius: AMBIENT, ignited: f64::INFINITY }),
    })
}

pub fn check(size: Size, sum: f64) {
    let expected = size.sum.unwrap_or_else(|| super::plain::grid_sum(size).1);
    assert!((sum / expected - 1.0).abs() < 1e-8, "{sum} is not {expected}");
}

fn run<M: Model<Time = f64>>(
    size: Size,
    threads: usize,
    model: M,
    sum: impl Fn(&M) -> f64,
) -> Duration {
    let mut sim = Simulation::builder(black_box(model)).threads(threads).build().unwrap();
    let time = timed(|| sim.run_until(STEP * (f64::from(size.steps) + 0.5)).unwrap());
    check(size, sum(sim.model()));
    time
}

#[atomic(inputs(celsius: f64), outputs(celsius: f64))]
pub struct Modular(Heat);

impl Atomic for Modular {
    fn time_advance(&self) -> f64 {
        STEP
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.celsius.push(self.0.celsius);
    }
    fn confluent(&mut self, cx: &mut Context, input: &Self::Input) {
        self.0 = self.0.step(cx.now(), input.celsius.iter().sum(), input.celsius.len());
    }
}

coupled! {
    pub struct ModularGrid { cells: Grid<Modular> }
    couplings {
        cells[i].celsius -> cells[j].celsius for j in self.cells.neighbours(i, moore(1));
    }
}

pub fn modular(size: Size, threads: usize) -> Duration {
    run(size, threads, ModularGrid { cells: cells(size, Modular) }, |grid| {
        grid.cells.iter().map(|cell| cell.0.celsius).sum()
    })
}

#[component(reads(around[]: Reading))]
#[derive(Clone)]
pub struct Reading(Heat);

impl Component for Reading {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        STEP
    }
    fn internal(&self, view: &View<Self>, propose: &mut Propose<Self>) {
        let sum = view.around.iter().map(|cell| cell.0.celsius).sum();
        propose.to_self(Self(self.0.step(view.now(), sum, view.around.len())));
    }
}

multicomponent! {
    pub struct ReadingGrid { cells: Grid<Reading> }
    influences { cells.around = moore(1); }
}

pub fn reading(size: Size, threads: usize) -> Duration {
    run(size, threads, ReadingGrid { cells: cells(size, Reading) }, |grid| {
        grid.cells.iter().map(|cell| cell.0.celsius).sum()
    })
}

#[component(proposal = f64, writes(around[]: Proposing))]
pub struct Proposing(Heat);

impl Component for Proposing {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        STEP
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.around.to_all(self.0.celsius);
    }
    fn reaction(&mut self, cx: &mut Context, proposals: &Proposals<Self>) {
        let (sum, count) =
            proposals.others().fold((0.0, 0), |(sum, count), celsius| (sum + *celsius, count + 1));
        self.0 = self.0.step(cx.now(), sum, count);
    }
}

multicomponent! {
    pub struct ProposingGrid { cells: Grid<Proposing> }
    influences { cells.around = moore(1); }
}

pub fn proposing(size: Size, threads: usize) -> Duration {
    run(size, threads, ProposingGrid { cells: cells(size, Proposing) }, |grid| {
        grid.cells.iter().map(|cell| cell.0.celsius).sum()
    })
}

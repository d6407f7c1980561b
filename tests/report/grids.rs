//! Grids whose states at any time have a closed form.

use devs_runtime::observe::Report;
use devs_runtime::prelude::*;

use crate::models::{Counter, counter};

/// Adds 1 to its count after each `period`.
#[component(time = T)]
#[derive(Clone, Debug)]
pub struct Dial<T: Time> {
    pub count: usize,
    pub period: T,
}

impl<T: Time> Component for Dial<T> {
    fn time_advance(&self, _: &View<Self>) -> T {
        self.period
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Self { count: self.count + 1, ..*self });
    }
}

multicomponent! {
    #[derive(Clone)]
    pub struct Dials<T: Time> { pub cells: Grid<Dial<T>> }
    time = T;
}

/// Cell `[x, y]` starts at `x + 10 y`.
pub fn dials<T: Time>(sides: [usize; 2], period: T) -> Dials<T> {
    Dials { cells: Grid::from_fn(sides, |[x, y]| Dial { count: x + 10 * y, period }) }
}

pub const SUITS: [(&str, &str); 3] =
    [("red", "#ff0000"), ("green", "#00ff00"), ("blue", "#0000FF")];

/// Maps a count by its remainder.
pub fn by_suit<T: Time>(report: Report<Vec<u8>>, path: &str, interval: T) -> Report<Vec<u8>> {
    report.map_categories(path, interval, SUITS, |dial: &Dial<T>, _| dial.count % 3)
}

coupled! {
    pub struct Shapes { pub line: Vec<Counter>, pub cube: Grid<Counter, 3> }
}

/// Each counter starts at its index, and has 1 more at each whole time.
pub fn shapes() -> Simulation<Shapes> {
    let cube = Grid::from_vec([2, 3, 4], (0..24).map(counter).collect()).unwrap();
    Simulation::new(Shapes { line: (0..5).map(counter).collect(), cube }).unwrap()
}

coupled! {
    #[derive(Clone)]
    pub struct Room { pub wall: Dials<f64>, pub counter: Counter }
}

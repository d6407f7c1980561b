//! Heat spreads over a plate of atomic models, all active, with the edits that a modeller may make.

use std::hint::black_box;
use std::time::Duration;

use devs_runtime::prelude::*;

use super::{Case, Ratio, case, ratio, timed};

pub const CASES: &[Case] = &[
    case("heat/plain", || plain::<Moore>().0),
    case("heat/atomic", atomic),
    case("heat/corner-input", corner_input),
    case("heat/map", map),
    case("heat/wrapped", wrapped),
    case("heat/silent", silent),
    case("heat/silent-plain", || plain::<WithSilent>().0),
    case("heat/radius-2", radius_2),
    case("heat/radius-2-plain", || plain::<Diamond>().0),
];
pub const RATIOS: &[Ratio] = &[
    ratio("heat/atomic", "heat/plain", Some(4.5)),
    ratio("heat/corner-input", "heat/plain", Some(6.0)),
    ratio("heat/map", "heat/plain", Some(6.0)),
    ratio("heat/wrapped", "heat/plain", Some(8.0)),
    ratio("heat/silent", "heat/silent-plain", None),
    ratio("heat/silent", "heat/atomic", None),
    ratio("heat/radius-2", "heat/radius-2-plain", None),
];

const SIDE: usize = 300;
const STEPS: u32 = 30;

fn initial(at: [usize; 2]) -> f64 {
    if at == [SIDE / 2; 2] { 1e3 } else { 1.0 }
}

fn step(own: f64, around: f64) -> f64 {
    0.2 * own + 0.1 * around
}

/// One cell in eleven, and never two side by side.
fn is_silent([x, y]: [usize; 2]) -> bool {
    (x + 4 * y).is_multiple_of(11)
}

#[atomic(inputs(heat: f64), outputs(heat: f64))]
pub struct Cell(f64);

impl Atomic for Cell {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.heat.push(self.0);
    }
    fn confluent(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 = step(self.0, input.heat.iter().sum());
    }
}

#[atomic(inputs(heat: f64), outputs(heat: f64))]
pub struct MaybeSilent {
    heat: f64,
    silent: bool,
}

impl Atomic for MaybeSilent {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        if !self.silent {
            out.heat.push(self.heat);
        }
    }
    fn confluent(&mut self, _: &mut Context, input: &Self::Input) {
        self.heat = step(self.heat, input.heat.iter().sum());
    }
}

coupled! {
    pub struct Wrapped { cell: Cell }
    inputs { heat: f64 }
    outputs { heat: f64 }
    couplings {
        self.heat -> cell.heat;
        cell.heat -> self.heat;
    }
}

/// How a plate's cells are made and read.
trait Element {
    fn new(at: [usize; 2]) -> Self;
    fn heat(&self) -> f64;
}

impl Element for Cell {
    fn new(at: [usize; 2]) -> Self {
        Self(initial(at))
    }
    fn heat(&self) -> f64 {
        self.0
    }
}

impl Element for MaybeSilent {
    fn new(at: [usize; 2]) -> Self {
        Self { heat: initial(at), silent: is_silent(at) }
    }
    fn heat(&self) -> f64 {
        self.heat
    }
}

impl Element for Wrapped {
    fn new(at: [usize; 2]) -> Self {
        Self { cell: Cell::new(at) }
    }
    fn heat(&self) -> f64 {
        self.cell.0
    }
}

/// Declares the function that runs a plate, and checks every cell against the plain loop.
macro_rules! plate {
    ($run:ident, $cell:ty, $stencil:ty, { $($couplings:tt)* }) => {
        fn $run() -> Duration {
            coupled! {
                struct Plate { cells: Grid<$cell> }
                inputs { torch: f64 }
                couplings { $($couplings)* }
            }

            let plate = Plate { cells: Grid::from_fn([SIDE; 2], Element::new) };
            let mut sim = Simulation::new(black_box(plate)).unwrap();
            let time = timed(|| sim.run_until(f64::from(STEPS)).unwrap());
            for (cell, expected) in sim.model().cells.iter().zip(plain::<$stencil>().1) {
                assert!((cell.heat() / expected - 1.0).abs() < 1e-9);
            }
            time
        }
    };
}

plate!(atomic, Cell, Moore, {
    cells[i].heat -> cells[j].heat for j in self.cells.neighbours(i, moore(1));
});
plate!(corner_input, Cell, Moore, {
    self.torch -> cells[[0, 0]].heat;
    cells[i].heat -> cells[j].heat for j in self.cells.neighbours(i, moore(1));
});
plate!(map, Cell, Moore, {
    cells[i].heat -> cells[j].heat for j in self.cells.neighbours(i, moore(1)) map |x| x * 1.0;
});
plate!(wrapped, Wrapped, Moore, {
    cells[i].heat -> cells[j].heat for j in self.cells.neighbours(i, moore(1));
});
plate!(silent, MaybeSilent, WithSilent, {
    cells[i].heat -> cells[j].heat for j in self.cells.neighbours(i, moore(1));
});
plate!(radius_2, Cell, Diamond, {
    cells[i].heat -> cells[j].heat for j in self.cells.neighbours(i, von_neumann(2));
});

/// The plain loop's plate has a cold border of two cells.
const WIDTH: usize = SIDE + 4;

/// What the plain loop adds up for the cell `i`.
trait Stencil {
    const HAS_SILENT: bool = false;

    fn around(a: &[f64], i: usize) -> f64 {
        let (up, down) = (i - WIDTH, i + WIDTH);
        a[up - 1] + a[up] + a[up + 1] + a[i - 1] + a[i + 1] + a[down - 1] + a[down] + a[down + 1]
    }
}

struct Moore;
struct WithSilent;
struct Diamond;

impl Stencil for Moore {}

impl Stencil for WithSilent {
    const HAS_SILENT: bool = true;
}

impl Stencil for Diamond {
    fn around(a: &[f64], i: usize) -> f64 {
        Moore::around(a, i) + (a[i - 2 * WIDTH] + a[i - 2] + a[i + 2] + a[i + 2 * WIDTH])
    }
}

/// The time, and the last heat of each cell.
#[inline(never)]
fn plain<S: Stencil>() -> (Duration, Vec<f64>) {
    let positions = || (0..SIDE * SIDE).map(|cell| [cell % SIDE, cell / SIDE]);
    let index = |[x, y]: [usize; 2]| (y + 2) * WIDTH + x + 2;
    let (mut old, mut new) = (vec![0.0; WIDTH * WIDTH], vec![0.0; WIDTH * WIDTH]);
    positions().for_each(|at| old[index(at)] = initial(at));
    let silent: Vec<_> = positions().filter(|&at| is_silent(at)).map(index).collect();
    let mut muted = old.clone();
    let time = timed(|| {
        for _ in 0..STEPS {
            if S::HAS_SILENT {
                muted.copy_from_slice(&old);
                silent.iter().for_each(|&i| muted[i] = 0.0);
            }
            let sent = if S::HAS_SILENT { &muted } else { &old };
            for y in 0..SIDE {
                for i in index([0, y])..index([SIDE, y]) {
                    new[i] = step(old[i], S::around(sent, i));
                }
            }
            std::mem::swap(&mut old, &mut new);
        }
    });
    (time, positions().map(|at| old[index(at)]).collect())
}

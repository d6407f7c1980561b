//! A reacting front: u[j]' = n (u[j - 1] - u[j]) - 1000 u[j] (u[j] - 0.5) (u[j] - 1) on n cells.
//! Only the cells at the front take steps.

use std::hint::black_box;
use std::time::Duration;

use devs_models::continuous::{Function, Liqss2, Source};
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;

use super::{Case, Ratio, case, ratio, timed};

pub const CASES: &[Case] = &[
    case("front/500-per-million-steps", || per_million_steps(SMALL)),
    case("front/20k-per-million-steps", || per_million_steps(LARGE)),
];
pub const RATIOS: &[Ratio] =
    &[ratio("front/20k-per-million-steps", "front/500-per-million-steps", Some(2.0))];

/// A number of cells, and the mean of u at the end from SciPy's DOP853.
type Size = (usize, f64);

const SMALL: Size = (500, 0.704630);
const LARGE: Size = (20_000, 0.732631);
const END: f64 = 0.4;
const QUANTUM: f64 = 1e-3;

coupled! {
    struct Element { u: Liqss2, rate: Function<2, 2> }
    inputs { upstream: Polynomial<2> }
    outputs { value: Polynomial<2> }
    couplings {
        self.upstream -> rate.input[0];
        u.output -> rate.input[1], self.value;
        rate.output -> u.derivative;
    }
}

coupled! {
    struct Tube { inlet: Source<2>, cells: Vec<Element> }
    outputs { step: Polynomial<2> }
    couplings {
        inlet.output -> cells[0].upstream;
        cells[j].value -> cells[j + 1].upstream if j + 1 < self.cells.len();
        cells[j].value -> self.step;
    }
}

/// The time and the number of steps.
fn run((size, expected): Size) -> (Duration, usize) {
    let n = size as f64;
    let element = |j| Element {
        u: Liqss2::new(if j < size / 3 { 1.0 } else { 0.0 }, QUANTUM).unwrap(),
        rate: Function::new(n * QUANTUM, move |[before, u]| {
            n * (before - u) - 1000.0 * u * (u - 0.5) * (u - 1.0)
        })
        .unwrap(),
    };
    let cells = (0..size).map(element).collect();
    let tube = Tube { inlet: Source::constant(1.0).unwrap(), cells };
    let (mut sim, mut steps) = (Simulation::new(black_box(tube)).unwrap(), 0);
    let time = timed(|| sim.run_until_with(END, |_, output| steps += output.step.len()).unwrap());
    let mean = sim.model().cells.iter().map(|cell| cell.u.at(END)).sum::<f64>() / n;
    assert!((mean - expected).abs() < 2.0 * QUANTUM, "{mean} is not {expected}");
    (time, steps)
}

fn per_million_steps(size: Size) -> Duration {
    let (time, steps) = run(size);
    time.mul_f64(1e6 / steps as f64)
}

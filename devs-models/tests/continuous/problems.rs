//! Linear systems against their closed forms, and Kofman's error bound (Cellier and Kofman 2006).
//! The `bouncing_ball` and `lotka_volterra` examples test a hybrid system and a nonlinear one.

use std::f64::consts::{LN_2, PI, SQRT_2};

use devs_models::continuous::*;
use devs_runtime::prelude::*;

use crate::assert_close;

coupled! {
    /// x' = A x + u, with u and a comparator on the first state.
    #[derive(Clone)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    struct Linear<const N: usize> {
        source: Source<N>,
        rows: Vec<Sum<N>>,
        states: Vec<Integrator<N>>,
        records: Vec<Recorder<N>>,
        comparator: Comparator<N>,
    }
    outputs { above: bool }
    couplings {
        states[i].output -> rows[j].input[i] for j in 0..self.rows.len();
        source.output -> rows[0].input[self.rows.len()];
        rows[i].output -> states[i].derivative;
        states[i].output -> records[i].input;
        states[0].output -> comparator.input;
        comparator.above -> self.above;
    }
}

impl<const N: usize> Linear<N> {
    fn new(rows: &[&[f64]], initial: &[f64], quantum: f64, level: f64) -> Self {
        Self {
            source: Source::constant(0.0).unwrap(),
            rows: rows.iter().map(|row| Sum::new([row, &[1.0][..]].concat()).unwrap()).collect(),
            states: initial.iter().map(|&x| Integrator::new(x, quantum).unwrap()).collect(),
            records: vec![Recorder::new(); rows.len()],
            comparator: Comparator::with_hysteresis(level - quantum, level + quantum).unwrap(),
        }
    }

    /// Shows `check` the states 20 times in each unit of time. Returns the times of the crossings.
    fn run(self, end: u32, check: impl Fn(f64, &[f64])) -> Vec<f64> {
        let (mut sim, mut crossings) = (Simulation::new(self).unwrap(), Vec::new());
        for time in (0..=end * 20).map(|k| f64::from(k) / 20.0) {
            sim.run_until_with(time, |time, _| crossings.extend((time > 0.0).then_some(time)))
                .unwrap();
            check(time, &sim.model().states.iter().map(|x| x.at(time)).collect::<Vec<_>>());
        }
        crossings
    }

    fn steps(self) -> f64 {
        let mut sim = Simulation::new(self).unwrap();
        sim.run_until(10.0).unwrap();
        sim.model().records.iter().map(|r| r.trajectory().segments().len() as f64).sum()
    }
}

const DECAY: &[&[f64]] = &[&[-1.0]];
const OSCILLATOR: &[&[f64]] = &[&[0.0, 1.0], &[-1.0, 0.0]];

/// Makes a test of each problem for each order.
macro_rules! for_orders {
    ($($problem:ident),*) => {$(
        mod $problem {
            #[test] fn qss1() { super::$problem::<1>(1e-3) }
            #[test] fn qss2() { super::$problem::<2>(1e-5) }
            #[test] fn qss3() { super::$problem::<3>(1e-7) }
            #[test] fn qss5() { super::$problem::<5>(1e-9) }
        }
    )*};
}
for_orders!(decay, oscillator, damped_oscillator, lag);

fn decay<const N: usize>(quantum: f64) {
    for (level, expected) in [(0.5, LN_2), (0.1, 10_f64.ln())] {
        let model = Linear::<N>::new(DECAY, &[1.0], quantum, level);
        let crossings = model.run(10, |t, x| assert_close(x, &[(-t).exp()], quantum));
        // The state, the output and the hysteresis each add a quantum.
        assert_close(&crossings, &[expected], 3.0 * quantum / level);
    }
}

fn oscillator<const N: usize>(quantum: f64) {
    let crossings = Linear::<N>::new(OSCILLATOR, &[1.0, 0.0], quantum, 0.5).run(10, |t, x| {
        assert!((x[0] - t.cos()).hypot(x[1] + t.sin()) <= SQRT_2 * quantum * t, "at {t}");
    });
    assert_close(&crossings, &[1.0, 5.0, 7.0].map(|k| k * PI / 3.0), 15.0 * quantum);
}

fn damped_oscillator<const N: usize>(quantum: f64) {
    let root = 3_f64.sqrt();
    Linear::<N>::new(&[&[0.0, 1.0], &[-1.0, -1.0]], &[1.0, 0.0], quantum, 9.0).run(20, |t, x| {
        let (sin, cos) = (t * root / 2.0).sin_cos();
        let exact = [cos + sin / root, -2.0 * sin / root].map(|x| x * (-t / 2.0).exp());
        assert_close(x, &exact, 8.0 / root * quantum);
    });
}

/// The start, the value and the slope of each piece of the lag's input.
const PIECES: [(f64, f64, f64); 4] =
    [(0.0, 0.0, 1.0), (4.0, 4.0, 0.0), (8.0, 4.0, -2.0), (10.0, 1.0, 0.0)];

fn exact_lag(time: f64) -> f64 {
    PIECES.iter().zip([4.0, 8.0, 10.0, f64::MAX]).fold(0.0, |x, (&(start, a, b), end)| {
        let s = (time.min(end) - start).max(0.0);
        a + b * (s - 2.0) + (x - a + 2.0 * b) * (-s / 2.0).exp()
    })
}

#[test]
fn the_closed_form_of_the_lag_gives_the_tabulated_values() {
    let table = [0.735758882343, 2.27067056647, 3.76596071130, 2.44238399258, 1.11839808805];
    assert_close(&[2.0, 4.0, 8.0, 10.0, 15.0].map(exact_lag), &table, 1e-11);
}

/// x' = (u - x) / 2.
fn lag<const N: usize>(quantum: f64) {
    let ramps = Trajectory::new(PIECES.map(|(start, a, b)| (start, [a / 2.0, b / 2.0]))).unwrap();
    // Order 0 carries no slope, so it gets a staircase that is within a quantum of u.
    let (input, input_error) = if N == 1 {
        let stairs = (0..20_001).map(|k| f64::from(k) / 2000.0);
        let held = |t| devs_models::polynomial::Polynomial::constant(ramps.at(t).unwrap());
        (Trajectory::new(stairs.map(|t| (t, held(t)))), quantum)
    } else {
        (Trajectory::new(ramps.segments().iter().map(|s| (s.start, s.polynomial.resized()))), 0.0)
    };
    let source = Source::new(input.unwrap());
    let model = Linear::<N> { source, ..Linear::new(&[&[-0.5]], &[0.0], quantum, 3.0) };
    let crossings = model.run(15, |t, x| assert_close(x, &[exact_lag(t)], quantum + input_error));
    assert_close(&crossings, &[5.09546744538, 9.49998145677], 8.0 * quantum);
}

fn growth<const N: usize>(rows: &[&[f64]], initial: &[f64], quantum: f64, reference: f64) {
    let steps = |quantum| Linear::<N>::new(rows, initial, quantum, 9.0).steps();
    let (coarse, fine) = (steps(quantum * 10.0), steps(quantum));
    assert_close(&[fine / coarse / 10_f64.powf(1.0 / N as f64), fine / reference], &[1.0; 2], 0.08);
}

/// The counts on the right are those of an independent implementation.
#[test]
fn a_tenth_of_the_quantum_takes_the_nth_root_of_ten_times_the_steps() {
    growth::<1>(DECAY, &[1.0], 1e-5, 99995.0);
    growth::<2>(DECAY, &[1.0], 1e-5, 441.0);
    growth::<3>(DECAY, &[1.0], 1e-6, 152.0);
    growth::<1>(OSCILLATOR, &[1.0, 0.0], 1e-3, 12732.0);
    growth::<2>(OSCILLATOR, &[1.0, 0.0], 1e-5, 3401.0);
    growth::<3>(OSCILLATOR, &[1.0, 0.0], 1e-6, 902.0);
}

#[cfg(feature = "serde")]
#[test]
fn a_run_resumes_from_a_file() {
    let start = || Simulation::new(Linear::<3>::new(OSCILLATOR, &[1.0, 0.0], 1e-4, 0.5)).unwrap();
    let (mut whole, mut resumed) = (start(), start());
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("oscillator.json");
    whole.run_until(3.0).unwrap();
    whole.save(&path).unwrap();
    resumed.load(&path).unwrap();
    let ends = [whole, resumed].map(|mut sim| {
        sim.run_until(10.0).unwrap();
        sim.model().records[0].trajectory().clone()
    });
    assert_eq!(ends[0], ends[1]);
}

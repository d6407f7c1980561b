//! The linearly implicit integrators, against closed forms and SciPy's Radau and LSODA.
//! The `van_der_pol` example tests a relaxation oscillator.

use devs_models::continuous::*;
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;

use crate::assert_close;

coupled! {
    /// x' = A x + u. A row's own state reaches it through `detour` too, which is a chain of gains.
    /// The two paths differ in length, so every step shows the integrator a wild passing value.
    struct Linear<const N: usize> {
        one: Source<N>,
        rows: Vec<Sum<N>>,
        states: Vec<ImplicitIntegrator<N>>,
        detours: Vec<Detour<N>>,
        records: Vec<Recorder<N>>,
    }
    inputs { reset: f64 }
    couplings {
        states[i].output -> rows[j].input[i] for j in 0..self.rows.len();
        one.output -> rows[j].input[self.rows.len()] for j in 0..self.rows.len();
        states[i].output -> detours[i].input;
        detours[i].output -> rows[i].input[self.rows.len() + 1];
        states[i].output -> records[i].input;
        rows[i].output -> states[i].derivative;
        self.reset -> states[0].reset;
    }
}

coupled! {
    struct Detour<const N: usize> { gains: [Gain<N>; 3] }
    inputs { input: Polynomial<N> }
    outputs { output: Polynomial<N> }
    couplings {
        self.input -> gains[0].input;
        gains[k].output -> gains[k + 1].input if k < 2;
        gains[2].output -> self.output;
    }
}

/// Each row ends with its entry of u. Three times its diagonal entry comes by the detour, and
/// minus twice that entry directly.
fn linear<const N: usize>(rows: &[&[f64]], initial: &[f64], quantum: f64) -> Simulation<Linear<N>> {
    let sum = |(i, row): (usize, &&[f64])| {
        let mut weights = [row, &[3.0 * row[i]][..]].concat();
        weights[i] *= -2.0;
        Sum::new(weights).unwrap()
    };
    let detour = |_| Detour { gains: [2.0, -0.5, -1.0].map(|factor| Gain::new(factor).unwrap()) };
    let model = Linear {
        one: Source::constant(1.0).unwrap(),
        rows: rows.iter().enumerate().map(sum).collect(),
        states: initial.iter().map(|&x| ImplicitIntegrator::new(x, quantum).unwrap()).collect(),
        detours: rows.iter().map(detour).collect(),
        records: vec![Recorder::new(); rows.len()],
    };
    Simulation::new(model).unwrap()
}

/// The states at `time`, which are within two quanta of the outputs.
fn states_at<const N: usize>(sim: &mut Simulation<Linear<N>>, time: f64, quantum: f64) -> Vec<f64> {
    sim.run_until(time).unwrap();
    let Linear { states, records, .. } = sim.model();
    let states: Vec<_> = states.iter().map(|x| x.at(time)).collect();
    let outputs: Vec<_> = records.iter().map(|q| q.trajectory().at(time).unwrap()).collect();
    assert_close(&states, &outputs, 2.001 * quantum);
    states
}

fn steps<const N: usize>(records: &[Recorder<N>]) -> usize {
    records.iter().map(|record| record.trajectory().segments().len()).sum()
}

/// Makes a test of each problem for each order.
macro_rules! for_implicit_orders {
    ($($problem:ident),*) => {$(
        mod $problem {
            #[test] fn liqss1() { for quantum in [1e-2, 1e-3] { super::$problem::<1>(quantum) } }
            #[test] fn liqss2() { for quantum in [1e-3, 1e-5] { super::$problem::<2>(quantum) } }
            #[test] fn liqss3() { for quantum in [1e-3, 1e-7] { super::$problem::<3>(quantum) } }
        }
    )*};
}
for_implicit_orders!(scalar, resets, twins, neighbours, oscillators, cubic);

/// x' = k (0.5004 - x).
fn scalar<const N: usize>(quantum: f64) {
    let counts = [1.0, 37.0, 1e4, 1e8].map(|k: f64| {
        let mut sim = linear::<N>(&[&[-k, 0.5004 * k]], &[0.0], quantum);
        for time in (0..100).map(|i| f64::from(i) / 10.0 / k).chain([10.0]) {
            let exact = 0.5004 * (1.0 - (-k * time).exp());
            assert_close(&states_at(&mut sim, time, quantum), &[exact], 2.0 * quantum);
        }
        steps(&sim.model().records)
    });
    assert!(counts.iter().all(|&count| count <= 3 * counts[0]), "{counts:?}");
}

/// x' = k (1 - x), put back to 0 or 2 at each whole time.
fn resets<const N: usize>(quantum: f64) {
    let [mild, stiff] = [20.0, 1e6].map(|k: f64| {
        let mut sim = linear::<N>(&[&[-k, k]], &[1.0], quantum);
        for (time, value) in [(1.0, 0.0), (2.0, 2.0), (3.0, 0.0)] {
            sim.inject(time, |input| input.reset.push(value)).unwrap();
            for wait in [0.0, 1.0 / k, 0.9] {
                let exact = 1.0 + (value - 1.0) * (-k * wait).exp();
                assert_close(&states_at(&mut sim, time + wait, quantum), &[exact], 2.0 * quantum);
            }
        }
        steps(&sim.model().records)
    });
    assert!(stiff <= 2 * mild, "{stiff} against {mild}");
}

/// Two equal states, which read each other and always step together, follow z = exp(-t).
fn twins<const N: usize>(quantum: f64) {
    let [mild, stiff] = [1e2, 1e6].map(|k: f64| {
        let rows: [&[f64]; 3] =
            [&[-3.0 * k, k, 2.0 * k, 0.0], &[k, -3.0 * k, 2.0 * k, 0.0], &[0.0, 0.0, -1.0, 0.0]];
        let mut sim = linear::<N>(&rows, &[0.0, 0.0, 1.0], quantum);
        let z = (-2_f64).exp();
        let x = z * 2.0 * k / (2.0 * k - 1.0);
        assert_close(&states_at(&mut sim, 2.0, quantum), &[x, x, z], 6.0 * quantum);
        steps(&sim.model().records)
    });
    assert!(stiff <= 3 * mild, "{stiff} against {mild}");
}

/// Two fast states pull on each other, and follow z = exp(-t). Each step of one upsets the other.
fn neighbours<const N: usize>(quantum: f64) {
    let [mild, stiff] = [1e3, 1e7].map(|k: f64| {
        let rows: [&[f64]; 3] = [
            &[-k, -0.4 * k, 1.4 * k, 0.0],
            &[-2.0 * k, -5.0 * k, 7.0 * k, 0.0],
            &[0.0, 0.0, -1.0, 0.0],
        ];
        let mut sim = linear::<N>(&rows, &[1.0, 0.5, 1.0], quantum);
        assert_close(&states_at(&mut sim, 20.0, quantum), &[(-20_f64).exp(); 3], 8.0 * quantum);
        steps(&sim.model().records)
    });
    assert!(stiff <= 4 * mild, "{stiff} against {mild}");
}

/// Problems that are not stiff, with twice the bounds of QSS.
fn oscillators<const N: usize>(quantum: f64) {
    let pair = |damping| linear::<N>(&[&[0., 1., 0.], &[-1., damping, 0.]], &[1.0, 0.0], quantum);
    let (mut free, mut damped, root) = (pair(0.0), pair(-1.0), 3_f64.sqrt());
    for t in (1..=10).map(f64::from) {
        let bound = 8_f64.sqrt() * quantum * t;
        assert_close(&states_at(&mut free, t, quantum), &[t.cos(), -t.sin()], bound);
        let (sine, cosine) = (t * root / 2.0).sin_cos();
        let exact = [cosine + sine / root, -2.0 * sine / root].map(|x| x / (t / 2.0).exp());
        assert_close(&states_at(&mut damped, t, quantum), &exact, 16.0 / root * quantum);
    }
}

coupled! {
    /// x' = k (y - x³) and y' = 1, with products that send only when a factor does.
    struct Cubic<const N: usize> {
        one: Source<N>,
        y: Integrator<N>,
        x: ImplicitIntegrator<N>,
        square: Product<N>,
        cube: Product<N>,
        rate: Sum<N>,
        record: [Recorder<N>; 1],
    }
    couplings {
        one.output -> y.derivative;
        y.output -> rate.input[0];
        x.output -> square.left, square.right, cube.left, record[0].input;
        square.output -> cube.right;
        cube.output -> rate.input[1];
        rate.output -> x.derivative;
    }
}

/// From order 2 on, y never steps, so only x itself can have the products brought up to date.
fn cubic<const N: usize>(quantum: f64) {
    let [mild, stiff] = [1e3, 1e7].map(|k: f64| {
        let mut sim = Simulation::new(Cubic::<N> {
            one: Source::constant(1.0).unwrap(),
            y: Integrator::new(1.0, quantum).unwrap(),
            x: ImplicitIntegrator::new(1.0, quantum).unwrap(),
            square: Product::new(),
            cube: Product::new(),
            rate: Sum::new([k, -k]).unwrap(),
            record: Default::default(),
        })
        .unwrap();
        for time in (1..=7).map(f64::from) {
            sim.run_until(time).unwrap();
            // The slow solution, to the first order in 1 / k.
            let root = (1.0 + time).cbrt();
            let exact = root - 1.0 / (9.0 * k * root.powi(4));
            assert_close(&[sim.model().x.at(time)], &[exact], 4.0 * quantum);
        }
        steps(&sim.model().record)
    });
    assert!(stiff <= 5 * mild, "{stiff} against {mild}");
}

/// The system of Migoni et al. (2013), whose eigenvalues are near -0.01 and -100.
const SYSTEM: &[&[f64]] = &[&[0.0, 0.01, 0.0], &[-100.0, -100.0, 2020.0]];

/// Checks the closed form, to twice Kofman's bound for QSS, and returns the steps.
fn system<const N: usize>(quantum: f64) -> usize {
    let mut sim = linear::<N>(SYSTEM, &[0.0, 20.0], quantum);
    for (time, [x, y]) in [(100.0, [12.76957108, 7.43117211]), (500.0, [20.06396138, 0.13605222])] {
        let found = states_at(&mut sim, time, quantum);
        assert_close(&found[..1], &[x], 2.001 * quantum);
        assert_close(&found[1..], &[y], 6.002 * quantum);
    }
    steps(&sim.model().records)
}

#[test]
fn the_error_of_the_stiff_system_falls_with_the_quantum() {
    for quantum in [1.0, 1e-2] {
        system::<1>(quantum);
        system::<2>(quantum * 1e-3);
        system::<3>(quantum * 1e-4);
    }
}

coupled! {
    struct Explicit { one: Source<2>, states: [Qss2; 2], rows: [Sum<2>; 2] }
    outputs { step: Polynomial<2> }
    couplings {
        states[i].output -> rows[j].input[i] for j in 0..2;
        one.output -> rows[1].input[2];
        rows[i].output -> states[i].derivative;
        states[i].output -> self.step;
    }
}

#[test]
fn the_stiff_system_takes_a_hundredth_of_the_steps_of_qss() {
    let model = Explicit {
        one: Source::constant(1.0).unwrap(),
        states: [0.0, 20.0].map(|x| Qss2::new(x, 1e-3).unwrap()),
        rows: [0, 1].map(|i| Sum::new(SYSTEM[i].to_vec()).unwrap()),
    };
    let mut explicit = 0;
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until_with(500.0, |_, output| explicit += output.step.len()).unwrap();
    let implicit = system::<2>(1e-3);
    assert!(100 * implicit <= explicit, "{implicit} against {explicit}");
}

coupled! {
    struct Reactions<const N: usize> {
        species: [ImplicitIntegrator<N>; 3],
        rates: [Function<N, 3>; 3],
    }
    outputs { step: Polynomial<N> }
    couplings {
        species[i].output -> rates[j].input[i] for j in 0..3;
        rates[i].output -> species[i].derivative;
        species[i].output -> self.step;
    }
}

/// Robertson's reactions to time 40.
fn robertson<const N: usize>(quantum: f64) {
    let scales = [1.0, 1e-4, 1.0];
    let species =
        [0, 1, 2].map(|i| ImplicitIntegrator::new(f64::from(i == 0), quantum * scales[i]));
    let rates = [
        Function::new(quantum / 10.0, |[a, b, c]| 1e4 * b * c - 0.04 * a),
        Function::new(quantum / 10.0, |[a, b, c]| 0.04 * a - 1e4 * b * c - 3e7 * b * b),
        Function::new(quantum / 10.0, |[_, b, _]| 3e7 * b * b),
    ];
    let (species, rates) = (species.map(Result::unwrap), rates.map(Result::unwrap));
    let (mut sim, mut steps) = (Simulation::new(Reactions::<N> { species, rates }).unwrap(), 0);
    sim.run_until_with(40.0, |_, output| steps += output.step.len()).unwrap();
    let found = [0, 1, 2].map(|i| sim.model().species[i].at(40.0) / scales[i]);
    assert_close(&found, &[0.7158270687, 0.0918553476, 0.2841637457], 4.0 * quantum);
    assert!(steps < 5000, "{steps}");
}

#[test]
fn robertsons_reactions_take_few_steps() {
    robertson::<1>(1e-3);
    for quantum in [1e-4, 1e-6] {
        robertson::<2>(quantum);
        robertson::<3>(quantum);
    }
}

#[test]
fn a_relative_quantum_follows_a_decay_through_many_decades() {
    let mut model = linear::<2>(&[&[-1.0, 0.0]], &[1.0], 1.0).into_model();
    model.states[0] = Liqss2::new(1e6, 1e-12).unwrap().relative_quantum(1e-4).unwrap();
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until(20.0).unwrap();
    // Each unit of time adds at most two relative quanta.
    assert_close(&[sim.model().states[0].at(20.0) / (1e6 * (-20_f64).exp())], &[1.0], 4e-3);
    assert!(steps(&sim.model().records) < 3000);
}

#[test]
fn it_fails_where_it_cannot_go_on() {
    for (initial, rate, cause) in
        [(0.0, f64::NAN, "not finite"), (1e20, 1.0, "rounding"), (0.0, 1e30, "clock")]
    {
        let mut sim = Simulation::new(Liqss1::new(initial, 1.0).unwrap()).unwrap();
        let sent = sim.inject(1.0, |input| input.derivative.push(Polynomial::constant(rate)));
        let error = sent.and_then(|_| sim.run_until(2.0)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!(Liqss2::new(0.0, 0.0).is_err() && Liqss2::new(f64::NAN, 1.0).is_err());
    assert!(Liqss2::new(0.0, 1.0).unwrap().relative_quantum(1.0).is_err());
}

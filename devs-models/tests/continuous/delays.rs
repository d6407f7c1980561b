//! Loops through delays, and histories.

use devs_models::continuous::*;
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;

use crate::assert_close;

coupled! {
    /// y = u - the mean of y / 2 over some paths, each a chain of delays.
    struct Echo {
        u: Source<1>,
        sum: Sum<1>,
        delays: Vec<Delay<1>>,
        gains: Vec<Gain<1>>,
        record: Recorder<1>,
        #[param]
        paths: Vec<(usize, usize)>,
    }
    couplings {
        u.output -> sum.input[self.paths.len()];
        sum.output -> record.input;
        sum.output -> delays[self.paths[p].0].input for p in 0..self.paths.len();
        delays[i].output -> delays[i + 1].input if self.paths.iter().all(|path| path.1 != i);
        delays[i].output -> gains[p].input for p in self.paths.iter().position(|path| path.1 == i);
        gains[p].output -> sum.input[p];
    }
}

/// Delays are in tenths, and u changes at each whole time.
fn assert_echoes(chains: &[&[usize]], end: usize) {
    let u = |time: usize| (time * time % 7) as f64;
    let (mut delays, mut paths) = (Vec::new(), Vec::new());
    for chain in chains {
        paths.push((delays.len(), delays.len() + chain.len() - 1));
        delays.extend(chain.iter().map(|&tenths| Delay::new(tenths as f64 / 10.0).unwrap()));
    }
    let gain = -0.5 / chains.len() as f64;
    let mut sim = Simulation::new(Echo {
        u: Source::new(Trajectory::new((0..end).map(|t| (t as f64, [u(t)]))).unwrap()),
        sum: Sum::new(vec![1.0; chains.len() + 1]).unwrap(),
        delays,
        gains: vec![Gain::new(gain).unwrap(); chains.len()],
        record: Recorder::new(),
        paths,
    })
    .unwrap();
    let lags: Vec<usize> = chains.iter().map(|chain| chain.iter().sum()).collect();
    let instants = if lags.iter().all(|lag| lag % 10 == 0) { end } else { 10 * end };
    let mut rounds = 0;
    while sim.next_event_time().is_some_and(|time| time < end as f64) {
        sim.step().unwrap();
        rounds += 1;
        assert!(rounds <= (4 * chains.len() + 2) * instants, "{chains:?} at {}", sim.now());
    }
    let mut y = Vec::<f64>::new();
    for k in 0..10 * end {
        let echo: f64 = lags.iter().filter_map(|&lag| Some(y[k.checked_sub(lag)?])).sum();
        y.push(u(k / 10) + gain * echo);
        let found = sim.model().record.trajectory().at((k as f64 + 0.5) / 10.0).unwrap();
        assert_close(&[found], &[y[k]], 1e-12);
    }
}

#[test]
fn a_loop_takes_a_few_rounds_for_each_instant() {
    assert_echoes(&[&[10]], 2000);
    assert_echoes(&[&[10], &[20]], 500);
    assert_echoes(&[&[10], &[0, 10, 0]], 500);
}

#[test]
fn rounding_does_not_multiply_the_instants() {
    assert_echoes(&[&[1]], 2000);
    assert_echoes(&[&[1, 2], &[3]], 1000);
    assert_echoes(&[&[1], &[3], &[7]], 500);
}

fn sent(delay: Delay<2>, start: f64, inputs: &[(f64, f64)]) -> Vec<(f64, [f64; 2])> {
    let mut sim = Simulation::builder(delay).start_time(start).build().unwrap();
    for &(time, value) in inputs {
        sim.inject(time, |input| input.input.push(Polynomial::constant(value))).unwrap();
    }
    let mut sent = Vec::new();
    sim.run_until_with(99.0, |time, out| sent.push((time, *out.output[0].coefficients()))).unwrap();
    sent
}

#[test]
fn a_short_pulse_comes_through() {
    let found = sent(Delay::new(1.0).unwrap(), 0.0, &[(1.0, 5.0), (1.0 + 1e-13, 0.0)]);
    assert_eq!(found.iter().map(|(_, event)| event[0]).collect::<Vec<_>>(), [5.0, 0.0]);
}

#[test]
fn a_history_comes_out_during_the_first_delay() {
    let history = Trajectory::new([(5.0, [0.0, 1.0]), (9.0, [7.0, 0.0]), (10.0, [8.0, 0.0])]);
    let delay = |time| Delay::new(time).unwrap().with_history(history.clone().unwrap());
    let expected = [(10.0, [3.0, 1.0]), (11.0, [7.0, 0.0]), (12.0, [1.0, 0.0])];
    assert_eq!(sent(delay(2.0), 10.0, &[(10.0, 1.0)]), expected);
    assert_eq!(sent(delay(6.0), 10.0, &[]), [(11.0, [0.0, 1.0]), (15.0, [7.0, 0.0])]);
    assert_eq!(delay(1.0).with_constant_history(f64::NAN).unwrap_err().parameter(), "value");
}

coupled! {
    /// x' = -x(t - 1)
    struct Lagged<const N: usize> { x: Integrator<N>, delay: Delay<N>, rate: Gain<N> }
    couplings {
        x.output -> delay.input;
        delay.output -> rate.input;
        rate.output -> x.derivative;
    }
}

/// The largest error against the method of steps, with x = 1 up to time 0.
fn lagged_error<const N: usize>(quantum: f64) -> f64 {
    let mut sim = Simulation::new(Lagged::<N> {
        x: Integrator::new(1.0, quantum).unwrap(),
        delay: Delay::new(1.0).unwrap().with_constant_history(1.0).unwrap(),
        rate: Gain::new(-1.0).unwrap(),
    })
    .unwrap();
    let exact = [0.0, -0.5, -1.0 / 6.0, 5.0 / 24.0, 19.0 / 120.0];
    (1..).zip(exact).fold(0.0, |worst, (time, exact)| {
        sim.run_until(f64::from(time)).unwrap();
        (sim.model().x.at(f64::from(time)) - exact).abs().max(worst)
    })
}

#[test]
fn the_error_of_the_delay_equation_falls_with_the_quantum() {
    for error in [lagged_error::<1>, lagged_error::<2>, lagged_error::<3>] {
        let (coarse, fine) = (error(1e-2), error(1e-4));
        assert!(coarse < 2e-2 && fine < 2e-4 && fine < coarse / 10.0, "{coarse} {fine}");
    }
}

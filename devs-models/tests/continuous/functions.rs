//! The `Function` block, against the functions of `f64` and the pendulum.

use std::f64::consts::{FRAC_PI_2, PI};

use devs_models::continuous::*;
use devs_models::polynomial::{Polynomial, Series};
use devs_runtime::prelude::*;

use crate::assert_close;

/// The output of a function of a ramp that starts at `from`, with a slope of 1.
fn of_ramp<const N: usize>(
    function: Function<N, 1>,
    from: f64,
    end: f64,
) -> Result<Trajectory<N>, SimError> {
    let (mut sim, mut sent) = (Simulation::new(function)?, Vec::<(f64, Polynomial<N>)>::new());
    sim.inject(0.0, |input| input.input.push(0_usize, Polynomial::new([from, 1.0]).resized()))?;
    sim.run_until_with(end, |time, out| {
        sent.pop_if(|last| last.0 == time);
        sent.push((time, out.output[0]));
    })?;
    Ok(Trajectory::new(sent).unwrap())
}

type Expression<const N: usize> = fn([Series<N>; 1]) -> Series<N>;

fn assert_follows<const N: usize>(text: &str, f: Expression<N>, exact: fn(f64) -> f64, from: f64) {
    let (tolerance, end) = (1e-4, 4.0);
    let found = of_ramp(Function::new(tolerance, f).unwrap(), from, end).expect(text);
    assert!(found.segments().len() < 20_000, "{text}, N = {N}: {}", found.segments().len());
    // These include the end of each segment, where the error is largest.
    for (time, value) in found.points(end, 2000) {
        let error = (value - exact(from + time)).abs();
        assert!(error <= tolerance * 1.001, "{text}, N = {N}: off by {error} at {time}");
    }
}

/// Reads each expression both for signals and for `f64`.
macro_rules! assert_follow {
    ($x:ident: $($from:expr => $body:expr;)*) => {$(
        assert_follows::<2>(stringify!($body), |[$x]| $body, |$x| $body, $from);
        assert_follows::<3>(stringify!($body), |[$x]| $body, |$x| $body, $from);
        assert_follows::<6>(stringify!($body), |[$x]| $body, |$x| $body, $from);
    )*};
}

#[test]
fn a_function_of_a_ramp_keeps_to_its_tolerance() {
    assert_follow! { x:
        0.0 => x.sin();
        0.0 => (x * x).cos();
        -1.0 => (x / 3.0).tan();
        -2.0 => x.exp() - x.sinh() * 0.5 + x.cosh();
        0.1 => x.ln() + x.log2() - x.log10();
        0.5 => (1.0 - x) / (x * x) + 2.0 / x + x.powi(-3) + x.powf(-0.7);
        -2.0 => (x / 2.1).asin() - (x / 2.5).acos();
        -2.0 => (5.0 * x).atan();
    }
}

#[test]
fn it_sees_past_terms_that_vanish() {
    assert_follow! { x:
        0.0 => (x / 4.0).powi(15);
        -3.0 => (-400.0 * x * x).exp();
        -3.0 => (1000.0 * x).tanh();
        -3.0 => 1.0 / (1.0 + (-100.0 * x).exp());
    }
}

#[test]
fn it_passes_kinks_and_the_closed_ends_of_domains() {
    assert_follow! { x:
        0.0 => (3.0 * x).sin().abs();
        0.0 => x.sin().max(x.cos()).min(0.9);
        -1.0 => (1.0 - x.cos()).abs() + x.clamp(0.0, 1.0);
        0.0 => x.sqrt();
        -1.0 => x.abs().sqrt();
        -1.0 => x.max(0.0).powf(1.5);
        -1.0 => (x * x).sqrt();
        -1.0 => x.powi(3).cbrt();
        0.0 => x.sin().asin();
        -3.0 => x.sin().atan2(x.cos());
    }
}

#[test]
fn a_kink_is_one_event_and_exact_results_are_not_sent_again() {
    let function = Function::<3, 1>::new(9.0, |[x]| x.abs().min(0.7)).unwrap();
    let found = of_ramp(function, -1.0, f64::MAX).unwrap();
    let events = found.segments().iter().map(|s| [s.start, s.polynomial.coefficients()[1]]);
    let expected = [0.0, 0.0, 0.3, -1.0, 1.0, 1.0, 1.7, 0.0];
    assert_close(&events.flatten().collect::<Vec<_>>(), &expected, 1e-15);
}

#[test]
fn an_angle_jumps_as_it_passes_half_a_turn() {
    let function = Function::<3, 1>::new(1e-6, |[x]| x.sin().atan2(x.cos())).unwrap();
    let found = of_ramp(function, 0.0, 4.0).unwrap();
    assert_close(&[PI - 1e-9, PI + 1e-9].map(|t| found.at(t).unwrap()), &[PI, -PI], 2e-6);
}

coupled! {
    struct Quotient<const N: usize> { ramp: Source<N>, late: Gain<N>, law: Function<N, 2> }
    outputs { value: Polynomial<N> }
    couplings {
        ramp.output -> law.input[0], late.input;
        late.output -> law.input[1];
        law.output -> self.value;
    }
}

type Law<const N: usize> = fn([Series<N>; 2]) -> Series<N>;

/// Both arguments are 1 + t, and the second comes a round late.
fn quotient<const N: usize>(law: Law<N>) -> Simulation<Quotient<N>> {
    let ramp = Trajectory::new([(0.0, Polynomial::new([1.0, 1.0]).resized())]).unwrap();
    let (late, law) = (Gain::new(1.0).unwrap(), Function::new(0.1, law).unwrap());
    let law = law.relative_tolerance(0.01).unwrap();
    Simulation::new(Quotient { ramp: Source::new(ramp), late, law }).unwrap()
}

fn leaves_its_domain<const N: usize>() {
    let cases: [(Law<N>, _, _); 9] = [
        (|[x, _]| (2.3 - x).ln(), 1.3, "`ln`"),
        (|[x, _]| (2.3 - x).sqrt(), 1.3, "`sqrt`"),
        (|[x, y]| y / (x - 2.3), 1.3, "division"),
        (|[x, _]| (x - 2.3).abs().powf(-0.5), 1.3, "division"),
        (|[x, _]| (x - 2.3).powi(2).ln(), 1.3, "`ln`"),
        (|[x, _]| (x / 2.3).asin(), 1.3, "`asin`"),
        (|[x, _]| x.tan(), FRAC_PI_2 - 1.0, "`tan`"),
        (|[x, _]| (-x).ln().max(0.0), 0.0, "`ln`"),
        // Outside for only 2e-4 of time, by far less than the tolerance.
        (|[x, _]| ((x - 2.3).powi(2) - 1e-8).sqrt(), 1.2999, "`sqrt`"),
    ];
    for (law, time, cause) in cases {
        let mut sim = quotient(law);
        let error = sim.run_until(5.0).unwrap_err().to_string();
        assert!(error.contains("law") && error.contains(cause), "{error}");
        assert_close(&[sim.now()], &[time], 1e-12);
    }
}

#[test]
fn leaving_the_domain_between_inputs_fails_the_run_there() {
    leaves_its_domain::<2>();
    leaves_its_domain::<3>();
    leaves_its_domain::<5>();
}

#[test]
fn a_passing_value_may_be_outside_the_domain() {
    let mut sent = Vec::new();
    let mut sim = quotient::<1>(|[x, y]| x / y);
    sim.run_until_with(5.0, |time, out| sent.push((time, out.value[0].value()))).unwrap();
    assert_eq!(sent, [(0.0, 1.0)]);
}

#[test]
fn it_sends_before_any_input_and_refuses_what_it_cannot_do() {
    let cosine = || Function::<2, 1>::new(1e-3, |[x]| x.cos()).unwrap();
    let (mut sim, mut sent) = (Simulation::new(cosine()).unwrap(), Vec::new());
    sim.run_until_with(1.0, |time, out| sent.push((time, out.output[0].value()))).unwrap();
    assert_eq!(sent, [(0.0, 1.0)]);
    for (lane, slope, cause) in [(1, 0.0, "lane 1"), (0, f64::NAN, "finite"), (0, 1e20, "clock")] {
        let mut sim = Simulation::new(cosine()).unwrap();
        sim.inject(1.0, |input| input.input.push(lane as usize, [0.0, slope].into())).unwrap();
        assert!(sim.run_until(2.0).unwrap_err().to_string().contains(cause), "{cause}");
    }
    assert_eq!(Function::<2, 1>::new(0.0, |[x]| x).unwrap_err().parameter(), "tolerance");
    assert_eq!(cosine().relative_tolerance(1.0).unwrap_err().parameter(), "share");
}

coupled! {
    struct Pendulum<const N: usize> {
        angle: Integrator<N>,
        speed: Integrator<N>,
        pull: Function<N, 1>,
        side: Comparator<N>,
    }
    outputs { right: bool }
    couplings {
        angle.output -> pull.input[0], side.input;
        pull.output -> speed.derivative;
        speed.output -> angle.derivative;
        side.above -> self.right;
    }
}

fn pendulum<const N: usize>(quantum: f64) -> Simulation<Pendulum<N>> {
    Simulation::new(Pendulum {
        angle: Integrator::new(3.0, quantum).unwrap(),
        speed: Integrator::new(0.0, quantum).unwrap(),
        pull: Function::new(10.0 * quantum, |[angle]| -9.81 * angle.sin()).unwrap(),
        side: Comparator::new(0.0).unwrap(),
    })
    .unwrap()
}

/// The largest error of the first crossing and of the state at time 10, against SciPy.
fn pendulum_error<const N: usize>(quantum: f64) -> f64 {
    let (mut sim, mut crossings) = (pendulum::<N>(quantum), Vec::new());
    sim.run_until_with(10.0, |time, _| crossings.extend((time > 0.0).then_some(time))).unwrap();
    let Pendulum { angle, speed, .. } = sim.model();
    let errors =
        [crossings[0] - 1.28951669, angle.at(10.0) - 2.92505568, speed.at(10.0) - 0.51169538];
    errors.into_iter().fold(0.0, |worst, error| error.abs().max(worst))
}

#[test]
fn the_error_of_the_pendulum_falls_with_the_quantum() {
    assert!(pendulum_error::<1>(3e-4) < pendulum_error::<1>(3e-3) / 3.0);
    assert!(pendulum_error::<2>(1e-6) < pendulum_error::<2>(1e-4) / 30.0);
    assert!(pendulum_error::<3>(1e-7) < pendulum_error::<3>(1e-5) / 30.0);
    assert!(pendulum_error::<3>(1e-9) < 1e-5);
}

#[test]
fn it_allocates_nothing_while_running() {
    let mut sim = pendulum::<3>(1e-5);
    sim.run_until(3.0).unwrap();
    let counted = allocation_counter::measure(|| _ = sim.run_until(10.0).unwrap());
    assert_eq!(counted.count_total, 0);
}

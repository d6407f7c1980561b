use devs_models::continuous::*;
use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;

use crate::assert_close;

/// What a block sends on a port up to time 10, and when, given some inputs.
macro_rules! run {
    ($block:expr, $port:ident $(, $time:literal => $input:ident($($message:expr),*))*) => {{
        let mut sim = Simulation::new($block).unwrap();
        $(sim.inject($time, |input| input.$input.push($($message.into()),*)).unwrap();)*
        let mut sent = Vec::new();
        sim.run_until_with(10.0, |time, out| sent.extend(out.$port.iter().map(|m| (time, *m))))
            .map(|_| sent)
    }};
}

fn line(value: f64, slope: f64) -> Polynomial<2> {
    Polynomial::new([value, slope])
}

#[test]
fn a_source_joins_a_segment_that_has_begun() {
    let ramps = Trajectory::new([(-2.0, line(0.0, 1.0)), (3.0, line(7.0, 0.0))]).unwrap();
    assert_eq!([-3.0, 1.0, 3.0].map(|time| ramps.at(time)), [None, Some(3.0), Some(7.0)]);
    assert_eq!(ramps.points(4.0, 0), [(-2.0, 0.0), (3.0, 5.0), (3.0, 7.0), (4.0, 7.0)]);
    let sent = run!(Source::new(ramps), output).unwrap();
    assert_eq!(sent, [(0.0, line(2.0, 1.0)), (3.0, line(7.0, 0.0))]);
    assert_eq!(run!(Source::constant(4.0).unwrap(), output).unwrap(), [(0.0, line(4.0, 0.0))]);
}

#[test]
fn a_sum_brings_old_inputs_up_to_date() {
    let sum = || Sum::<2>::new([2.0, -1.0]).unwrap();
    let sent =
        run!(sum(), output, 0.0 => input(0_usize, [1.0, 1.0]), 3.0 => input(1_usize, [5.0, 4.0]));
    assert_eq!(sent.unwrap(), [(0.0, line(2.0, 2.0)), (3.0, line(3.0, -2.0))]);
    let error = run!(sum(), output, 0.0 => input(2_usize, [1.0, 1.0])).unwrap_err();
    assert!(error.to_string().contains("lane 2"));
}

#[test]
fn a_product_of_ramps_keeps_to_its_tolerance() {
    // t² leaves its tangent by 9 after 3 units of time.
    let product = Product::<2>::within(9.0).unwrap();
    let sent = run!(product, output, 0.0 => left([0.0, 1.0]), 0.0 => right([0.0, 1.0]));
    assert_eq!(sent.unwrap(), [0.0, 3.0, 6.0, 9.0].map(|t| (t, line(t * t, 2.0 * t))));
}

#[test]
fn a_delay_holds_several_events() {
    let delay = Delay::<1>::new(2.0).unwrap();
    let sent = run!(delay, output, 0.0 => input([1.0]), 1.0 => input([2.0]), 2.0 => input([3.0]));
    assert_eq!(sent.unwrap(), [2.0, 3.0, 4.0].map(|time| (time, [time - 1.0].into())));
}

#[test]
fn a_comparator_ignores_what_stays_between_its_thresholds() {
    let comparator = Comparator::<2>::with_hysteresis(1.0, 2.0).unwrap();
    let sent = run!(comparator, above, 0.0 => input([0.0, 1.0]), 3.0 => input([1.5, 0.0]),
        4.0 => input([3.0, -1.0]), 7.0 => input([1.5, 0.0]), 8.0 => input([5.0, 0.0]));
    assert_eq!(sent.unwrap(), [(2.0, true), (6.0, false), (8.0, true)]);
}

#[test]
fn a_comparator_reports_a_triple_root_once_and_a_touch_never() {
    let comparator = || Comparator::<4>::new(0.0).unwrap();
    let cube = Polynomial::new([0.0, 0.0, 0.0, 1.0]).shifted(-0.7);
    assert_eq!(run!(comparator(), above, 0.1 => input(cube)).unwrap().len(), 1);
    assert_eq!(run!(comparator(), above, 0.1 => input(-cube.derivative())).unwrap(), []);
}

#[test]
fn a_sampler_ticks_from_its_first_input_and_answers_triggers() {
    let sampler = Sampler::<2>::periodic(4.0).unwrap();
    let sent = run!(sampler, sample, 1.0 => input([3.0, 1.0]), 2.0 => trigger(()), 5.0 => input([0.0, 2.0]));
    assert_eq!(sent.unwrap(), [(1.0, 3.0), (2.0, 4.0), (5.0, 0.0), (9.0, 8.0)]);
}

#[test]
fn a_relative_quantum_grows_with_the_value_and_a_reset_is_sent_at_once() {
    let integrator = Qss1::new(0.0, 1.0).unwrap().relative_quantum(0.5).unwrap();
    let sent = run!(integrator, output, 0.0 => derivative([1.0]), 9.5 => reset(-1.0)).unwrap();
    let (times, values): (Vec<_>, Vec<_>) = sent.iter().map(|(t, q)| (*t, q.value())).unzip();
    assert_close(&times, &[0.0, 1.0, 2.0, 3.0, 4.5, 6.75, 9.5], 1e-14);
    assert_close(&values, &[0.0, 1.0, 2.0, 3.0, 4.5, 6.75, -1.0], 1e-14);
}

#[test]
fn an_integrator_fails_where_it_cannot_go_on() {
    for (initial, rate, cause) in
        [(0.0, f64::NAN, "not finite"), (1e20, 1.0, "rounding"), (0.0, 1e30, "clock")]
    {
        let sent = run!(Qss1::new(initial, 1.0).unwrap(), output, 1.0 => derivative([rate]));
        assert!(sent.unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn bad_parameters_are_refused_by_name() {
    let refusals = [
        (Qss2::new(0.0, 0.0).err(), "quantum"),
        (Qss2::new(0.0, f64::NAN).err(), "quantum"),
        (Qss2::new(f64::INFINITY, 1.0).err(), "initial"),
        (Qss2::new(0.0, 1.0).unwrap().relative_quantum(-0.1).err(), "share"),
        (Gain::<1>::new(f64::NAN).err(), "factor"),
        (Sum::<1>::new([1.0, f64::NAN]).err(), "weight"),
        (Product::<2>::within(0.0).err(), "tolerance"),
        (Delay::<1>::new(-1.0).err(), "delay"),
        (Comparator::<1>::new(f64::NAN).err(), "threshold"),
        (Comparator::<1>::with_hysteresis(2.0, 1.0).err(), "upper"),
        (Sampler::<1>::periodic(0.0).err(), "period"),
        (Source::<1>::constant(f64::NAN).err(), "value"),
        (Trajectory::<1>::fit(&[], -1.0).err(), "tolerance"),
    ];
    for (error, name) in refusals {
        assert_eq!(error.expect(name).parameter(), name);
    }
}

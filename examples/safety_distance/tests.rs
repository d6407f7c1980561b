//! Against an independent implementation of the same equations in Python, not published results.

use super::*;

fn front(wind: f64, slope: f64, air: f64, through_tilt: bool) -> Front {
    solve(&Flags { wind, slope, air, width: 20.0, through_tilt }).unwrap()
}

#[track_caller]
fn assert_digits<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let close = |i: usize| (found[i] - expected[i]).abs() <= 1e-9 * expected[i].abs();
    assert!((0..N).all(close), "{found:?}, not {expected:?}");
}

#[test]
fn the_loop_on_the_rate() {
    // Wind, slope, air; tilt, rate, length and the two distances; iterations.
    #[rustfmt::skip]
    let table = [
        ([0.0, 0.0, 300.0, 0.0, 0.3014375964, 3.988078468, 63.20220271, 27.03012665], 1),
        ([1.0, 0.0, 300.0, 39.08671497, 0.5086438204, 5.073214415, 65.60390774, 29.34717822], 12),
        ([3.0, 0.0, 300.0, 67.68866858, 1.073131831, 7.152095384, 49.64679422, 27.27398832], 17),
        ([5.0, 0.0, 300.0, 76.16796074, 1.668321201, 8.761561829, 41.70356924, 25.97736026], 19),
        ([0.0, 20.0, 300.0, 20.0, 0.3802063319, 4.437534895, 67.60169511, 28.85433816], 10),
        ([3.0, 20.0, 300.0, 70.35167919, 1.205584615, 7.545427022, 47.31380366, 26.8895623], 17),
        ([1.0, 0.0, 330.0, 41.1817134, 0.5972921794, 5.462341187, 74.5066559, 31.57831209], 12),
        ([-1.0, 0.0, 330.0, -41.1817134, 0.3492904963, 4.267748282, 52.59214663, 23.07516844], 1),
    ];
    for ([wind, slope, air, expected @ ..], iterations) in table {
        let Front { flame, spread, radiation } = front(wind, slope, air, false);
        let model::Radiation { length, endless, finite } = radiation;
        let tilt = flame.lean.value.to_degrees();
        assert_digits(
            [tilt, spread.law.value, length.value, endless.value, finite.value],
            expected,
        );
        assert_eq!(spread.solver.iterations, iterations);
    }
}

#[test]
fn the_loop_through_the_tilt() {
    // Wind, slope; temperature, tilt, rate and distance; iterations.
    let table = [
        ([1.0, 0.0, 1827.478054, 32.02421136, 1.030047461, 272.465796], 14),
        ([3.0, 20.0, 1811.265214, 66.1047841, 1.595174894, 159.3591182], 16),
    ];
    for ([wind, slope, expected @ ..], iterations) in table {
        let Front { flame, spread, radiation } = front(wind, slope, 300.0, true);
        let tilt = flame.lean.value.to_degrees();
        assert_digits(
            [flame.heat.value, tilt, spread.law.value, radiation.endless.value],
            expected,
        );
        assert_eq!(spread.solver.iterations, iterations);
    }
}

#[test]
fn the_loop_finds_the_root_of_the_quadratic() {
    for wind in [0.5, 2.0, 10.0] {
        let Front { flame, spread, .. } = front(wind, 10.0, 300.0, false);
        let (tilt, base) = (flame.lean.value, flame.calm.value);
        let k = 0.1125 / tilt.cos();
        let p = base + k * (spread.energy.value * (1.0 + tilt.sin() - tilt.cos()) - 1.0);
        assert_digits([spread.law.value], [(p + (p * p + 4.0 * k * base).sqrt()) / 2.0]);
    }
}

#[test]
fn view_factors_are_those_of_a_surface_integral() {
    let found = [0.0, 0.6].map(|tilt| physics::view_factor(10.0, 5.0, tilt, 20.0));
    assert_digits(found, [0.180368741123, 0.212640647359]);
}

#[test]
fn conditions_outside_the_equations_are_refused() {
    assert!(Flags::try_parse_from(["safety_distance", "--slope", "90"]).is_err());
    let error = solve(&Flags::parse_from(["safety_distance", "--wind", "-50"])).err().unwrap();
    assert!(error.to_string().contains("radiation.endless"), "{error}");
}

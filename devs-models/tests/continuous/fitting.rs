use devs_models::continuous::Trajectory;

fn pieces<const N: usize>(samples: &[(f64, f64)], tolerance: f64) -> usize {
    let fitted = Trajectory::<N>::fit(samples, tolerance).unwrap();
    for &(time, value) in samples {
        assert!((fitted.at(time).unwrap() - value).abs() <= tolerance, "N = {N} at {time}");
    }
    fitted.segments().len()
}

fn sample(signal: fn(f64) -> f64) -> Vec<(f64, f64)> {
    (0..=2000).map(|k| f64::from(k) / 200.0).map(|time| (time, signal(time))).collect()
}

#[test]
fn a_higher_order_needs_fewer_segments() {
    let sine = sample(f64::sin);
    let counts = [pieces::<1>, pieces::<2>, pieces::<3>, pieces::<6>].map(|f| f(&sine, 0.01));
    assert!(counts.is_sorted_by(|a, b| a > b), "{counts:?}");
}

#[test]
fn a_parabola_is_one_segment_and_then_a_held_value() {
    let parabola = sample(|time| time * time - 3.0);
    assert_eq!(pieces::<3>(&parabola, 1e-9), 2);
    assert_eq!(Trajectory::<3>::fit(&parabola, 1e-9).unwrap().at(50.0), Some(97.0));
}

#[test]
fn rough_and_short_data_are_fitted() {
    let rough = sample(|time| (time * time * 1e4).sin());
    pieces::<4>(&rough, 0.1);
    pieces::<3>(&rough, 0.0);
    assert_eq!([0, 1, 2].map(|count| pieces::<3>(&rough[..count], 0.1)), [0, 1, 2]);
}

#[test]
fn bad_samples_are_refused_with_their_index() {
    let error = |samples: &[_]| Trajectory::<2>::fit(samples, 0.1).unwrap_err().to_string();
    assert!(error(&[(3.0, 1.0), (3.0, 2.0)]).starts_with("`time` is 3 at index 1"));
    assert!(error(&[(3.0, f64::NAN)]).starts_with("`value` is [NaN] at index 0"));
}

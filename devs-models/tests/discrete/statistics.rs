//! Statistics against closed forms and tables.

use devs_models::random::{Exponential, Stream};
use devs_models::statistics::{Histogram, Level, Quantiles, Tally};

#[test]
fn a_tally_keeps_a_small_variance_beside_a_large_mean() {
    let mut tally: Tally = [4.0, 7.0, 13.0, 16.0].into_iter().map(|x| 1e9 + x).collect();
    assert_eq!((tally.mean(), tally.variance()), (Some(1e9 + 10.0), Some(30.0)));
    assert_eq!((tally.min(), tally.max()), (Some(1e9 + 4.0), Some(1e9 + 16.0)));
    assert_eq!(tally.confidence_interval(95.0), None);
    tally.reset();
    assert_eq!((tally.count(), tally.mean(), tally.max()), (0, None, None));
}

#[test]
fn intervals_follow_the_table_of_students_t() {
    let table = [
        (1, 0.95, 12.7062),
        (2, 0.95, 4.3027),
        (3, 0.90, 2.3534),
        (9, 0.99, 3.2498),
        (30, 0.95, 2.0423),
        (1000, 0.95, 1.9623),
        (10_000, 0.95, 1.9602),
    ];
    for (freedom, confidence, t) in table {
        let tally: Tally = (0..=freedom).map(f64::from).collect();
        let error = tally.standard_deviation().unwrap() / f64::from(freedom + 1).sqrt();
        let found = tally.confidence_interval(confidence).unwrap().half_width / error;
        assert!((found - t).abs() < 6e-5, "{freedom}: {found}");
    }
}

#[test]
fn a_level_keeps_its_value_through_a_reset() {
    let mut level = Level::new(0.0, 9.0);
    level.set(1.0, 3.0);
    level.reset(5.0);
    level.set(6.0, level.value() - 1.0);
    assert_eq!((level.value(), level.max(), level.mean(7.0)), (2.0, 3.0, Some(2.5)));
}

#[test]
fn a_time_average_runs_to_the_stop() {
    let mut level = Level::new(0.0, 0.0);
    level.set(7.0, 10.0);
    assert_eq!((level.mean(10.0), level.mean(0.0)), (Some(3.0), None));
}

#[test]
fn quantiles_are_close_to_those_of_the_sorted_values() {
    let (mut stream, mut quantiles) = (Stream::from_seed(5), Quantiles::new());
    let exponential = Exponential::with_mean(3.0).unwrap();
    let mut values: Vec<f64> = (0..10_000).map(|_| stream.draw(&exponential) - 1.0).collect();
    values.sort_by(f64::total_cmp);
    values.iter().rev().for_each(|&value| quantiles.record(value));
    for percent in 0..=100_usize {
        let exact = values[(percent * 100).saturating_sub(1)];
        let found = quantiles.quantile(percent as f64 / 100.0).unwrap();
        assert!((found - exact).abs() <= 0.004 * exact.abs(), "{percent}: {found}, {exact}");
    }
    quantiles.reset();
    assert_eq!(quantiles.quantile(0.5), None);
}

#[test]
fn a_bin_includes_its_lower_edge() {
    let mut histogram = Histogram::new(0.0..4.0, 2).unwrap();
    [-0.1, 0.0, 1.9, 2.0, 4.0, f64::NAN].into_iter().for_each(|value| histogram.record(value));
    assert!(histogram.bins().eq([(0.0..2.0, 2), (2.0..4.0, 1)]));
    assert_eq!((histogram.below(), histogram.above()), (1, 2));
    histogram.reset();
    assert!(histogram.bins().eq([(0.0..2.0, 0), (2.0..4.0, 0)]) && histogram.above() == 0);
}

//! The distributions. `.ci/run` runs these with no features, the default ones and all: `serde`
//! changes the mathematics of `rand_distr`.

use devs_models::ParameterError;
use devs_models::discrete::{Route, Weighted};
use devs_models::random::rand_distr::Distribution;
use devs_models::random::*;

type Made<D> = Result<D, ParameterError>;

fn first(distribution: Made<impl Distribution<f64>>) -> [f64; 3] {
    let (mut stream, distribution) = (Stream::from_seed(1), distribution.unwrap());
    [(); 3].map(|()| stream.draw(&distribution))
}

/// The numbers are from a separate implementation in JavaScript. The last bit of the first Weibull
/// draw differs with glibc's mathematics.
#[test]
fn the_first_draws_are_pinned() {
    assert_eq!(
        first(Exponential::with_rate(2.0)),
        [0.834626228256068, 0.687389886896275, 0.05276410015460236]
    );
    assert_eq!(
        first(Uniform::new(2.0, 5.0)),
        [4.434836476645654, 4.241314148474656, 2.300452710601351]
    );
    assert_eq!(
        first(Triangular::new(1.0, 4.0, 2.0)),
        [2.936831600023453, 2.7681835757505553, 1.5481356680616134]
    );
    assert_eq!(
        first(Weibull::new(2.0, 1.5)),
        [2.8143493857586774, 2.4727796520102507, 0.44662430163450517]
    );
    assert_eq!(
        first(Normal::new(10.0, 2.0)),
        [9.933525808118816, 9.97816167001675, 8.922981679086288]
    );
    assert_eq!(
        first(LogNormal::new(0.5, 0.75)),
        [1.6081302649948883, 1.6352744118435658, 1.1008891039656796]
    );
    assert_eq!(
        first(LogNormal::with_mean(3.0, 1.5)),
        [2.641481540846229, 2.6694768313901225, 2.0806059309707168]
    );
    assert_eq!(
        first(Gamma::new(2.5, 2.0)),
        [4.236220594217786, 6.584187010244659, 5.873919276486367]
    );
    assert_eq!(
        first(Gamma::new(0.5, 2.0)),
        [0.14570328647811828, 0.3072269268476502, 1.311161041282921]
    );
    assert_eq!(
        first(Erlang::with_mean(3, 6.0)),
        [5.225516236724503, 7.795567127981009, 7.02516877264217]
    );
    assert_eq!(first(Erlang::with_rate(3, 0.5)), first(Erlang::with_mean(3, 6.0)));
}

/// These too are from a separate implementation in JavaScript.
#[test]
fn the_first_truncated_and_empirical_draws_are_pinned() {
    let (exponential, normal) = (Exponential::with_rate(2.0), Normal::new(10.0, 2.0));
    assert_eq!(
        first(Truncated::new(exponential.unwrap(), 0.1, 0.7)),
        [0.687389886896275, 0.6856375990013344, 0.10208642672737706]
    );
    assert_eq!(
        first(Truncated::new(normal.unwrap(), 9.95, f64::INFINITY)),
        [9.97816167001675, 10.599179458230067, 10.480719696850239]
    );
    assert_eq!(
        first(Empirical::discrete([(5.0, 1.0), (9.0, 0.0), (2.0, 2.0), (7.0, 1.0)])),
        [7.0, 2.0, 5.0]
    );
    assert_eq!(
        first(Empirical::continuous([(1.0, 0.0), (2.0, 0.5), (4.0, 0.8), (10.0, 1.0)])),
        [4.348364766456542, 3.647364774388125, 1.2003018070675675]
    );
    assert_eq!(
        first(Empirical::interpolated([8.0, 1.0, 4.0, 2.0])),
        [5.739345906582617, 4.965256593898625, 1.3004527106013513]
    );
}

#[test]
fn any_durations_draw_what_their_distribution_does() {
    let cut = Truncated::new(Weibull::new(2.0, 1.5).unwrap(), 1.0, 2.5);
    let (any, mut stream) = (AnyDurations::<f64>::from(cut.clone().unwrap()), Stream::from_seed(1));
    assert_eq!([(); 3].map(|job| any.draw(&job, &mut stream)), first(cut));
}

/// The stream starts with 0.812, 0.747 and 0.100, and the lanes end at 0.25, 0.75 and 1.
#[test]
fn the_first_lanes_are_pinned() {
    let (mut stream, mut rule) = (Stream::from_seed(1), Weighted::new([1.0, 2.0, 1.0]).unwrap());
    assert_eq!([(); 3].map(|job| rule.lane(&job, &mut stream)), [2, 1, 0]);
}

/// Kolmogorov and Smirnov's test, at a level of 0.1 %.
#[track_caller]
fn follows(distribution: Made<impl Distribution<f64>>, cumulative: impl Fn(f64) -> f64) {
    const DRAWS: f64 = 40_000.0;
    let (mut stream, distribution) = (Stream::from_seed(2), distribution.unwrap());
    let mut values: Vec<f64> = (0..DRAWS as u32).map(|_| stream.draw(&distribution)).collect();
    values.sort_by(f64::total_cmp);
    for (rank, value) in values.into_iter().enumerate() {
        assert!((cumulative(value) - rank as f64 / DRAWS).abs() < 1.95 / DRAWS.sqrt(), "{value}");
    }
}

#[test]
fn the_draws_follow_the_closed_forms() {
    let normal = |z: f64| libm::erfc(-z / 2_f64.sqrt()) / 2.0;
    let three_phases = |x: f64| 1.0 - (-x).exp() * (1.0 + x + x * x / 2.0);
    follows(Uniform::new(2.0, 5.0), |x| (x - 2.0) / 3.0);
    follows(Triangular::new(1.0, 4.0, 2.0), |x| {
        if x < 2.0 { (x - 1.0).powi(2) / 3.0 } else { 1.0 - (4.0 - x).powi(2) / 6.0 }
    });
    follows(Triangular::new(0.0, 1.0, 1.0), |x| x * x);
    follows(Weibull::new(2.0, 1.5), |x| 1.0 - (-(x / 2.0).powf(1.5)).exp());
    follows(Normal::new(10.0, 2.0), |x| normal((x - 10.0) / 2.0));
    follows(LogNormal::new(0.5, 0.75), |x| normal((x.ln() - 0.5) / 0.75));
    let (mean, variance) = (0.5_f64.exp(), 2_f64.exp() - 1_f64.exp());
    follows(LogNormal::with_mean(mean, variance.sqrt()), |x| normal(x.ln()));
    follows(Gamma::new(0.5, 2.0), |x| libm::erf((x / 2.0).sqrt()));
    follows(Gamma::new(1.0, 2.0), |x| 1.0 - (-x / 2.0).exp());
    follows(Gamma::new(3.0, 2.0), |x| three_phases(x / 2.0));
    follows(Erlang::with_mean(3, 6.0), |x| three_phases(x / 2.0));
    follows(Erlang::with_rate(3, 4.0), |x| three_phases(x * 4.0));
    follows(Truncated::new(Normal::new(0.0, 1.0).unwrap(), -0.5, 2.0), |x| {
        (normal(x) - normal(-0.5)) / (normal(2.0) - normal(-0.5))
    });
    let two_slopes = |x: f64| if x < 1.0 { x / 2.0 } else { 0.5 + (x - 1.0) / 8.0 };
    follows(Empirical::continuous([(0.0, 0.0), (1.0, 0.5), (5.0, 1.0)]), two_slopes);
    follows(Empirical::interpolated([5.0, 0.0, 1.0]), two_slopes);
}

#[test]
fn a_distribution_without_spread_is_a_constant() {
    assert_eq!(first(Uniform::new(2.0, 2.0)), [2.0; 3]);
    assert_eq!(first(Triangular::new(2.0, 2.0, 2.0)), [2.0; 3]);
    assert_eq!(first(Normal::new(2.0, 0.0)), [2.0; 3]);
}

#[test]
fn bad_parameters_are_named() {
    for (error, name) in [
        (Uniform::new(f64::NAN, 1.0).err(), "min"),
        (Uniform::new(2.0, 1.0).err(), "max"),
        (Uniform::new(f64::MIN, f64::MAX).err(), "max"),
        (Triangular::new(1.0, 2.0, 4.0).err(), "mode"),
        (Weibull::new(1.0, 0.0).err(), "shape"),
        (Normal::new(0.0, -1.0).err(), "std_dev"),
        (LogNormal::with_mean(0.0, 1.0).err(), "mean"),
        (Gamma::new(1.0, f64::INFINITY).err(), "scale"),
        (Erlang::with_rate(0, 1.0).err(), "phases"),
        (Truncated::new(Normal::new(0.0, 1.0).unwrap(), 1.0, 0.0).err(), "max"),
        (Truncated::new(Normal::new(0.0, 1.0).unwrap(), 5.0, 6.0).err(), "range"),
        (Empirical::discrete([]).err(), "sum of weights"),
        (Empirical::discrete([(1.0, -1.0)]).err(), "weight"),
        (Empirical::continuous([(2.0, 0.0), (1.0, 1.0)]).err(), "value"),
        (Empirical::continuous([(1.0, 0.0), (2.0, 0.9)]).err(), "chance"),
        (Empirical::interpolated([1.0]).err(), "observations"),
        (Empirical::interpolated([1.0, f64::NAN]).err(), "value"),
    ] {
        assert_eq!(error.unwrap().parameter(), name);
    }
}

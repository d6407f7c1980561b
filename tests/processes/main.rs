//! Logical processes on threads. `tests/ranks` runs the same checks on MPI.

mod checkpoints;
mod failures;
mod federate;
mod models;
mod parts;
mod random;
mod refusals;
mod running;

use devs_runtime::Ticks;

use random::{Case, EXACT, ROUNDING, SHORT, threads};

#[test]
fn a_random_model_cut_at_random_gives_the_sequential_trace() {
    let transitions: usize =
        (0..300).map(|seed| Case::draw(seed, &EXACT).check(&threads(seed))).sum();
    assert!(transitions > 20_000, "the models are too quiet: {transitions}");
}

#[test]
fn so_it_does_where_delays_round_or_do_not_move_the_clock() {
    for seed in 300..450 {
        Case::draw(seed, &ROUNDING).check(&threads(seed));
    }
}

#[test]
fn so_it_does_in_ticks() {
    for seed in 450..550 {
        Case::draw(seed, &SHORT.map(Ticks::new)).check(&threads(seed));
    }
}

#[test]
fn the_error_is_the_sequential_one() {
    let failed = (0..150).filter(|&seed| Case::draw(seed, &EXACT).check_failure(&threads(seed)));
    assert!(failed.count() > 50);
}

#[test]
fn runs_stop_where_the_sequential_one_does() {
    let stops: usize =
        (0..100).map(|seed| Case::draw(seed, &EXACT).check_stops(&threads(seed))).sum();
    assert!(stops > 50);
}

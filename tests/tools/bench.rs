//! The test bench.

use std::panic::{AssertUnwindSafe, catch_unwind};

use devs_runtime::prelude::*;
use devs_runtime::testing::TestBench;

use crate::models::*;

fn failure(test: impl FnOnce()) -> String {
    *catch_unwind(AssertUnwindSafe(test)).unwrap_err().downcast().unwrap()
}

macro_rules! fed {
    ($model:expr) => {{
        let mut bench = TestBench::new($model);
        bench.input(|p| p.inp).send(1.0, 7).send(5.0, 8);
        bench.run_until(10.0);
        bench.output(|p| p.out)
    }};
}

#[test]
fn it_takes_every_kind_of_model() {
    fed!(Delay::default()).assert_eq([(2.0, 7), (6.0, 8)]);
    fed!(line(3)).assert_eq([(4.0, 7), (8.0, 8)]);
    fed!(chain(["a", "b"])).assert_eq([(3.0, 7), (7.0, 8)]);
    fed!(field(1)).assert_eq([(1.5, 7), (5.5, 8)]);
}

#[test]
fn it_takes_indexed_ports() {
    let mut bench = TestBench::new(Delay::default());
    bench.input(|p| p.lanes).lane(4).send(0.0, 40).send(0.0, 41);
    bench.input(|p| p.lanes).lane(2).send(0.0, 20);
    bench.run_until(1.0);
    let lanes = || bench.output(|p| p.lanes);
    lanes().lane(4).assert_eq([(1.0, 40), (1.0, 41)]);
    lanes().lane(3).assert_silent();
    lanes().with_lanes().assert_eq([(1.0, (4, 40)), (1.0, (4, 41)), (1.0, (2, 20))]);
    bench.output(|p| p.out).assert_silent();
    assert_eq!(
        failure(|| lanes().lane(2).assert_silent()),
        "output `lanes[2]`, up to time 1, differs at message 1\n\
         expected:\n  > nothing\nactual:\n  > at 1: 20\n"
    );
}

#[test]
fn it_takes_ticks_and_options() {
    let at = Ticks::from_millis;
    let simulation = Simulation::builder(metronome(10)).start_time(at(5)).build().unwrap();
    let mut bench = TestBench::from(simulation);
    bench.run_until(at(15));
    bench.run_until(at(30));
    bench.output(|p| p.beat).assert_eq([(at(15), at(15)), (at(25), at(25))]);
}

#[test]
fn a_failure_shows_both_lists() {
    assert_eq!(
        failure(|| fed!(line(1)).assert_eq([(2.0, 7), (6.0, 9)])),
        "output `out`, up to time 10, differs at message 2\n\
         expected:\n    at 2: 7\n  > at 6: 9\nactual:\n    at 2: 7\n  > at 6: 8\n"
    );
}

#[test]
fn missing_extra_and_mistimed_messages_fail() {
    let sent = || fed!(line(1));
    assert!(failure(|| sent().assert_eq([(2.0, 7)])).contains("nothing more\nactual"));
    assert!(failure(|| sent().assert_eq([(2.0, 7), (6.0, 8), (7.0, 1)])).ends_with("more\n"));
    for time in [1.8, 2.2, f64::NAN] {
        let message = failure(|| sent().within(0.1).assert_eq([(time, 7), (6.0, 8)]));
        assert!(message.contains("message 1"));
    }
    sent().within(0.1).assert_eq([(1.95, 7), (6.05, 8)]);
}

#[test]
fn a_long_failure_is_cut_around_the_difference() {
    let mut bench = TestBench::new(metronome(1));
    bench.run_until(Ticks::from_millis(100));
    let expected = (1..=50).map(Ticks::from_millis).map(|time| (time, time));
    let message = failure(|| bench.output(|p| p.beat).assert_eq(expected));
    assert!(message.contains("(40 before)") && message.ends_with("(39 more)\n"), "{message}");
}

#[test]
#[should_panic = "call `run_until`"]
fn silence_before_any_run_proves_nothing() {
    TestBench::new(line(1)).output(|p| p.out).assert_silent();
}

#[test]
#[should_panic = "an input at 1 is in the past"]
fn an_error_of_the_simulation_fails_the_test() {
    let mut bench = TestBench::new(line(1));
    bench.run_until(2.0);
    bench.input(|p| p.inp).send(1.0, 0);
}

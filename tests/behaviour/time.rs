//! The corners of `f64` time.

use devs_runtime::Cause;
use devs_runtime::prelude::*;

use crate::models::Call::{External, Internal};
use crate::models::*;

#[test]
fn minus_zero_is_zero() {
    let items = vec![shot(-0.0, []), shot(0.0, [])];
    let mut sim = Simulation::builder(Group { items }).start_time(-0.0).build().unwrap();
    assert_eq!(sim.step().unwrap().map(f64::to_bits), Some(0));
    assert_eq!(sim.counts().internal, 2);
}

#[test]
fn events_stay_in_order_from_a_negative_start() {
    for count in [3, 200] {
        let items = (1..=count).rev().map(|at| shot(f64::from(at), [])).collect();
        let mut sim = Simulation::builder(Group { items }).start_time(-2.0).build().unwrap();
        let times: Vec<f64> = std::iter::from_fn(|| sim.step().unwrap()).collect();
        assert_eq!(times, (-1..=count - 2).map(f64::from).collect::<Vec<_>>());
    }
}

#[test]
fn input_at_zero_meets_an_event_at_zero_from_a_negative_start() {
    let mut sim = Simulation::builder(spy(1.0)).start_time(-2.0).build().unwrap();
    sim.inject(-0.0, |input| input.inp.push(7)).unwrap();
    sim.run_until(0.0).unwrap();
    assert_eq!(sim.model().calls, [Internal(-1.0, 1.0), Call::Confluent(0.0, 1.0, vec![7])]);
}

#[test]
fn an_initial_elapsed_time_brings_the_first_event_forward() {
    let builder = Simulation::builder(Bank { items: vec![spy(4.0), spy(4.0), spy(4.0)] });
    let mut sim = builder.elapsed("items[2]", 4.0).elapsed("items[1]", 1.0).build().unwrap();
    sim.inject(2.0, |input| input.inp.push(7)).unwrap();
    sim.run_until(2.0).unwrap();
    let items = &sim.model().items;
    assert_eq!(items[0].calls, [External(2.0, 2.0, vec![7])]);
    assert_eq!(items[1].calls, [External(2.0, 3.0, vec![7])]);
    assert_eq!(items[2].calls, [Internal(0.0, 4.0), External(2.0, 2.0, vec![7])]);
}

#[test]
fn an_advance_too_small_to_move_the_clock_is_a_zero_time_round() {
    let builder = Simulation::builder(spy(1e-9)).start_time(1e18).round_limit(10);
    let mut sim = builder.build().unwrap();
    let error = sim.run_until(2e18).unwrap_err();
    assert!(matches!(error.cause(), Cause::RoundLimit { limit: 10, .. }), "{error}");
    assert_eq!((sim.now(), sim.counts().rounds), (1e18, 10));
}

#[test]
fn neighbouring_floats_are_separate_instants() {
    let items = vec![shot(1.0_f64.next_up(), []), shot(1.0, [])];
    let mut sim = Simulation::new(Group { items }).unwrap();
    sim.run_until(1.0).unwrap();
    assert_eq!((sim.counts().internal, sim.next_event_time()), (1, Some(1.0_f64.next_up())));
}

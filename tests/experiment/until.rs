//! Runs that end on a condition or a flag.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use devs_runtime::prelude::*;

use crate::{Clock, clock};

#[test]
fn a_condition_ends_a_run_which_can_go_on() {
    let mut sim = Simulation::new(clock(2.0)).unwrap();
    for _ in 0..2 {
        let outcome = sim.run_until_condition(99.0, |sim| sim.model().ticks >= 3);
        assert_eq!((outcome, sim.now()), (Ok(Outcome::ConditionMet), 6.0));
    }
    assert_eq!(sim.run_until_condition(11.0, |_| false), Ok(Outcome::Finished));
    assert_eq!((sim.now(), sim.model().ticks), (11.0, 5));
}

#[test]
fn a_stop_and_errors_come_before_the_condition() {
    let mut sim = Simulation::new(Clock { stops_at: Some(2), ..clock(1.0) }).unwrap();
    let outcome = sim.run_until_condition(9.0, |sim| sim.model().ticks == 2);
    assert_eq!((outcome, sim.now()), (Ok(Outcome::Stopped), 2.0));
    assert!(sim.run_until_condition(f64::NAN, |_| true).is_err());

    let mut sim = Simulation::builder(clock(0.0)).round_limit(50).build().unwrap();
    let error = sim.run_until_condition(1.0, |_| false).unwrap_err();
    assert_eq!(sim.run_until_condition(1.0, |_| true), Err(error));
}

#[test]
fn another_thread_cancels_an_endless_run_which_can_go_on() {
    let (mut sim, flag) = (Simulation::new(clock(1.0)).unwrap(), AtomicBool::new(false));
    thread::scope(|scope| {
        scope.spawn(|| flag.store(true, Ordering::Release));
        assert_eq!(sim.run_until_cancelled(f64::INFINITY, &flag), Ok(Outcome::Cancelled));
    });
    let ticks = sim.model().ticks;
    assert_eq!(sim.now(), f64::from(ticks));
    flag.store(false, Ordering::Release);
    assert_eq!(sim.run_until_cancelled(sim.now() + 5.0, &flag), Ok(Outcome::Finished));
    assert_eq!(sim.model().ticks, ticks + 5);
}

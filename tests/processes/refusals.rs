//! Calls that are refused, and leave all as it was.

use devs_runtime::prelude::*;
use devs_runtime::process::Processes;

use crate::parts::{Relay, pair};

#[test]
fn names_and_delays_are_checked() {
    let (mut processes, relay) = pair(1.0, None);
    let mut add = |name| processes.add(name, || Simulation::builder(Relay::default())).unwrap_err();
    assert_eq!(add("relay").to_string(), "process `relay`: another process has this name");
    assert_eq!(add("").to_string(), "a process needs a name");
    for delay in [-1.0, f64::NAN, f64::INFINITY] {
        let error = processes.link(relay.output(|p| p.out), relay.input(|p| p.inp), delay);
        let text = error.unwrap_err().to_string();
        assert!(text.starts_with(&format!("`relay.out -> relay.inp` has the delay {delay};")));
    }
    let mut federation = processes.on_threads(9).unwrap();
    assert_eq!(federation.run_until(f64::NAN).unwrap_err().to_string(), "cannot run until NaN");
    federation.run_until(5.0).unwrap();
    assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(1 + 2 + 3));
}

#[test]
fn handles_of_other_processes_are_refused() {
    let ((mut processes, relay), (_, other)) = (pair(1.0, None), pair(1.0, None));
    let error = processes.link(other.output(|p| p.out), relay.input(|p| p.inp), 1.0).unwrap_err();
    assert_eq!(error.to_string(), "the handle belongs to other processes");
    assert_eq!(processes.outlet([other.output(|p| p.out)]).unwrap_err(), error);
    assert_eq!(processes.on_threads(1).unwrap().gather(other, |_| ()), Err(error));
}

#[test]
fn a_run_needs_a_process_and_a_thread() {
    let error = Processes::<f64>::new().on_threads(1).unwrap_err();
    assert_eq!(error.to_string(), "there is no process to run");
    let error = pair(1.0, None).0.on_threads(0).unwrap_err();
    assert_eq!(error.to_string(), "processes need at least one thread");
}

#[test]
fn input_in_the_past_is_refused() {
    let (processes, relay) = pair(1.0, None);
    let mut federation = processes.on_threads(2).unwrap();
    federation.run_until(2.5).unwrap();
    federation.run_until(1.0).unwrap();
    for (time, cause) in [(2.0, "an input at 2 is in the past"), (f64::NAN, "NaN cannot be used")] {
        let error = federation.inject(relay, time, |input| input.inp.push(7)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    federation.inject(relay, 2.5, |input| input.inp.push(100)).unwrap();
    federation.run_until(3.0).unwrap();
    assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(101));
}

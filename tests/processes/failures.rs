//! A failure ends the whole run, and names the process.

use devs_runtime::Cause;
use devs_runtime::prelude::*;
use devs_runtime::process::{ProcessCause, Processes};

use crate::parts::{Ticker, pair, rally, ticker};

#[test]
fn a_panic_ends_processes_that_would_run_for_ever() {
    for threads in [1, 3] {
        let (mut processes, relay) = pair(2.0, Some(13));
        ticker(&mut processes, "bystander", 1.0);
        let mut federation = processes.on_threads(threads).unwrap();
        let error = federation.run_until(f64::INFINITY).unwrap_err();
        assert_eq!(error.to_string(), "process `relay`: it panicked: unlucky 13");
        assert_eq!(federation.gather(relay, |sim| sim.model().sum), Ok(13 * 14 / 2));
        assert_eq!(federation.checkpoint().unwrap_err(), error);
    }
}

#[test]
fn a_loop_without_delay_meets_the_round_limit() {
    let error = rally(0.0).0.on_threads(2).unwrap().run_until(1.0).unwrap_err();
    let ProcessCause::Model(cause) = error.cause() else { panic!("{error}") };
    assert!(matches!(cause.cause(), Cause::RoundLimit { limit: 100, .. }), "{error}");
    // A turn of the loop has four rounds, and `ping` sends in the first of each.
    assert_eq!(error.process(), "ping");
}

#[test]
fn the_first_process_that_cannot_be_built_is_named() {
    for threads in 1..=3 {
        let mut processes = Processes::portable();
        ticker(&mut processes, "sound", 1.0);
        ticker(&mut processes, "backwards", -1.0);
        processes.add::<Ticker>("absent", || panic!("no data")).unwrap();
        let error = processes.on_threads(threads).unwrap_err();
        assert_eq!(error.process(), "backwards");
        assert!(error.to_string().contains("the time advance is -1"), "{error}");
    }
    let mut processes = Processes::new();
    processes.add::<Ticker>("absent", || panic!("no data")).unwrap();
    let error = processes.on_threads(1).unwrap_err();
    assert_eq!(error.to_string(), "process `absent`: it panicked: no data");
}

#[atomic(time = Ticks, inputs(inp: ()), outputs(out: ()))]
struct Late;

impl Atomic for Late {
    fn time_advance(&self) -> Ticks {
        Ticks::new(1 << 61)
    }
    fn output(&self, _: &Context<Ticks>, out: &mut Self::Output) {
        out.out.push(());
    }
}

#[test]
fn an_arrival_past_the_range_of_ticks_is_an_error_of_the_sender() {
    let mut processes = Processes::new();
    let late = processes.add("late", || Simulation::builder(Late)).unwrap();
    processes.link(late.output(|p| p.out), late.input(|p| p.inp), Ticks::new(3 << 61)).unwrap();
    let error = processes.on_threads(1).unwrap().run_until(Ticks::INFINITY).unwrap_err();
    let ProcessCause::Model(cause) = error.cause() else { panic!("{error}") };
    assert_eq!((cause.cause(), cause.time()), (&Cause::TickOverflow, Ticks::new(1 << 61).into()));
}

//! The time management, driven as another federation would.

use devs_runtime::Cause;
use devs_runtime::prelude::*;
use devs_runtime::process::{Federate, Stamp};

use crate::parts::{Relay, Ticker};

fn relay(lookahead: f64) -> Federate<Relay> {
    Federate::new(Simulation::new(Relay::default()).unwrap(), lookahead).unwrap()
}

#[test]
fn rounds_at_one_time_are_granted_one_by_one() {
    let (mut federate, mut sent) = (relay(0.0), Vec::new());
    assert_eq!(federate.next_event_request(), None);
    federate.receive(Stamp::new(2.0, 9), |input| input.inp.push(20)).unwrap();
    federate.receive(Stamp::new(2.0, 5), |input| input.inp.push(10)).unwrap();
    for round in [5, 6, 9, 10] {
        let request = federate.next_event_request().unwrap();
        assert_eq!(request, Stamp::new(2.0, round));
        let outcome = federate.grant(request, |departure, output| {
            sent.push((departure.after(0.0)?, departure.after(1.0)?, output.out[0]));
            Ok(())
        });
        assert_eq!((outcome, federate.granted()), (Ok(Outcome::Finished), request));
    }
    let later = Stamp::first(3.0);
    assert_eq!(sent, [(Stamp::new(2.0, 7), later, 11), (Stamp::new(2.0, 11), later, 21)]);
}

#[test]
fn a_message_for_a_granted_round_is_refused() {
    let mut federate = relay(1.0);
    federate.grant(Stamp::new(4.0, 2), |_, _| Ok(())).unwrap();
    federate.grant(Stamp::first(1.0), |_, _| Ok(())).unwrap();
    for stamp in [Stamp::first(3.0), Stamp::new(4.0, 2)] {
        let error = federate.receive(stamp, |input| input.inp.push(1)).unwrap_err();
        assert_eq!(error.cause(), &Cause::InputInThePast(stamp.time().into()));
    }
    for time in [f64::NAN, f64::INFINITY] {
        let error = federate.receive(Stamp::first(time), |input| input.inp.push(1)).unwrap_err();
        assert!(matches!(error.cause(), Cause::InvalidTime(_)));
    }
    federate.receive(Stamp::new(4.0, 3), |input| input.inp.push(5)).unwrap();
    federate.grant(Stamp::last(6.0), |_, _| Ok(())).unwrap();
    let simulation = federate.into_simulation();
    assert_eq!((simulation.now(), simulation.model().sum), (6.0, 5));
}

#[test]
fn a_delay_below_the_lookahead_is_refused() {
    let ticker = || Simulation::new(Ticker { period: 2.0, sent: 0 }).unwrap();
    let mut federate = Federate::new(ticker(), 1.0).unwrap();
    let error = federate.grant(Stamp::last(9.0), |departure, _| departure.after(0.5).map(drop));
    assert_eq!(
        error.unwrap_err().to_string(),
        "the root model, at time 2: a message with the delay 0.5 breaks the lookahead of 1"
    );
    assert_eq!(federate.granted(), Stamp::first(2.0));
    assert_eq!(federate.simulation().output().out, [0]);
    for lookahead in [-1.0, f64::NAN, f64::INFINITY] {
        Federate::new(ticker(), lookahead).unwrap_err();
    }
}

//! A federate, or the RTI, that goes away or disagrees.

use std::net::TcpListener;
use std::thread;
use std::time::Duration;

use devs_hla::{Federation, HlaError, Mapping, Member, ObjectClass};
use devs_runtime::prelude::*;

use crate::models::Talker;
use crate::support::{Rti, Running, Ticker, ticks};

fn join(federation: &Federation, name: &str) -> Result<Member<Ticker>, HlaError> {
    federation.join(name, ticks(), Simulation::builder(Ticker::default()))
}

/// Our ticker at time 11, and a C++ one that runs until `end`.
fn pair(rti: &Rti, end: f64) -> (Member<Ticker>, Running) {
    let module = rti.module(&ticks().fom_module().unwrap());
    let peer = rti.launch(&rti.compile("ticker"), &module, "peer", end);
    let mut member = join(&rti.federation().start_with(["peer"]), "ours").unwrap();
    member.run_until(11.0).unwrap();
    assert_eq!(member.simulation().model().sum, 55);
    (member, peer)
}

#[test]
#[ignore = "needs an RTI"]
fn the_run_goes_on_after_a_peer_resigns() {
    let rti = Rti::start();
    let (mut member, peer) = pair(&rti, 20.0);
    member.run_until(1000.0).unwrap();
    assert_eq!(member.simulation().model().sum, 210);
    assert!(peer.finish().starts_with("190 "));
}

#[test]
#[ignore = "needs an RTI"]
fn the_run_goes_on_after_a_peer_is_killed() {
    let rti = Rti::start();
    let (mut member, peer) = pair(&rti, 1e9);
    drop(peer);
    assert_eq!(member.run_until(1000.0).unwrap(), Outcome::Finished);
    assert_eq!(member.simulation().now(), 1000.0);
}

#[test]
#[ignore = "needs an RTI"]
fn a_lost_rti_is_an_error() {
    let mut rti = Rti::start();
    let (mut member, _peer) = pair(&rti, 1e6);
    rti.node.0.kill().unwrap();
    // The connection was idle, so OpenRTI reports nothing, and grants every request.
    thread::sleep(Duration::from_millis(200));
    let error = member.run_until(20.0).unwrap_err();
    assert!(matches!(error, HlaError::ConnectionLost(_)), "{error}");
    assert!(matches!(member.run_until(1e9), Err(HlaError::ConnectionLost(_))));
}

#[test]
#[ignore = "needs an RTI"]
fn an_rti_that_is_lost_during_a_run_ends_it() {
    let mut rti = Rti::start();
    let (mut member, _peer) = pair(&rti, 1e6);
    let error = member.run_until_with(f64::INFINITY, |time, _| {
        if time == 50.0 {
            rti.node.0.kill().unwrap();
        }
    });
    assert!(matches!(error, Err(HlaError::ConnectionLost(_))), "{error:?}");
}

#[test]
#[ignore = "needs an RTI"]
fn an_absent_rti_is_an_error() {
    let free = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let error = join(&Federation::new(&format!("rti://{free}"), "Test"), "ours").unwrap_err();
    assert!(
        error.to_string().starts_with(&format!("the RTI refused Connect for \"rti://{free}\"")),
        "{error}"
    );
}

#[test]
#[ignore = "needs an RTI"]
fn a_peer_that_never_comes_or_never_moves_times_out() {
    let rti = Rti::start();
    let hasty = rti.federation().timeout(Duration::from_secs(2));
    let error = join(&hasty.clone().start_with(["ghost"]), "ours").unwrap_err();
    assert!(error.to_string().contains("the federate `ghost` to join"), "{error}");

    let federation = &hasty.start_with(["ours", "stuck"]);
    let (done, wait) = std::sync::mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(move || {
            let mut stuck = join(federation, "stuck").unwrap();
            wait.recv().unwrap();
            assert_eq!(stuck.run_until(100.0).unwrap(), Outcome::Finished);
        });
        let mut ours = join(federation, "ours").unwrap();
        let error = ours.run_until(5.0).unwrap_err();
        assert!(error.to_string().contains("a grant of time 1"), "{error}");
        done.send(()).unwrap();
    });
}

#[test]
#[ignore = "needs an RTI"]
fn federates_that_disagree_are_told_how() {
    let rti = Rti::start();
    let federation = &rti.federation();
    let tank = &ObjectClass::new("Tank").attribute::<f64>("level");
    let owner =
        || Mapping::<Talker<f64>>::new().update(tank, "north", "level", 1.0, |out| &out.say);
    let _first = federation.join("first", owner(), Talker::saying([])).unwrap();

    let error = join(federation, "first").unwrap_err();
    assert!(error.to_string().contains("FederateNameAlreadyInUse"), "{error}");
    let error = federation.join("second", owner(), Talker::saying([])).unwrap_err();
    assert_eq!(error.to_string(), "another object is called `north`");
    let error =
        federation.join("third", Mapping::new(), Talker::<u8, Ticks>::saying([])).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the federation `Test` counts in HLAfloat64Time, and this model in HLAinteger64Time"
    );
    let without_ticks = rti.module(&owner().fom_module().unwrap());
    let error = join(&federation.clone().modules([without_ticks]), "fourth").unwrap_err();
    assert!(error.to_string().contains("\"HLAinteractionRoot.Tick\" with NameNotFound"), "{error}");
}

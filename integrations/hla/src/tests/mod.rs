//! The order of a federate's calls, against a scripted RTI.

mod script;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use devs_models::polynomial::Polynomial;
use devs_runtime::prelude::*;

use crate::data::to_bytes;
use crate::rti::{Callback, Kind, Service};
use crate::{Federation, HlaError, Mapping, Member, ObjectClass};
use script::{Script, callback};

/// Sends each number back two time units after the last input. A zero stops the run, and 13 is an error.
#[atomic(inputs(number: i16, level: Polynomial<2>), outputs(number: i16))]
#[derive(Default)]
struct Echo {
    held: Vec<i16>,
    levels: Vec<(f64, f64)>,
}

impl Atomic for Echo {
    fn time_advance(&self) -> f64 {
        match self.held[..] {
            [] => f64::INFINITY,
            [13] => -1.0,
            _ => 2.0,
        }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.number.extend(self.held.iter().copied());
    }
    fn internal(&mut self, cx: &mut Context) {
        if self.held.contains(&0) {
            cx.stop();
        }
        self.held.clear();
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.held.extend(&input.number);
        self.levels.extend(input.level.iter().map(|level| (cx.now(), level.value())));
    }
}

fn echo(delay: f64) -> Mapping<Echo> {
    Mapping::<Echo>::new()
        .send("Pong", delay, |out| &out.number)
        .receive("Ping", |input, number| input.number.push(number))
}

fn alone() -> Federation {
    Federation::new("here", "Game").timeout(Duration::from_millis(200))
}

#[derive(Default)]
struct Bench(Rc<RefCell<Script>>);

impl Bench {
    fn join(
        &self,
        federation: Federation,
        mapping: Mapping<Echo>,
    ) -> Result<Member<Echo>, HlaError> {
        let build = |start| Simulation::builder(Echo::default()).start_time(start).build();
        Member::join(Box::new(self.0.clone()), &federation, "echo", mapping, build)
    }

    /// A member that has joined, with the log so far forgotten.
    fn joined(&self, mapping: Mapping<Echo>) -> Member<Echo> {
        let member = self.join(alone(), mapping).unwrap();
        self.log();
        member
    }

    fn message(
        &self,
        kind: Kind,
        [of, member]: [&str; 2],
        time: Option<f64>,
        bytes: Vec<u8>,
    ) -> Callback {
        let script = &mut *self.0.borrow_mut();
        let (handle, values) = (script.handle(of), vec![(script.handle(member), bytes)]);
        Callback { handle, values, ..callback(kind, "", time) }
    }

    fn ping(&self, time: impl Into<Option<f64>>, number: i16, tag: &[u8]) {
        let ping = self.message(
            Kind::ReceiveInteraction,
            ["Ping", "value"],
            time.into(),
            to_bytes(&number),
        );
        self.0.borrow_mut().messages.push_back(Callback { tag: tag.into(), ..ping });
    }

    fn ready(&self, callback: Callback) {
        self.0.borrow_mut().ready.push_back(callback);
    }

    /// Takes the calls so far.
    fn log(&self) -> Vec<String> {
        std::mem::take(&mut self.0.borrow_mut().log)
    }
}

/// A tag, as the manual lays it out.
fn tag(steps: u32, time: f64, round: u64, sequence: u64, sender: &str) -> Vec<u8> {
    let numbers = [time.to_bits(), round, sequence].map(u64::to_be_bytes);
    [b"DEVS", &steps.to_be_bytes(), numbers.as_flattened(), sender.as_bytes()].concat()
}

const LEAVING: [&str; 3] =
    ["ResignFederationExecution", "DestroyFederationExecution Game", "Disconnect"];

#[test]
fn a_whole_run_calls_the_services_in_the_standards_order() {
    let bench = Bench::default();
    let counter = ObjectClass::new("Counter").attribute::<i16>("last");
    let mapping = echo(0.5).update(&counter, "mine", "last", 3.0, |out| &out.number);
    bench.ping(1.0, 7, &[]);
    let mut member = bench.join(alone().start_with(["echo", "peer"]), mapping).unwrap();
    member.run_until(4.0).unwrap();
    assert_eq!(member.resign().now(), 4.0);
    let expected = [
        "Connect here",
        "CreateFederationExecution Game HLAfloat64Time",
        "JoinFederationExecution Game echo",
        "PublishInteractionClass Pong",
        "PublishObjectClassAttributes Counter last",
        "SubscribeInteractionClass Ping",
        "ReserveObjectInstanceName mine",
        "RegisterObjectInstance Counter mine",
        "EnableTimeRegulation @0.5",
        "EnableTimeConstrained",
        "RegisterFederationSynchronizationPoint ReadyToRun",
        "SynchronizationPointAchieved ReadyToRun",
        // It has nothing to do, and is woken at 1.
        "NextMessageRequest @4",
        "NextMessageRequest @3",
        "SendInteraction Pong value=0007 @3.5",
        "UpdateAttributeValues mine last=0007 @6",
        "NextMessageRequest @4",
        "DeleteObjectInstance mine @6.000000000000001",
    ];
    assert_eq!(bench.log(), [&expected[..], &LEAVING].concat());
}

#[test]
fn it_joins_a_federation_that_exists_or_is_being_destroyed() {
    let bench = Bench::default();
    bench.0.borrow_mut().refusals = vec![
        (Service::CreateFederationExecution, "FederationExecutionAlreadyExists"),
        (Service::JoinFederationExecution, "FederationExecutionDoesNotExist"),
    ];
    bench.join(alone(), echo(1.0)).unwrap();
    let attempt =
        ["CreateFederationExecution Game HLAfloat64Time", "JoinFederationExecution Game echo"];
    assert_eq!(bench.log()[1..5], attempt.repeat(2));
}

#[test]
fn a_refusal_names_the_call_and_it_disconnects() {
    let bench = Bench::default();
    bench.0.borrow_mut().refusals = vec![(Service::JoinFederationExecution, "InconsistentFDD")];
    assert_eq!(
        bench.join(alone(), echo(1.0)).unwrap_err().to_string(),
        "the RTI refused JoinFederationExecution for \"Game\" with InconsistentFDD: scripted"
    );
    assert_eq!(bench.log()[3..], ["Disconnect"]);
}

#[test]
fn other_federates_synchronisation_points_are_achieved() {
    let bench = Bench::default();
    let announce = |label| bench.ready(callback(Kind::AnnounceSynchronizationPoint, label, None));
    announce("Populated");
    announce("Go");
    let mut member = bench.join(alone().start_point("Go"), echo(1.0)).unwrap();
    let achieved = |label| format!("SynchronizationPointAchieved {label}");
    assert_eq!(
        bench.log()[6..],
        ["EnableTimeConstrained".into(), achieved("Populated"), achieved("Go")]
    );
    announce("Pause");
    member.run_until(1.0).unwrap();
    assert_eq!(bench.log()[1..], [achieved("Pause")]);
}

#[test]
fn a_bag_is_in_order_of_sender_whatever_the_order_of_arrival() {
    let bench = Bench::default();
    for (number, sequence, sender) in [(4, 0, "b"), (3, 8, "a"), (2, 7, "a")] {
        bench.ping(1.0, number, &tag(0, 1.0, 1, sequence, sender));
    }
    bench.ping(1.0, 1, b"of another kind");
    // Passed on by a federate that kept the tag.
    bench.ping(1.5, 5, &tag(0, 1.0, 1, 7, "a"));
    let mut member = bench.joined(echo(1.0));
    member.run_until(2.0).unwrap();
    assert_eq!(member.simulation().model().held, [1, 2, 3, 4, 5]);
}

#[test]
fn a_message_without_delay_is_a_step_later_at_the_rti_and_on_time_in_the_model() {
    let (bench, after_one) = (Bench::default(), 1.0f64.next_up());
    bench.ping(after_one, 7, &tag(1, 1.0, 2, 0, "peer"));
    let mut member = bench.joined(echo(0.0).zero_delay_depth(1));
    member.run_until(3.0).unwrap();
    let expected = [
        "NextMessageRequest @3.0000000000000004",
        "NextMessageRequest @3.0000000000000004",
        "SendInteraction Pong value=0007 @3.000000000000001",
    ];
    assert_eq!(bench.log(), expected);

    bench.ping(after_one, 7, &tag(1, 1.0, 2, 0, "peer"));
    let error = bench.joined(echo(0.0)).run_until(3.0).unwrap_err().to_string();
    assert!(
        error.starts_with("`Ping` at time 1: ") && error.contains("`zero_delay_depth(1)`"),
        "{error}"
    );
}

#[test]
fn a_message_in_receive_order_is_input_at_the_next_grant() {
    let bench = Bench::default();
    let mut member = bench.joined(echo(1.0));
    member.run_until(1.0).unwrap();
    bench.ping(None, 7, &[]);
    member.run_until(5.0).unwrap();
    assert_eq!(member.simulation().next_event_time(), Some(7.0));
}

#[test]
fn a_late_federate_gets_the_present_value_of_a_polynomial_once() {
    let bench = Bench::default();
    let tank = ObjectClass::new("Tank").attribute::<Polynomial<2>>("level");
    let mapping = echo(1.0).reflect(&tank, "level", |input, _, level| input.level.push(level));
    let [handle, object_class] = ["north", "Tank"].map(|name| bench.0.borrow_mut().handle(name));
    let level = to_bytes(&Polynomial::new([1.0, 0.5]));
    let repeat = bench.message(Kind::ReflectAttributeValues, ["north", "level"], None, level);
    let repeat = Callback { tag: tag(0, 4.0, 1, 0, "tank"), ..repeat };
    bench.0.borrow_mut().time = 10.0;
    bench.ready(Callback {
        handle,
        object_class,
        ..callback(Kind::DiscoverObjectInstance, "north", None)
    });
    bench.ready(bench.message(
        Kind::ReceiveInteraction,
        ["Ping", "value"],
        Some(9.0),
        to_bytes(&7i16),
    ));
    bench.0.borrow_mut().answers = vec![repeat.clone()];

    let mut member = bench.join(alone(), mapping).unwrap();
    assert!(bench.log().contains(&"RequestAttributeValueUpdate north level".into()));
    // For someone who joins later still.
    bench.ready(repeat);
    member.run_until(20.0).unwrap();
    let [(time, level)] = member.simulation().model().levels[..] else { panic!("not one value") };
    assert!((time - 10.0).abs() < 1e-12 && (level - 4.0).abs() < 1e-12, "{level} at {time}");
    assert!(
        !bench.log().iter().any(|call| call.starts_with("Send")),
        "the ping was before its time"
    );
}

#[test]
fn it_repeats_an_attribute_for_whoever_asks() {
    let bench = Bench::default();
    let counter = ObjectClass::new("Counter").attribute::<i16>("last");
    let mut member =
        bench.joined(echo(1.0).update(&counter, "mine", "last", 1.0, |out| &out.number));
    bench.ping(1.0, 7, &[]);
    member.run_until(4.0).unwrap();
    bench.log();
    bench.ready(bench.message(
        Kind::ProvideAttributeValueUpdate,
        ["mine", "last"],
        None,
        Vec::new(),
    ));
    member.run_until(5.0).unwrap();
    assert_eq!(bench.log(), ["NextMessageRequest @5", "UpdateAttributeValues mine last=0007"]);
}

#[test]
fn a_stop_sends_its_round_and_the_run_can_go_on() {
    let bench = Bench::default();
    let mut member = bench.joined(echo(1.0));
    bench.ping(1.0, 0, &[]);
    assert_eq!(member.run_until(9.0).unwrap(), Outcome::Stopped);
    assert_eq!(bench.log().last().unwrap(), "SendInteraction Pong value=0000 @4");
    assert_eq!(member.run_until(9.0).unwrap(), Outcome::Finished);
    assert_eq!(bench.log(), ["NextMessageRequest @9"]);
}

#[test]
fn it_resigns_at_its_first_error() {
    type Cause = fn(&Bench);
    let causes: [(Cause, &str); 4] = [
        (|bench| bench.ping(1.0, 13, &[]), "time advance"),
        (|bench| bench.0.borrow_mut().is_stuck = true, "waited 200ms for a grant of time 9"),
        (
            |bench| {
                bench.ready(bench.message(
                    Kind::ReceiveInteraction,
                    ["Ping", "value"],
                    Some(9.0),
                    vec![1],
                ))
            },
            "`Ping` at time 9: `value`: it has 1 bytes, and needs at least 2",
        ),
        (
            |bench| {
                bench.ready(bench.message(
                    Kind::ReceiveInteraction,
                    ["Ping", "other"],
                    Some(9.0),
                    vec![1],
                ))
            },
            "`Ping` at time 9: `value`: it was not sent",
        ),
    ];
    for (cause, words) in causes {
        let bench = Bench::default();
        let mut member = bench.joined(echo(1.0));
        cause(&bench);
        for calls in [&[&["NextMessageRequest @9"][..], &LEAVING].concat()[..], &[]] {
            let error = member.run_until(9.0).unwrap_err().to_string();
            assert!(error.contains(words), "{error}");
            assert_eq!(bench.log(), calls);
        }
    }
}

#[test]
fn it_finds_that_openrti_has_lost_its_server() {
    let bench = Bench::default();
    bench.0.borrow_mut().vendor = "OpenRTI";
    let mut member = bench.joined(echo(1.0));
    member.run_until(1.0).unwrap();
    assert_eq!(bench.0.borrow().federations, ["Game", "Game.echo.witness"]);
    bench.0.borrow_mut().federations.pop();
    assert!(matches!(member.run_until(2.0), Err(HlaError::ConnectionLost(_))));
    assert!(bench.log().contains(&"DestroyFederationExecution Game.echo.witness".into()));
}

#[test]
fn it_finds_that_too_while_it_waits_for_the_start() {
    let patient = alone().timeout(Duration::from_secs(60));
    for federation in [patient.clone().start_with(["ghost"]), patient.start_point("Go")] {
        let bench = Bench::default();
        bench.0.borrow_mut().vendor = "OpenRTI";
        // So the script lists neither the federation nor its witness.
        let exists = (Service::CreateFederationExecution, "FederationExecutionAlreadyExists");
        bench.0.borrow_mut().refusals = vec![exists; 2];
        let error = bench.join(federation, echo(1.0)).unwrap_err();
        assert!(matches!(error, HlaError::ConnectionLost(_)), "{error}");
    }
}

#[test]
fn it_calls_a_lost_rti_no_more() {
    let bench = Bench::default();
    let mut member = bench.joined(echo(1.0));
    bench.ready(callback(Kind::ConnectionLost, "unplugged", None));
    let error = member.run_until(9.0).unwrap_err();
    assert_eq!(error.to_string(), "the connection to the RTI is lost: unplugged");
    drop(member);
    assert_eq!(bench.log(), ["NextMessageRequest @9"]);
}

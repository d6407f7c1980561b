//! The events of atomic and `coupled!` models.

use devs_runtime::observe::{Event, EventKind};
use devs_runtime::prelude::*;

use crate::models::*;
use crate::scenes::*;
use crate::trace::{Trace, start, trace};

#[test]
fn an_atomic_root_makes_each_kind_of_transition() {
    let mut sim = start(spy(2.0));
    sim.inject(3.0, |input| input.inp.extend([5, 5])).unwrap();
    sim.inject(5.0, |input| input.inp.push(6)).unwrap();
    trace(sim, 6.0, Clone::clone).assert_is(&[
        (2.0, ">out 0 (); Internal 2 4"),
        (3.0, "<inp 5 (-); <inp 5 (-); External 1 5"),
        (5.0, "<inp 6 (-); >out 2 (); Confluent 2 7"),
    ]);
}

coupled! {
    #[derive(Clone, Debug)]
    struct Line { shot: Shot, bank: Bank<Relay>, log: Log }
    outputs { out: u32 }
    couplings {
        shot.out -> bank.inp map |n| n * 10;
        bank.out -> log.inp filter_map |n| (n > 10).then_some(n + 1);
        bank.out -> self.out;
    }
}

fn line() -> Line {
    Line { shot: shot(1.0, [1, 2]), bank: Bank { items: relays(2) }, log: Log::default() }
}

#[test]
fn a_message_is_seen_at_each_port_as_it_is_translated() {
    trace(start(line()), 9.0, Clone::clone).assert_is(&[
        (
            1.0,
            "shot>out 1 (shot); shot>out 2 (shot); bank<inp 10 (shot); bank<inp 20 (shot);
             bank.items[0]<inp 10 (shot); bank.items[0]<inp 20 (shot);
             bank.items[1]<inp 10 (shot); bank.items[1]<inp 20 (shot);
             shot Internal 1 inf; bank.items[0] External 1 1; bank.items[1] External 1 1",
        ),
        (
            1.0,
            "bank.items[0]>out 10 (bank.items[0]); bank>out 10 (bank.items[0]); >out 10 (bank.items[0]);
             bank.items[0]>out 20 (bank.items[0]); bank>out 20 (bank.items[0]); >out 20 (bank.items[0]);
             bank.items[1]>out 10 (bank.items[1]); bank>out 10 (bank.items[1]); >out 10 (bank.items[1]);
             bank.items[1]>out 20 (bank.items[1]); bank>out 20 (bank.items[1]); >out 20 (bank.items[1]);
             log<inp 21 (bank.items[0]); log<inp 21 (bank.items[1]);
             bank.items[0] Internal 0 inf; bank.items[1] Internal 0 inf; log External 1 inf",
        ),
    ]);
}

#[test]
fn events_follow_the_message_and_end_with_the_transitions() {
    let rounds = trace(start(pair(1.0, [4])), 1.0, Clone::clone).0;
    let expected =
        ["shot>out 4 (shot)", "log<inp 4 (shot)", "shot Internal 1 inf", "log External 1 inf"];
    assert_eq!(rounds[0].1, expected);
}

#[test]
fn a_port_that_leads_nowhere_is_seen() {
    let mut sim = start(Bank { items: vec![Bank::<Relay> { items: Vec::new() }] });
    sim.inject(1.0, |input| input.inp.push(3)).unwrap();
    trace(sim, 1.0, Clone::clone).assert_is(&[(1.0, "<inp 3 (-); items[0]<inp 3 (-)")]);
    trace(start(Group { items: shots(1) }), 1.0, Clone::clone)
        .assert_is(&[(1.0, "items[0]>out 0 (items[0]); items[0] Internal 1 inf")]);
}

coupled! {
    #[derive(Clone, Debug)]
    struct Switch { relays: Vec<Relay>, sum: Sum }
    inputs { to[]: u32 }
    couplings { self.to[i] -> relays[i].inp; relays[i].out -> sum.from[i]; }
}

#[test]
fn lanes_are_named() {
    let mut sim = start(Switch { relays: relays(3), sum: Sum(0) });
    sim.inject(1.0, |input| input.to.push(2, 9)).unwrap();
    trace(sim, 1.0, Clone::clone).assert_is(&[
        (1.0, "<to[2] 9 (-); relays[2]<inp 9 (-); relays[2] External 1 1"),
        (1.0, "relays[2]>out 9 (relays[2]); sum<from[2] 9 (relays[2]); relays[2] Internal 0 inf; sum External 1 inf"),
    ]);
}

coupled! {
    #[derive(Clone, Debug)]
    struct User { shot: Shot, log: Log }
    uses { hub: Relay }
    couplings { shot.out -> hub.inp; hub.out -> log.inp; }
}

coupled! {
    #[derive(Clone, Debug)]
    struct Site { #[shared] hub: Relay, users: Vec<User> }
}

#[test]
fn a_shared_instance_is_seen_once_under_its_owner() {
    let users = [1.0, NEVER].map(|at| User { shot: shot(at, [4]), log: Log::default() }).into();
    trace(start(Site { hub: Relay::default(), users }), 9.0, Clone::clone).assert_is(&[
        (1.0, "users[0].shot>out 4 (users[0].shot); hub<inp 4 (users[0].shot); users[0].shot Internal 1 inf; hub External 1 1"),
        (
            1.0,
            "hub>out 4 (hub); users[0].log<inp 4 (hub); users[1].log<inp 4 (hub);
             hub Internal 0 inf; users[0].log External 1 inf; users[1].log External 1 inf",
        ),
    ]);
}

#[test]
fn select_gives_each_imminent_its_own_round() {
    let sim = Simulation::builder(Group { items: shots(2) }).select(Select::priority(["items[1]"]));
    trace(sim.build().unwrap(), 9.0, Clone::clone).assert_is(&[
        (1.0, "items[1]>out 1 (items[1]); items[1] Internal 1 inf"),
        (1.0, "items[0]>out 0 (items[0]); items[0] Internal 1 inf"),
    ]);
}

#[test]
fn steps_peeks_and_runs_give_each_event_once() {
    let (mut sim, mut pieces) = (start(line()), Trace::default());
    sim.observe(&mut pieces).run_until(0.5).unwrap();
    assert_eq!(sim.observe(&mut pieces).step(), Ok(Some(1.0)));
    sim.peek_output().unwrap();
    let mut observed = sim.observe(&mut pieces);
    assert_eq!(observed.step(), Ok(Some(1.0)));
    assert_eq!(observed.output().out, [10, 20, 10, 20]);
    assert_eq!(observed.step(), Ok(None));
    observed.run_until(9.0).unwrap();
    assert_eq!(pieces, trace(start(line()), 9.0, Clone::clone));
}

#[test]
fn rounds_keep_their_numbers_after_a_plain_run() {
    let (mut sim, mut rounds) = (start(tally()), Vec::new());
    sim.run_until(2.0).unwrap();
    let mut observer = |event: &Event<'_>| {
        if let EventKind::Round = event.kind() {
            rounds.push(event.round());
        }
    };
    sim.observe(&mut observer).run_until(4.0).unwrap();
    assert_eq!(rounds, [3, 4]);
}

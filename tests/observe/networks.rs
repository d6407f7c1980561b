//! The events of networks.

use devs_runtime::observe::{Event, EventKind};
use devs_runtime::prelude::*;

use crate::models::*;
use crate::scenes::*;
use crate::trace::{start, trace};

/// Holds a spy between its own ports, and multiplies input by ten.
fn around_spy() -> Network<Spy> {
    let mut network = Network::<Spy>::new();
    let spy = network.add("spy", spy(2.0)).unwrap();
    network.couple_map(network.input(|p| p.inp), spy.input(|p| p.inp), |n| n * 10).unwrap();
    network.couple(spy.output(|p| p.out), network.output(|p| p.out)).unwrap();
    network
}

fn spies(network: &Network<Spy>) -> Vec<Spy> {
    network.models::<Spy>().cloned().collect()
}

#[test]
fn the_ports_of_a_merged_network_are_seen() {
    let mut outer = Network::<Spy>::new();
    let inner = outer.add("inner", around_spy()).unwrap();
    outer.couple_map(outer.input(|p| p.inp), inner.input(|p| p.inp), |n| n + 1).unwrap();
    outer.couple_map(inner.output(|p| p.out), outer.output(|p| p.out), |n| n + 100).unwrap();
    let mut sim = start(outer);
    sim.inject(1.0, |input| input.inp.push(4)).unwrap();
    sim.inject(3.0, |input| input.inp.push(6)).unwrap();
    trace(sim, 4.0, spies).assert_is(&[
        (1.0, "<inp 4 (-); inner<inp 5 (-); inner.spy<inp 50 (-); inner.spy External 1 3"),
        (
            3.0,
            "<inp 6 (-); inner<inp 7 (-); inner.spy<inp 70 (-); inner.spy Confluent 2 5;
             inner.spy>out 1 (inner.spy); inner>out 1 (inner.spy); >out 101 ()",
        ),
    ]);
}

coupled! {
    #[derive(Clone)]
    struct Host { shot: Shot, net: Network<Spy>, log: Log }
    couplings { shot.out -> net.inp; net.out -> log.inp; }
}

#[test]
fn a_network_as_a_child_has_input_and_output_in_one_round() {
    let host = Host { shot: shot(2.0, [4]), net: around_spy(), log: Log::default() };
    trace(start(host), 4.0, |host| (spies(&host.net), host.log.clone())).assert_is(&[
        (
            2.0,
            "shot>out 4 (shot); net<inp 4 (shot); net.spy<inp 40 (-);
             net.spy>out 0 (net.spy); net>out 0 (net); log<inp 0 (net);
             shot Internal 2 inf; net.spy Confluent 2 4; log External 2 inf",
        ),
        (
            4.0,
            "net.spy>out 1 (net.spy); net>out 1 (net); log<inp 1 (net);
             net.spy Internal 2 6; log External 2 inf",
        ),
    ]);
}

#[test]
fn coupled_models_and_multicomponents_as_members() {
    let mut network: Network = Network::new();
    let source = network.add("shot", shot(0.5, [3])).unwrap();
    let bank = network.add("bank", Bank { items: relays(1) }).unwrap();
    let pile = network.add("pile", pile([0, 0])).unwrap();
    let sum = network.add("sum", Sum(0)).unwrap();
    network.couple(source.output(|p| p.out), bank.input(|p| p.inp)).unwrap();
    network.couple(bank.output(|p| p.out), pile.input(|p| p.pour)).unwrap();
    network.couple(bank.output(|p| p.out), sum.input(|p| p.from).lane(5)).unwrap();
    trace(start(network), 9.0, |network| network.models::<Sum>().cloned().collect::<Vec<_>>())
        .assert_is(&[
            (
                0.5,
                "shot>out 3 (shot); bank<inp 3 (shot); bank.items[0]<inp 3 (shot);
             shot Internal 0.5 inf; bank.items[0] External 0.5 0.5",
            ),
            (
                0.5,
                "bank.items[0]>out 3 (bank.items[0]); bank>out 3 (bank.items[0]);
             pile<pour 3 (bank.items[0]); sum<from[5] 3 (bank.items[0]);
             bank.items[0] Internal 0 inf; sum External 0.5 inf;
             pile.cells[[0, 0]] External 0.5; pile.cells[[1, 0]] External 0.5",
            ),
        ]);
}

#[test]
fn a_shared_instance_is_seen_under_its_owner() {
    let (mut outer, mut inner): (Network, Network) = (Network::new(), Network::new());
    let (source, log) =
        (inner.add("shot", shot(1.0, [3])).unwrap(), inner.uses::<Log>("log").unwrap());
    inner.couple(source.output(|p| p.out), log.input(|p| p.inp)).unwrap();
    outer.add_shared("log", Log::default()).unwrap();
    outer.add("inner", inner).unwrap();
    trace(start(outer), 9.0, |_| ()).assert_is(&[(
        1.0,
        "inner.shot>out 3 (inner.shot); log<inp 3 (inner.shot); inner.shot Internal 1 inf; log External 1 inf",
    )]);
}

#[test]
fn select_in_a_network() {
    let mut network: Network = Network::new();
    network.add("a", shot(1.0, [])).unwrap();
    network.add("b", shot(1.0, [])).unwrap();
    let sim = Simulation::builder(network).select(Select::priority(["b"])).build().unwrap();
    trace(sim, 9.0, |_| ()).assert_is(&[(1.0, "b Internal 1 inf"), (1.0, "a Internal 1 inf")]);
}

/// At time 1, it puts a counter of this name in the place of the one called `old`.
#[atomic(outputs(change: Change))]
#[derive(Clone)]
struct Replacer(Option<&'static str>);

impl Atomic for Replacer {
    fn time_advance(&self) -> f64 {
        self.0.map_or(NEVER, |_| 1.0)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        let name = self.0.unwrap();
        out.change.push(Change::new(move |network| {
            network.remove(network.find::<Counter>("old")?)?;
            network.add(name, Counter(50)).map(drop)
        }));
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 = None;
    }
}

pub fn changing(name: &'static str) -> Network {
    let mut network: Network = Network::new();
    network.add("old", Counter(7)).unwrap();
    let replacer = network.add("replacer", Replacer(Some(name))).unwrap();
    network.couple(replacer.output(|p| p.change), network.changes()).unwrap();
    network
}

#[test]
fn a_model_keeps_its_name_in_the_round_that_removes_it() {
    let mut trace =
        trace(start(changing("new")), 2.0, |network| network.names().collect::<String>());
    trace.0[0].1.retain(|line| !line.starts_with("replacer>change"));
    trace.assert_is(&[
        (1.0, "old>out 7 (old); old Internal 1 2; replacer Internal 1 inf"),
        (2.0, "new>out 50 (new); new Internal 1 3"),
    ]);
}

#[test]
fn a_removed_model_has_no_state() {
    let mut states = Vec::new();
    let mut observer = |event: &Event<'_>| {
        if matches!(event.kind(), EventKind::Transition { .. }) && event.path() != "replacer" {
            states.push(event.value().get::<Counter>().map(|counter| counter.0));
        }
    };
    start(changing("new")).observe(&mut observer).run_until(2.0).unwrap();
    assert_eq!(states, [None, Some(51)]);
}

#[test]
fn networks_and_coupled_models_alternate() {
    let mut outer = Network::<Spy>::new();
    let bank = outer.add("bank", Bank { items: vec![around_spy(), around_spy()] }).unwrap();
    outer.couple(outer.input(|p| p.inp), bank.input(|p| p.inp)).unwrap();
    let mut sim = start(outer);
    sim.inject(1.0, |input| input.inp.push(4)).unwrap();
    let spell = |lines: &str| lines.replace('A', "bank.items[0]").replace('B', "bank.items[1]");
    let input = "<inp 4 (-); bank<inp 4 (-); A<inp 4 (-); B<inp 4 (-);
                 A.spy<inp 40 (-); B.spy<inp 40 (-); A.spy External 1 3; B.spy External 1 3";
    let output = "A.spy>out 1 (A.spy); A>out 1 (A); bank>out 1 (A); A.spy Internal 2 5;
                  B.spy>out 1 (B.spy); B>out 1 (B); bank>out 1 (B); B.spy Internal 2 5";
    trace(sim, 3.0, |_| ()).assert_is(&[(1.0, &spell(input)), (3.0, &spell(output))]);
}

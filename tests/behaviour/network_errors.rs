//! What a network refuses, and how it says where.

use devs_runtime::prelude::*;
use devs_runtime::{Cause, limits};

use crate::models::*;

#[interface(inputs(inp: u32), outputs(out: u32))]
pub struct Pipe;

pub type Net = Network<Pipe>;

/// A network of one child, between its input and its output.
macro_rules! around {
    ($name:expr, $model:expr) => {{
        let mut net = Net::new();
        let child = net.add($name, $model).unwrap();
        net.couple(net.input(|p| p.inp), child.input(|p| p.inp)).unwrap();
        net.couple(child.output(|p| p.out), net.output(|p| p.out)).unwrap();
        net
    }};
}

pub(crate) use around;

pub fn holding<M: devs_runtime::network::NetworkModel<Time = f64>>(name: &str, model: M) -> Net {
    let mut net = Net::new();
    net.add(name, model).unwrap();
    net
}

fn refusal(net: Net) -> SimError {
    Simulation::new(net).err().unwrap()
}

#[test]
fn a_handle_belongs_to_one_network_and_its_clones() {
    let (mut ours, mut theirs) = (holding("log", Log::default()), Net::new());
    let foreign = theirs.add("log", Log::default()).unwrap();
    assert!(matches!(ours.get(foreign), Err(NetworkError::ForeignHandle(_))));
    assert!(matches!(ours.remove(foreign), Err(NetworkError::ForeignHandle(_))));
    let log = ours.find::<Log>("log").unwrap();
    for (from, to) in [(ours.input(|p| p.inp), foreign), (theirs.input(|p| p.inp), log)] {
        let result = ours.couple(from, to.input(|p| p.inp));
        assert!(matches!(result, Err(NetworkError::ForeignHandle(_))));
    }
    assert!(theirs.clone().get(foreign).is_ok());
    ours.add("theirs", theirs).unwrap();
    assert!(matches!(ours.get(foreign), Err(NetworkError::ForeignHandle(_))));
    assert!(ours.get(log).is_ok());
}

#[test]
fn a_handle_stays_stale_when_its_name_and_place_are_used_again() {
    let mut net = Net::new();
    let old = net.add("log", Log::default()).unwrap();
    net.remove(old).unwrap();
    let new = net.add("log", Log::default()).unwrap();
    assert!(matches!(net.remove(old), Err(NetworkError::StaleHandle(_))));
    let coupled = net.couple(net.input(|p| p.inp), old.input(|p| p.inp));
    assert!(matches!(coupled, Err(NetworkError::StaleHandle(_))));
    assert_eq!(net.find("log"), Ok(new));
}

#[test]
fn a_refused_coupling_is_spelled_out() {
    let mut net = around!("relay", Relay::default());
    let relay = net.find::<Relay>("relay").unwrap();
    let (inp, out) = (net.input(|p| p.inp), net.output(|p| p.out));
    let (into, from) = (relay.input(|p| p.inp), relay.output(|p| p.out));
    for (result, start) in [
        (
            net.couple(from, into),
            "in `relay.out -> relay.inp`: a model cannot be coupled to itself",
        ),
        (net.couple(inp, out), "in `self.inp -> self.out`: an input cannot go straight"),
        (net.couple(inp, into), "in `self.inp -> relay.inp`: these ports are already coupled"),
        (net.couple_map(from, out, |n| n), "in `relay.out -> self.out`: these ports are already"),
        (net.uncouple(inp, out), "in `self.inp -> self.out`: these ports are not coupled"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn names_are_checked() {
    let mut net = holding("server", Log::default());
    for name in ["", "a.b", " a", "a\n"] {
        assert_eq!(net.add(name, Log::default()), Err(NetworkError::InvalidName(name.into())));
    }
    assert_eq!(net.add("server", spy(1.0)), Err(NetworkError::NameTaken("server".into())));
    assert!(net.find::<Log>("sever").unwrap_err().to_string().contains("`server`"));
    assert!(net.find::<Spy>("server").unwrap_err().to_string().contains("Log"));
    assert!(net.names().eq(["server"]));
}

#[test]
fn every_name_that_is_accepted_can_be_reached_by_path() {
    for name in ["a[3]", "a[[1, 2]]", "two words", "r#type", "é", "0", "a]", "[", "[0]"] {
        let mut inner = Net::new();
        if inner.add(name, spy(2.0)).is_err() {
            assert!(["a]", "[", "[0]", "r#type"].contains(&name), "{name}");
            continue;
        }
        let path = format!("inner.{name}");
        let builder = Simulation::builder(holding("inner", inner)).elapsed(&path, 0.5);
        let sim = builder.select(Select::priority([&path])).build().expect(name);
        assert_eq!((sim.elapsed(&path), sim.next_event_time()), (Ok(0.5), Some(1.5)));
        assert!(sim.state::<Spy>(&path).is_ok(), "{name}");
    }
}

fn user(name: &str) -> Net {
    let mut net = Net::new();
    net.uses::<Net>(name).unwrap();
    net
}

#[test]
fn an_occurrence_needs_an_owner_of_its_type() {
    let mut net = holding("a", holding("b", user("radio")));
    let orphan = refusal(net.clone());
    net.add_shared("radio", Log::default()).unwrap();
    for error in [orphan, refusal(net)] {
        assert_eq!(error.path(), "a.b.radio");
        assert!(matches!(error.cause(), Cause::InvalidSharing(_)));
    }
}

#[test]
fn a_shared_network_cannot_contain_itself() {
    for cycle in [&[("a", "a")][..], &[("a", "b"), ("b", "c"), ("c", "a")]] {
        let mut net = Net::new();
        for (name, used) in cycle {
            net.add_shared(*name, user(used)).unwrap();
        }
        assert!(refusal(net).to_string().contains("contains itself"));
    }
}

#[test]
fn an_instance_cannot_reach_itself_through_an_occurrence() {
    let (mut net, mut inner) = (Net::new(), Net::new());
    let occurrence = inner.uses::<Relay>("relay").unwrap();
    inner.couple(inner.input(|p| p.inp), occurrence.input(|p| p.inp)).unwrap();
    let (relay, inner) = (net.add_shared("relay", Relay::default()), net.add("inner", inner));
    net.couple(relay.unwrap().output(|p| p.out), inner.unwrap().input(|p| p.inp)).unwrap();
    assert_eq!(refusal(net).path(), "relay");
}

#[test]
fn paths_that_multiply_are_refused() {
    #[interface(inputs(a: u32, b: u32))]
    struct Two;
    let mut net = Network::<Two>::new();
    for _ in 0..100 {
        let mut outer = Network::<Two>::new();
        let inner = outer.add("inner", net).unwrap();
        for from in [outer.input(|p| p.a), outer.input(|p| p.b)] {
            outer.couple(from, inner.input(|p| p.a)).unwrap();
            outer.couple(from, inner.input(|p| p.b)).unwrap();
        }
        net = outer;
    }
    let error = Simulation::new(net).err().unwrap();
    assert!(matches!(error.cause(), Cause::TooLarge { limit: limits::NETWORK_HOPS, .. }));
}

#[test]
fn errors_name_a_model_at_any_depth() {
    let deep = |puppet| {
        let group = Group { items: vec![Net::new(), holding("c", holding("d", puppet))] };
        holding("a", holding("b", group))
    };
    assert_eq!(refusal(deep(puppet(-1.0))).path(), "a.b.items[1].c.d");
    let failing = Puppet { on_internal: |_, cx| cx.fail("broken"), ..puppet(2.0) };
    let error = Simulation::new(deep(failing)).unwrap().run_until(5.0).unwrap_err();
    assert_eq!(error.to_string(), "`a.b.items[1].c.d`, at time 2: broken");
}

#[test]
fn the_round_limit_names_the_members_that_are_active() {
    let mut net = holding("inner", holding("busy", spy(0.0)));
    net.add("idle", Log::default()).unwrap();
    let mut sim = Simulation::builder(net).round_limit(50).build().unwrap();
    let error = sim.run_until(1.0).unwrap_err();
    let Cause::RoundLimit { active, .. } = error.cause() else { panic!("{error}") };
    assert_eq!(active, &["inner.busy"]);
}

#[test]
fn the_ports_of_a_merged_network_keep_their_domains() {
    #[interface(inputs(#[domain(|&n| n != 1)] inp: u32), outputs(#[domain(|&n| n != 2)] out: u32))]
    struct Picky;
    let mut picky = Network::<Picky>::new();
    let relay = picky.add("relay", Relay::default()).unwrap();
    picky.couple(picky.input(|p| p.inp), relay.input(|p| p.inp)).unwrap();
    picky.couple(relay.output(|p| p.out), picky.output(|p| p.out)).unwrap();
    let net = around!("outer", around!("picky", picky));
    for (value, check, refused) in
        [(1, true, "inp"), (2, true, "out"), (3, true, ""), (1, false, "")]
    {
        let mut sim = Simulation::builder(net.clone()).check_domains(check).build().unwrap();
        sim.inject(0.0, |input| input.inp.push(value)).unwrap();
        match sim.run_until(1.0) {
            Ok(_) => assert_eq!(refused, ""),
            Err(error) => {
                assert_eq!(error.path(), "outer.picky");
                assert!(
                    matches!(error.cause(), Cause::OutsideDomain { name, .. } if *name == refused)
                );
            }
        }
    }
}

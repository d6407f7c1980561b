//! Domains on the ports of every kind of model. Each port on a message's way refuses one value.

use devs_runtime::prelude::*;

use crate::domains::{assert_outside, checked};

/// Passes a message on after a second, on its second lane.
#[atomic(inputs(#[domain(|&n| n != 1)] inp: u8), outputs(#[domain(|&n| n != 2)] out[]: u8))]
#[derive(Clone)]
struct Relay(Option<u8>);

impl Atomic for Relay {
    fn time_advance(&self) -> f64 {
        self.0.map_or(f64::INFINITY, |_| 1.0)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(1, self.0.unwrap());
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 = Some(input.inp[0]);
    }
}

coupled! {
    #[derive(Clone)]
    struct Line { relays: Vec<Relay> }
    inputs { #[domain(|&n| n != 3)] inp[]: u8 }
    outputs { #[domain(|&n| n != 4)] out: u8 }
    couplings { self.inp[1] -> relays[1].inp; relays[1].out[1] -> self.out; }
}

/// Also passes a message on after a second.
#[component(inputs(#[domain(|&n| n != 5)] inp: u8), outputs(#[domain(|&n| n != 6)] out: u8))]
#[derive(Clone)]
struct Echo(Option<u8>);

impl Component for Echo {
    fn time_advance(&self, _: &View<Self>) -> f64 {
        self.0.map_or(f64::INFINITY, |_| 1.0)
    }
    fn output(&self, _: &View<Self>, out: &mut Self::Output) {
        out.out.extend(self.0);
    }
    fn internal(&self, _: &View<Self>, propose: &mut Propose<Self>) {
        propose.to_self(Self(None));
    }
    fn external(&self, _: &View<Self>, input: &Self::Input, propose: &mut Propose<Self>) {
        propose.to_self(Self(Some(input.inp[0])));
    }
}

multicomponent! {
    #[derive(Clone)]
    struct Cave { echoes: [Echo; 1] }
    inputs { #[domain(|&n| n != 7)] inp: u8 }
    outputs { #[domain(|&n| n != 8)] out: u8 }
}

coupled! {
    #[derive(Clone)]
    struct Route { line: Line, cave: Cave }
    inputs { #[domain(1..=20)] inp: u8 }
    outputs { #[domain(..10)] out: u8 }
    couplings { self.inp -> line.inp[1]; line.out -> cave.inp; cave.out -> self.out; }
}

/// What leaves the route when `value` enters it at time 1.
fn send(value: u8, check: bool) -> Result<Vec<u8>, SimError> {
    let route =
        Route { line: Line { relays: vec![Relay(None); 2] }, cave: Cave { echoes: [Echo(None)] } };
    let (mut sim, mut sent) = (checked(route, check), Vec::new());
    sim.inject(1.0, |input| input.inp.push(value))?;
    sim.run_until_with(9.0, |_, output| sent.extend(output.out.iter()))?;
    Ok(sent)
}

#[test]
fn a_message_inside_every_domain_passes() {
    assert_eq!(send(9, true), Ok(vec![9]));
}

#[test]
fn nothing_is_checked_when_checks_are_off() {
    for value in 0..=10 {
        assert_eq!(send(value, false), Ok(vec![value]));
    }
}

#[test]
fn the_ports_of_an_atomic_model() {
    assert_outside(send(1, true), ("line.relays[1]", "inp", "1"), 1.0);
    assert_outside(send(2, true), ("line.relays[1]", "out", "2"), 2.0);
}

#[test]
fn the_ports_of_a_coupled_model() {
    assert_outside(send(3, true), ("line", "inp", "3"), 1.0);
    assert_outside(send(4, true), ("line", "out", "4"), 2.0);
}

#[test]
fn the_ports_of_a_component() {
    assert_outside(send(5, true), ("cave.echoes[0]", "inp", "5"), 2.0);
    assert_outside(send(6, true), ("cave.echoes[0]", "out", "6"), 3.0);
}

#[test]
fn the_ports_of_a_multicomponent() {
    assert_outside(send(7, true), ("cave", "inp", "7"), 2.0);
    assert_outside(send(8, true), ("cave", "out", "8"), 3.0);
}

#[test]
fn the_message_quotes_the_domain() {
    let error = send(3, true).unwrap_err().to_string();
    assert_eq!(
        error,
        "`line`, at time 1: the port `inp` has 3, which is outside its domain `|&n| n != 3`"
    );
}

#[test]
fn the_ports_of_the_root() {
    assert_outside(send(0, true), ("", "inp", "0"), 1.0);
    assert_outside(send(10, true), ("", "out", "10"), 3.0);
}

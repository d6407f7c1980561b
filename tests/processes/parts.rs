//! Two small models.

use devs_runtime::prelude::*;
use devs_runtime::process::{Portable, Process, Processes};
use serde::{Deserialize, Serialize};

/// Sends 0, 1, 2 and so on, for ever.
#[atomic(outputs(out: u64))]
#[derive(Serialize, Deserialize)]
pub struct Ticker {
    pub period: f64,
    pub sent: u64,
}

impl Atomic for Ticker {
    fn time_advance(&self) -> f64 {
        self.period
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(self.sent);
    }
    fn internal(&mut self, _: &mut Context) {
        self.sent += 1;
    }
}

/// Adds up what it receives, and at once sends the last number plus one.
#[atomic(inputs(inp: u64), outputs(out: u64))]
#[derive(Default, Serialize, Deserialize)]
pub struct Relay {
    pub held: Option<u64>,
    pub sum: u64,
    pub panics_on: Option<u64>,
}

impl Atomic for Relay {
    fn time_advance(&self) -> f64 {
        self.held.map_or(f64::INFINITY, |_| 0.0)
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend(self.held.map(|held| held + 1));
    }
    fn internal(&mut self, _: &mut Context) {
        self.held = None;
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.sum += input.inp.iter().sum::<u64>();
        self.held = input.inp.last().copied();
        assert!(self.held != self.panics_on, "unlucky {}", input.inp[0]);
    }
}

pub type Plan = Processes<f64, Portable>;

pub fn ticker(processes: &mut Plan, name: &str, period: f64) -> Process<Ticker> {
    processes.add_saveable(name, move || Simulation::builder(Ticker { period, sent: 0 })).unwrap()
}

/// `ticker`, with a period of 1, linked to `relay`.
pub fn pair(delay: f64, panics_on: Option<u64>) -> (Plan, Process<Relay>) {
    let mut processes = Processes::portable();
    let ticker = ticker(&mut processes, "ticker", 1.0);
    let build = move || Simulation::builder(Relay { panics_on, ..Relay::default() });
    let relay = processes.add_saveable("relay", build).unwrap();
    processes.link(ticker.output(|p| p.out), relay.input(|p| p.inp), delay).unwrap();
    (processes, relay)
}

/// Two relays that pass one number to and fro.
pub fn rally(delay: f64) -> (Plan, Process<Relay>) {
    let mut processes = Processes::portable();
    let [ping, pong] = [("ping", Some(0)), ("pong", None)].map(|(name, held)| {
        let build =
            move || Simulation::builder(Relay { held, ..Relay::default() }).round_limit(100);
        processes.add(name, build).unwrap()
    });
    for (from, to) in [(ping, pong), (pong, ping)] {
        processes.link(from.output(|p| p.out), to.input(|p| p.inp), delay).unwrap();
    }
    (processes, pong)
}

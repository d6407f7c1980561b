//! Small models that the topics share.

use devs_runtime::prelude::*;

pub const NEVER: f64 = f64::INFINITY;

/// Runs a model until nothing is left to happen.
pub fn finish<M: Model>(model: M) -> M {
    let mut sim = Simulation::new(model).unwrap();
    sim.run_until(M::Time::INFINITY).unwrap();
    sim.into_model()
}

/// Sends its values once.
#[atomic(outputs(out: u32))]
#[derive(Clone, Debug)]
pub struct Shot {
    at: f64,
    values: Vec<u32>,
}

pub fn shot(at: f64, values: impl IntoIterator<Item = u32>) -> Shot {
    Shot { at, values: values.into_iter().collect() }
}

/// `count` models, each of which sends its own index at time 1.
pub fn shots(count: u32) -> Vec<Shot> {
    (0..count).map(|index| shot(1.0, [index])).collect()
}

impl Atomic for Shot {
    fn time_advance(&self) -> f64 {
        self.at
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend(self.values.iter().copied());
    }
    fn internal(&mut self, _: &mut Context) {
        self.at = NEVER;
    }
}

/// Keeps each bag, with its time.
#[atomic(inputs(inp: u32))]
#[derive(Clone, Debug, Default)]
pub struct Log(pub Vec<(f64, Vec<u32>)>);

impl Log {
    pub fn values(&self) -> Vec<u32> {
        self.0.iter().flat_map(|(_, bag)| bag).copied().collect()
    }
}

pub fn logs(count: usize) -> Vec<Log> {
    vec![Log::default(); count]
}

pub fn values(logs: &[Log]) -> Vec<Vec<u32>> {
    logs.iter().map(Log::values).collect()
}

impl Atomic for Log {
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.0.push((cx.now(), input.inp.to_vec()));
    }
}

/// Passes on what it receives, in the next round of the same instant.
#[atomic(inputs(inp: u32), outputs(out: u32))]
#[derive(Clone, Debug, Default)]
pub struct Relay(Vec<u32>);

pub fn relays(count: usize) -> Vec<Relay> {
    vec![Relay::default(); count]
}

impl Atomic for Relay {
    fn time_advance(&self) -> f64 {
        if self.0.is_empty() { NEVER } else { 0.0 }
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.extend(self.0.iter().copied());
    }
    fn internal(&mut self, _: &mut Context) {
        self.0.clear();
    }
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0.extend(&input.inp);
    }
}

/// A transition: its time, its elapsed time and its input.
#[derive(Clone, Debug, PartialEq)]
pub enum Call {
    Internal(f64, f64),
    External(f64, f64, Vec<u32>),
    Confluent(f64, f64, Vec<u32>),
}

/// Records its transitions. It is due a period after each, and sends how many it has made.
#[atomic(inputs(inp: u32), outputs(out: u32))]
#[derive(Clone, Debug)]
pub struct Spy {
    period: f64,
    pub calls: Vec<Call>,
}

pub fn spy(period: f64) -> Spy {
    Spy { period, calls: Vec::new() }
}

impl Atomic for Spy {
    fn time_advance(&self) -> f64 {
        self.period
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(self.calls.len() as u32);
    }
    fn internal(&mut self, cx: &mut Context) {
        self.calls.push(Call::Internal(cx.now(), cx.elapsed()));
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.calls.push(Call::External(cx.now(), cx.elapsed(), input.inp.to_vec()));
    }
    fn confluent(&mut self, cx: &mut Context, input: &Self::Input) {
        self.calls.push(Call::Confluent(cx.now(), cx.elapsed(), input.inp.to_vec()));
    }
}

/// Runs the test's own code in its transitions, and keeps the default confluent.
#[atomic(inputs(inp: u32))]
#[derive(Clone, Debug)]
pub struct Puppet {
    pub advance: f64,
    pub on_internal: fn(&mut Puppet, &mut Context),
    pub on_external: fn(&mut Puppet, &mut Context),
    pub calls: Vec<Call>,
}

pub fn puppet(advance: f64) -> Puppet {
    Puppet { advance, on_internal: |_, _| {}, on_external: |_, _| {}, calls: Vec::new() }
}

impl Atomic for Puppet {
    fn time_advance(&self) -> f64 {
        self.advance
    }
    fn internal(&mut self, cx: &mut Context) {
        self.calls.push(Call::Internal(cx.now(), cx.elapsed()));
        (self.on_internal)(self, cx);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        self.calls.push(Call::External(cx.now(), cx.elapsed(), input.inp.to_vec()));
        (self.on_external)(self, cx);
    }
}

coupled! {
    /// Models side by side, which share both ports.
    #[derive(Clone, Debug)]
    pub struct Bank<M> { pub items: Vec<M> }
    inputs { inp: u32 }
    outputs { out: u32 }
    couplings {
        self.inp -> items[..].inp;
        items[..].out -> self.out;
    }
}

coupled! {
    /// Models with no couplings.
    #[derive(Clone, Debug)]
    pub struct Group<M> { pub items: Vec<M> }
}

coupled! {
    /// Relays in series, set off by a shot.
    pub struct Chain { pub start: Shot, pub links: Vec<Relay>, pub log: Log }
    couplings {
        start.out -> links[0].inp;
        links[i].out -> links[i + 1].inp if i + 1 < self.links.len();
        links[self.links.len() - 1].out -> log.inp;
    }
}

pub fn chain(at: f64, links: usize) -> Chain {
    Chain { start: shot(at, [7]), links: relays(links), log: Log::default() }
}

//! The plans, as the library's models.

use devs_runtime::network::{Indexed, Source, Target};
use devs_runtime::prelude::*;

use super::plan::{Child, Editable, Link, OWN, Port, change, intern, translate};
use crate::actor::{Mind, follow, moment};
use crate::support::hashing::mix;
use crate::support::textbook::Behaviour;

#[interface(inputs(p: u32, l[]: u32), outputs(p: u32, l[]: u32))]
pub struct Io;

pub type Net = Network<Io>;

pub fn lane_of(value: u32) -> usize {
    value as usize % 4
}

/// What a mind sees of a message on a lane.
pub fn stamp(lane: usize, value: u32) -> u32 {
    mix(lane as u32, value)
}

#[atomic(inputs(p: u32, l[]: u32), outputs(p: u32, l[]: u32))]
#[derive(Clone)]
pub struct Agent(pub Mind<f64>);

fn stamped(input: &<Agent as Interface>::Input) -> Vec<u32> {
    input.l.iter().map(|(lane, &value)| stamp(lane, value)).collect()
}

impl Atomic for Agent {
    fn time_advance(&self) -> f64 {
        self.0.time_advance().unwrap_or(f64::INFINITY)
    }
    fn output(&self, cx: &Context, out: &mut Self::Output) {
        let [plain, indexed] = self.0.output(moment(cx));
        out.p.extend(plain);
        out.l.extend(indexed.into_iter().map(|value| (lane_of(value), value)));
    }
    fn internal(&mut self, cx: &mut Context) {
        follow(self.0.internal(moment(cx)), cx);
    }
    fn external(&mut self, cx: &mut Context, input: &Self::Input) {
        follow(self.0.external(moment(cx), [&input.p, &stamped(input)]), cx);
    }
    fn confluent(&mut self, cx: &mut Context, input: &Self::Input) {
        follow(self.0.confluent(moment(cx), [&input.p, &stamped(input)]).unwrap(), cx);
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Two<M> { pub head: Agent, pub tail: M }
    inputs { p: u32, l[]: u32 }
    outputs { p: u32, l[]: u32 }
    couplings {
        self.p -> tail.p;
        self.l[0] -> head.p;
        self.l[1] -> tail.l[2];
        head.p -> tail.p;
        head.l[1] -> self.p;
        tail.p -> head.p;
        tail.p -> self.p;
        tail.l[0] -> self.l[1];
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Crowd { pub agents: Vec<Agent> }
    inputs { p: u32, l[]: u32 }
    outputs { p: u32, l[]: u32 }
    couplings {
        self.p -> agents[..].p;
        agents[i].p -> agents[i - 1].p if i > 0;
        agents[i].l[0] -> self.l[i];
    }
}

/// Evaluates `$body` with the handle of a child, whichever its type is.
macro_rules! with_child {
    ($net:expr, $name:expr, |$child:ident| $body:expr) => {
        with_child!($net, $name, $child, $body, "a" | "s" => Agent, "d" => Two<Agent>, "c" => Crowd, "n" => Net, _ => Two<Net>)
    };
    ($net:expr, $name:expr, $child:ident, $body:expr, $($letter:pat => $ty:ty),*) => {
        match &$name[..1] {$($letter => {
            let $child = $net.find::<$ty>($name).unwrap();
            $body
        })*}
    };
}

fn sources(net: &Net, name: &str) -> (Source<u32>, Source<u32, Indexed>) {
    if name == OWN {
        return (net.input(|p| p.p), net.input(|p| p.l));
    }
    with_child!(net, name, |child| (child.output(|p| p.p), child.output(|p| p.l)))
}

fn targets(net: &Net, name: &str) -> (Target<u32>, Target<u32, Indexed>) {
    if name == OWN {
        return (net.output(|p| p.p), net.output(|p| p.l));
    }
    with_child!(net, name, |child| (child.input(|p| p.p), child.input(|p| p.l)))
}

fn toggle<Form>(net: &mut Net, from: Source<u32, Form>, to: Target<u32, Form>, map: usize) {
    let coupled = net.uncouple(from, to).or_else(|_| match map {
        0 => net.couple(from, to),
        1 => net.couple_map(from, to, |value| translate(1, value).unwrap()),
        _ => net.couple_filter_map(from, to, |value| translate(2, value)),
    });
    coupled.unwrap();
}

fn request(seed: u32) -> Change<Io> {
    Change::new(move |net| {
        change(net, seed);
        Ok(())
    })
}

impl Editable for Net {
    fn children(&self) -> Vec<&'static str> {
        self.names().map(intern).collect()
    }

    fn add_child(&mut self, name: &'static str, child: Child<Self>) {
        let added = match child {
            Child::Agent(mind) => self.add(name, Agent(mind)).map(drop),
            Child::Shared(mind) => self.add_shared(name, Agent(mind)).map(drop),
            Child::Occurrence => self.uses::<Agent>(name).map(drop),
            Child::Duo([a, b]) => self.add(name, Two { head: Agent(a), tail: Agent(b) }).map(drop),
            Child::Crowd(minds) => {
                self.add(name, Crowd { agents: minds.into_iter().map(Agent).collect() }).map(drop)
            }
            Child::Network(net) => self.add(name, net).map(drop),
            Child::Host(head, tail) => self.add(name, Two { head: Agent(head), tail }).map(drop),
        };
        added.unwrap();
    }

    fn remove_child(&mut self, name: &'static str) {
        with_child!(self, name, |child| self.remove(child).unwrap());
    }

    fn toggle(&mut self, Link { from, to, map }: Link) {
        let (outputs, inputs) = (sources(self, from.0), targets(self, to.0));
        let source = match from.1 {
            Port::Lane(lane) => outputs.1.lane(lane),
            Port::All => outputs.1.all_lanes(),
            _ => outputs.0,
        };
        match to.1 {
            Port::Plain => toggle(self, source, inputs.0, map),
            Port::Lane(lane) => toggle(self, source, inputs.1.lane(lane), map),
            Port::All => toggle(self, outputs.1, inputs.1, map),
            Port::Changes => {
                let changes = self.changes();
                let removed = self.uncouple(source, changes);
                removed.or_else(|_| self.couple_map(source, changes, request)).unwrap();
            }
        }
    }
}

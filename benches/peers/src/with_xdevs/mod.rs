//! The workloads in xdevs.

mod devstone;
mod grid;
mod hold;
mod pipeline;

use std::str::FromStr;
use std::time::Duration;

use xdevs::modeling::{Atomic, Component, Coupled, InPort, OutPort};
use xdevs::simulation::Simulator;

use crate::workloads::grid::LARGE;
use crate::workloads::hold::{HUNDRED_THOUSAND, MILLION, THOUSAND};
use crate::workloads::{Case, case, timed};

pub const CASES: &[Case] = &[
    case("pipeline/xdevs", pipeline::run),
    case("hold-1k/xdevs (scaled)", || hold::run(THOUSAND, 2e4)),
    case("hold-100k/xdevs (scaled)", || hold::run(HUNDRED_THOUSAND, 1.0)),
    case("hold-1m/xdevs (scaled)", || hold::run(MILLION, 0.01)),
    case("devstone/run-xdevs", devstone::run),
    case("devstone/build-xdevs", devstone::build),
    case("grid-500/xdevs (scaled)", || grid::run(LARGE, 25)),
];

/// The loop of `RootCoordinator::simulate`, with the start and the stop left out of the time.
fn simulate(mut model: Coupled, end: f64) -> Duration {
    let mut next = model.start(0.0);
    let time = timed(|| {
        while next < end {
            model.collection(next);
            next = model.transition(next);
        }
    });
    model.stop(next);
    time
}

/// What an atomic of these workloads does. [`Block`] adds what xdevs asks of each.
trait Behaviour: 'static {
    type Message: Clone + FromStr + ToString;

    fn ta(&self) -> f64;
    fn lambda(&self) -> Option<Self::Message>;
    fn delta_int(&mut self) {}
    fn delta_ext(&mut self, _elapsed: f64, _input: &[Self::Message]) {}
}

/// An atomic with the ports `in` and `out`, or with only one of them.
struct Block<B: Behaviour> {
    component: Component,
    input: Option<InPort<B::Message>>,
    output: Option<OutPort<B::Message>>,
    state: B,
}

const BOTH: [&str; 2] = ["in", "out"];

fn add<B: Behaviour>(parent: &mut Coupled, name: &str, ports: &[&str], state: B) {
    let mut component = Component::new(name);
    let input = ports.contains(&"in").then(|| component.add_in_port("in"));
    let output = ports.contains(&"out").then(|| component.add_out_port("out"));
    parent.add_component(Box::new(Block { component, input, output, state }));
}

impl<B: Behaviour> Atomic for Block<B> {
    fn get_component(&self) -> &Component {
        &self.component
    }
    fn get_component_mut(&mut self) -> &mut Component {
        &mut self.component
    }
    fn ta(&self) -> f64 {
        self.state.ta()
    }
    fn lambda(&self) {
        if let (Some(port), Some(message)) = (&self.output, self.state.lambda()) {
            // SAFETY: xdevs lets an atomic write its own output ports in `lambda`.
            unsafe { port.add_value(message) };
        }
    }
    fn delta_int(&mut self) {
        self.state.delta_int();
    }
    fn delta_ext(&mut self, elapsed: f64) {
        if let Some(port) = &self.input {
            // SAFETY: xdevs lets an atomic read its own input ports in `delta_ext`.
            self.state.delta_ext(elapsed, unsafe { port.get_values() });
        }
    }
}

//! The protocol messages of the three case studies of Bisgambiglia and Bisgambiglia (2021).

#[allow(dead_code, reason = "the conformance tests use the rest")]
#[path = "conformance/comparison.rs"]
mod comparison;
#[path = "../examples/cpu/model.rs"]
mod cpu;
#[path = "../examples/safety_distance/model.rs"]
mod front;
#[path = "../examples/gr4j/model.rs"]
mod gr4j;
#[path = "../examples/safety_distance/physics.rs"]
mod physics;
mod support;
#[path = "../examples/gr4j/weather.rs"]
mod weather;

use std::cell::RefCell;

use devs_runtime::prelude::*;

use crate::comparison::{Messages, Twin, compare};
use crate::support::protocol::{Leaf, Mail};

/// An atomic model in a simulation of its own, so that the textbook simulator can drive it.
struct Alone<M: Model, V> {
    sim: RefCell<Simulation<M>>,
    put: fn(&mut M::Input, &str, V),
    take: fn(&M::Output) -> Mail<V>,
}

impl<M: Model<Time = f64>, V: Clone> Leaf<V> for Alone<M, V> {
    fn time_advance(&self) -> f64 {
        let sim = self.sim.borrow();
        sim.next_event_time().map_or(f64::INFINITY, |next| next - sim.now())
    }
    fn output(&self) -> Mail<V> {
        (self.take)(self.sim.borrow_mut().peek_output().unwrap().unwrap().1)
    }
    fn transition(&mut self, _: bool, elapsed: f64, input: &Mail<V>) {
        let (sim, put) = (self.sim.get_mut(), self.put);
        let now = sim.now() + elapsed;
        for (port, value) in input {
            sim.inject(now, |input| put(input, port, value.clone())).unwrap();
        }
        assert_eq!(sim.step().unwrap(), Some(now));
    }
}

fn alone<M: Model<Time = f64> + Clone + 'static, V: Clone + 'static>(
    model: &M,
    put: fn(&mut M::Input, &str, V),
    take: fn(&M::Output) -> Mail<V>,
) -> Box<dyn Leaf<V>> {
    Box::new(Alone { sim: Simulation::new(model.clone()).unwrap().into(), put, take })
}

macro_rules! put {
    ($($port:ident)*) => {
        |_input, port, _value| match port {
            $(stringify!($port) => _input.$port.push(_value),)*
            _ => panic!("no input {port}"),
        }
    };
}

macro_rules! take {
    ($($port:ident)*) => {
        |output| {
            let bags = [$((stringify!($port), &output.$port)),*];
            bags.iter().flat_map(|(port, bag)| bag.iter().map(|&v| (port.to_string(), v))).collect()
        }
    };
}

/// Checks the row of the manual, and that each algorithm needs no more than the one before.
fn report(name: &str, messages: Messages) {
    let row = format!("| {name} | {messages} |");
    println!("{row}");
    assert!(messages.direct < messages.flat && messages.flat <= messages.hierarchical);
    assert!(include_str!("../docs/decpdevs.md").contains(&row), "the manual lacks {row}");
}

#[test]
fn cpu() {
    let model = cpu::Computer::new(cpu::workload(72), 2.try_into().unwrap());
    let leaf = |path: &str| match path {
        "arrivals" => alone(&model.arrivals, put!(), take!(job)),
        "queue" => alone(&model.queue, put!(job done), take!(next)),
        "processor" => alone(&model.processor, put!(job), take!(done finished)),
        _ => panic!("no leaf {path}"),
    };
    let twin = Twin::<cpu::Computer, _> { leaf: &leaf, put: put!(), take: take!(finished) };
    report("`cpu`, 72 jobs", compare(Simulation::new(model.clone()).unwrap(), twin, &[], 1e6));
}

#[test]
fn gr4j() {
    let model = gr4j::Catchment::new(gr4j::Parameters::DEFAULT, &weather::generate(365)).unwrap();
    let gr4j::Catchment { weather, production, routing } = &model;
    let leaf = |path: &str| match path.rsplit('.').next().unwrap() {
        "weather" => alone(weather, put!(), take!(rain demand)),
        "interception" => alone(&production.interception, put!(rain demand), take!(net)),
        "soil" => alone(&production.soil, put!(net loss), take!(level excess)),
        "percolation" => alone(&production.percolation, put!(level), take!(water)),
        "to_store" => alone(&routing.to_store, put!(water), take!(flow)),
        "to_direct" => alone(&routing.to_direct, put!(water), take!(flow)),
        "exchange" => alone(&routing.exchange, put!(day level), take!(gain)),
        "store" => alone(&routing.store, put!(water), take!(flow level)),
        "runoff" | "direct" | "outlet" => alone(&routing.outlet, put!(water), take!(sum)),
        _ => panic!("no leaf {path}"),
    };
    let twin = Twin::<gr4j::Catchment, _> { leaf: &leaf, put: put!(), take: take!(flow) };
    report("`gr4j`, 365 days", compare(Simulation::new(model.clone()).unwrap(), twin, &[], 365.0));
}

fn equation<const N: usize>(model: &front::Equation<N>) -> Box<dyn Leaf<f64>> {
    fn lane(port: &str) -> usize {
        port.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap()
    }
    alone(model, |input, port, value| input.argument.push(lane(port), value), take!(value))
}

#[test]
fn safety_distance() {
    let model = front::Front::new(false);
    let front::Front { flame, spread, radiation } = &model;
    let leaf = |path: &str| match path.rsplit('.').next().unwrap() {
        "heat" => equation(&flame.heat),
        "updraught" => equation(&flame.updraught),
        "calm" => equation(&flame.calm),
        "lean" => equation(&flame.lean),
        "energy" => equation(&spread.energy),
        "law" => equation(&spread.law),
        "solver" => {
            alone(&spread.solver, put!(start base_rate tilt better), take!(damping guess rate))
        }
        "length" => equation(&radiation.length),
        "endless" => equation(&radiation.endless),
        "finite" => equation(&radiation.finite),
        _ => panic!("no leaf {path}"),
    };
    let case = |time: f64| {
        let values = [("wind", time / 10.0), ("slope", 0.0), ("air", 300.0), ("width", 20.0)];
        (time, values.map(|(port, value)| (port.to_owned(), value)).to_vec())
    };
    let inputs: Vec<_> = (0..95).map(f64::from).map(case).collect();
    let twin = Twin::<front::Front, _> {
        leaf: &leaf,
        put: put!(wind slope air width),
        take: take!(distance),
    };
    let sim = Simulation::new(model.clone()).unwrap();
    report("`safety_distance`, 95 winds", compare(sim, twin, &inputs, 95.0));
}

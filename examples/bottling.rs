//! A bottling line after Zacharewicz (2018): a workflow that draws on a continuously filled tank.
//!
//! ```text
//!                                        ┌─▶ cap ───┐
//! bottles ─▶ queue ─▶ filler ─▶ split ───┤          ├─▶ join ─▶ packer ─▶ cartons
//!              ▲        │                └─▶ label ─┘
//!              │        ▼                 (both need the one operator)
//!              └───── valve ─▶ tank ─▶ gauge
//!                       ▲                │
//!                       └────────────────┘
//! ```
//!
//! It shows ready-made discrete and continuous parts in one model, with one part written by hand
//! between them. The line stops when the tank runs low, and starts again when it has recovered.
//! The paper gives no figures, so these are invented. Times are in seconds, and volumes in litres.

#[path = "common/plot.rs"]
mod plot;

use std::error::Error;
use std::path::PathBuf;

use clap::Parser;
use devs_models::ParameterError;
use devs_models::continuous::{Comparator, Qss2, Recorder};
use devs_models::discrete::{Batch, Batcher, Collector, Fifo, Generator, Job, Queue, Server};
use devs_models::polynomial::Polynomial;
use devs_models::random::Fixed;
use devs_models::workflow::{ParallelJoin, ParallelSplit, Pool, Task};
use devs_runtime::prelude::*;

/// The flow into the tank, which never stops.
const SUPPLY: f64 = 0.25;
/// The flow into a bottle, which holds a litre.
const DRAW: f64 = 1.0;

/// Holds back the filler's requests while the tank is low, and gives the tank's net flow.
#[atomic(
    inputs(free: usize, enough: bool, opened: Job, closed: Job),
    outputs(ready: usize, flow: Polynomial<2>)
)]
#[derive(Default)]
struct Valve {
    requests: usize,
    enough: bool,
    filling: usize,
    settled: bool,
}

impl Atomic for Valve {
    fn time_advance(&self) -> f64 {
        if self.settled { f64::INFINITY } else { 0.0 }
    }

    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.flow.push(Polynomial::constant(SUPPLY - DRAW * self.filling as f64));
        if self.enough && self.requests > 0 {
            out.ready.push(self.requests);
        }
    }

    fn internal(&mut self, _: &mut Context) {
        self.settled = true;
        if self.enough {
            self.requests = 0;
        }
    }

    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.requests += input.free.iter().sum::<usize>();
        self.enough = *input.enough.last().unwrap_or(&self.enough);
        self.filling = self.filling + input.opened.len() - input.closed.len();
        self.settled = false;
    }
}

coupled! {
    struct Plant {
        bottles: Generator<Job, Fixed>,
        queue: Queue<Job>,
        filler: Server<Job, Fixed>,
        valve: Valve,
        tank: Qss2,
        gauge: Comparator<2>,
        level: Recorder<2>,
        split: ParallelSplit<Job>,
        cap_and_label: [Task<Job>; 2],
        operator: Pool,
        join: ParallelJoin<Job>,
        packer: Batcher<Job>,
        cartons: Collector<Batch<Job>>,
    }
    couplings {
        bottles.job -> queue.job;
        queue.next -> filler.job, valve.opened;
        filler.done -> split.job, valve.closed;
        filler.ready -> valve.free;
        valve.ready -> queue.ready;

        valve.flow -> tank.derivative;
        tank.output -> gauge.input, level.input;
        gauge.above -> valve.enough;

        split.lane[i] -> cap_and_label[i].job;
        cap_and_label[i].request -> operator.request[i];
        operator.grant[i] -> cap_and_label[i].grant;
        cap_and_label[..].release -> operator.release;
        cap_and_label[i].done -> join.lane[i];
        join.done -> packer.job;
        packer.batch -> cartons.job;
    }
}

fn plant() -> Result<Plant, ParameterError> {
    Ok(Plant {
        bottles: Generator::periodic(3.0)?,
        queue: Queue::new(Fifo),
        filler: Server::new(1, Fixed::new(1.0 / DRAW)?)?,
        valve: Valve::default(),
        tank: Qss2::new(0.0, 1e-6)?,
        gauge: Comparator::with_hysteresis(1.0, 3.5)?,
        level: Recorder::default(),
        split: ParallelSplit::new(2)?,
        cap_and_label: [Task::new(1, Fixed::new(0.5)?)?, Task::new(1, Fixed::new(1.0)?)?],
        operator: Pool::new(1)?,
        join: ParallelJoin::new(2)?,
        packer: Batcher::new(4)?,
        cartons: Collector::new(),
    })
}

/// Runs a bottling line, and draws the level of its tank.
#[derive(Parser)]
struct Options {
    /// How long to run, in whole seconds.
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    until: u32,
    /// Where to draw the level.
    #[arg(long, default_value = "bottling.svg")]
    out: PathBuf,
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let end = f64::from(options.until);
    let mut sim = Simulation::new(plant()?)?;
    sim.run_until(end)?;

    let plant = sim.model();
    println!("cartons={}", plant.cartons.jobs().len());
    println!("bottles_waiting={}", plant.queue.waiting().len());
    println!("operator_utilisation={:.3}", plant.operator.utilisation(end).unwrap_or(0.0));
    println!("tank_litres={:.3}", plant.tank.at(end));
    let level = plant.level.trajectory().points(end, 0);
    plot::lines(&options.out, "The tank", "time (s)", "level (litres)", &[("level", &level)])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tank reaches 3.5 at 14. Four bottles take it down to 0.5 by 18, and it is back at 30.
    /// The operator starts on the first bottle at 15, and needs 1.5 for each.
    #[test]
    fn a_carton_leaves_every_sixteen_seconds() {
        let mut sim = Simulation::new(plant().unwrap()).unwrap();
        sim.run_until(60.0).unwrap();
        let cartons = sim.model().cartons.jobs();
        assert_eq!(cartons.len(), 3);
        for (n, (time, carton)) in (0..).zip(cartons) {
            assert!((time - (21 + 16 * n) as f64).abs() < 1e-4, "{time}");
            assert!(carton.iter().map(|bottle| bottle.id).eq(4 * n..4 * n + 4));
        }
    }

    #[test]
    fn what_was_supplied_is_in_the_tank_or_in_bottles() {
        let mut sim = Simulation::new(plant().unwrap()).unwrap();
        for now in (1..500).map(|step| 0.7 * f64::from(step)) {
            sim.run_until(now).unwrap();
            let Plant { tank, filler, .. } = sim.model();
            let bottled = DRAW * filler.utilisation(now).unwrap() * now;
            assert!((tank.at(now) + bottled - SUPPLY * now).abs() < 1e-9);
            assert!(tank.at(now) > 0.0);
        }
    }
}

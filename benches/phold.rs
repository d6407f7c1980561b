//! PHOLD with 10 % remote traffic, and the cost of a synchronisation, as ratios from one run.
//!
//! ```sh
//! cargo bench --bench phold
//! cargo bench --bench phold --features mpi --config 'target."cfg(all())".runner = "mpirun -n 2"'
//! ```
//!
//! The first compares threads with one simulation. With the feature `mpi` it compares ranks.

#[path = "../examples/phold/model.rs"]
mod model;

use std::time::Instant;

use devs_runtime::prelude::*;
use devs_runtime::process::{Federation, Portable, Processes};

use model::{Parameters, World};

const PHOLD: Parameters =
    Parameters { regions: 2, entities: 1024, population: 8, remote: 0.1, lookahead: 1.0 };
const END: f64 = 500.0;
const REPEATS: usize = 5;

type Launch<'a> = &'a dyn Fn(Processes<f64, Portable>) -> Federation<f64, Portable>;

fn seconds<V, E: std::fmt::Debug>(work: impl FnOnce() -> Result<V, E>) -> f64 {
    let start = Instant::now();
    work().unwrap();
    start.elapsed().as_secs_f64()
}

/// Sends one message in each unit of time, and does nothing else.
#[atomic(inputs(inp: u64), outputs(out: u64))]
struct Beacon;

impl Atomic for Beacon {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.out.push(1);
    }
    fn external(&mut self, _: &mut Context, _: &Self::Input) {}
}

/// The seconds for a window in which each of two processes sends the other one message.
fn synchronisation(launch: Launch<'_>) -> f64 {
    let mut processes = Processes::portable();
    let [a, b] =
        ["a", "b"].map(|name| processes.add(name, || Simulation::builder(Beacon)).unwrap());
    for (from, to) in [(a, b), (b, a)] {
        processes.link(from.output(|p| p.out), to.input(|p| p.inp), 1.0).unwrap();
    }
    let mut federation = launch(processes);
    // The best of many short stages, since one interruption costs as much as thousands of windows.
    let stage = |number| {
        let before = federation.synchronisations();
        let time = seconds(|| federation.run_until(500.0 * f64::from(number)));
        time / (federation.synchronisations() - before) as f64
    };
    (1..=10).map(stage).fold(f64::INFINITY, f64::min)
}

fn compare(launches: &[(String, Launch<'_>)], prints: bool) {
    let (mut alone, mut events) = (f64::INFINITY, 0);
    let mut best = vec![[f64::INFINITY; 2]; launches.len()];
    for _ in 0..REPEATS {
        let mut sim = Simulation::new(World::new(PHOLD)).unwrap();
        alone = alone.min(seconds(|| sim.run_until(END)));
        let expected = sim.model().tallies();
        events = expected.iter().map(|tally| tally.0).sum();
        for ((_, launch), [phold, window]) in launches.iter().zip(&mut best) {
            let (processes, regions) = model::processes(PHOLD).unwrap();
            let mut federation = launch(processes);
            *phold = phold.min(seconds(|| federation.run_until(END)));
            assert_eq!(model::tallies(&mut federation, &regions).unwrap(), expected);
            *window = window.min(synchronisation(launch));
        }
    }
    if prints {
        let each = |seconds: f64| 1e9 * seconds / events as f64;
        println!("PHOLD, {events} events   ns/event  speed-up  synchronisation");
        println!("{:24} {:8.1}", "one simulation", each(alone));
        for ((name, _), [phold, window]) in launches.iter().zip(best) {
            println!(
                "{name:24} {:8.1} {:9.2} {:13.2} us",
                each(phold),
                alone / phold,
                1e6 * window
            );
        }
        println!("The target on two cores is a speed-up of at least 1.5.");
    }
}

#[cfg(not(feature = "mpi"))]
fn main() {
    let [one, two] =
        [1, 2].map(|n| move |all: Processes<f64, Portable>| all.on_threads(n).unwrap());
    compare(
        &[("2 processes, 1 thread".into(), &one), ("2 processes, 2 threads".into(), &two)],
        true,
    );
}

#[cfg(feature = "mpi")]
fn main() {
    let ranks = devs_runtime::process::Ranks::init().unwrap();
    let name = format!("2 processes, {} ranks", ranks.count());
    compare(&[(name, &|processes| processes.on_ranks(&ranks).unwrap())], ranks.rank() == 0);
}

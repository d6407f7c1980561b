//! Threads within a round: two against one.

use std::hint::black_box;
use std::sync::OnceLock;
use std::time::Duration;

use devs_runtime::prelude::*;

use super::{Case, Ratio, case, grid, plain, ratio, timed};

const MILLION: grid::Size = grid::Size { side: 1000, steps: 25, sum: None };

pub const CASES: &[Case] = &[
    case("threads/plain-1", || plain_pair(1)),
    case("threads/plain-2", || plain_pair(2)),
    case("threads/reading-1", || grid::reading(MILLION, 1)),
    case("threads/reading-2", || grid::reading(MILLION, 2)),
    case("threads/proposing-1", || grid::proposing(MILLION, 1)),
    case("threads/proposing-2", || grid::proposing(MILLION, 2)),
    case("threads/modular-1", || grid::modular(MILLION, 1)),
    case("threads/modular-2", || grid::modular(MILLION, 2)),
    case("threads/heavy-1", || heavy(1)),
    case("threads/heavy-2", || heavy(2)),
    case("threads/network-1", || heavy_network(1)),
    case("threads/network-2", || heavy_network(2)),
    case("threads/small-1", || grid::reading(grid::TINY, 1)),
    case("threads/small-2", || grid::reading(grid::TINY, 2)),
];
pub const RATIOS: &[Ratio] = &[
    ratio("threads/plain-2", "threads/plain-1", None),
    ratio("threads/reading-2", "threads/reading-1", Some(1.0 / 1.5)),
    ratio("threads/proposing-2", "threads/proposing-1", Some(1.0 / 1.5)),
    ratio("threads/modular-2", "threads/modular-1", Some(1.0 / 1.5)),
    ratio("threads/heavy-2", "threads/heavy-1", Some(1.0 / 1.5)),
    ratio("threads/network-2", "threads/network-1", Some(1.0 / 1.5)),
    ratio("threads/small-2", "threads/small-1", None),
];

/// Two plain grids that share nothing, which shows how much the machine's second core can give.
fn plain_pair(threads: usize) -> Duration {
    let one = || plain::grid(grid::LARGE);
    if threads == 1 {
        return one() + one();
    }
    std::thread::scope(|scope| {
        let other = scope.spawn(one);
        one().max(other.join().unwrap())
    })
}

const WORKERS: u64 = 500;
const ROUNDS: u32 = 50;

/// A chain of dependent multiplications that takes about 10 microseconds.
fn toil(state: u64) -> u64 {
    (0..6000)
        .fold(state, |state, step| (state ^ state >> 31 ^ step).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

#[atomic]
#[derive(Clone)]
pub struct Worker(u64);

impl Atomic for Worker {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 = toil(self.0);
    }
}

coupled! { pub struct Workers { workers: Vec<Worker> } }

fn heavy(threads: usize) -> Duration {
    let model = Workers { workers: (0..WORKERS).map(Worker).collect() };
    work(model, threads, |model| model.workers.iter().map(|worker| worker.0).collect())
}

fn heavy_network(threads: usize) -> Duration {
    let mut net: Network = Network::new();
    let add = |seed| net.add(format!("worker_{seed}"), Worker(seed)).unwrap();
    let workers: Vec<_> = (0..WORKERS).map(add).collect();
    work(net, threads, |net| workers.iter().map(|&worker| net.get(worker).unwrap().0).collect())
}

fn work<M: Model<Time = f64>>(
    model: M,
    threads: usize,
    states: impl Fn(&M) -> Vec<u64>,
) -> Duration {
    static EXPECTED: OnceLock<Vec<u64>> = OnceLock::new();
    let plain =
        || (0..WORKERS).map(|seed| (0..ROUNDS).fold(seed, |state, _| toil(state))).collect();
    let mut sim = Simulation::builder(black_box(model)).threads(threads).build().unwrap();
    let time = timed(|| sim.run_until(f64::from(ROUNDS)).unwrap());
    assert!(states(sim.model()) == *EXPECTED.get_or_init(plain));
    time
}

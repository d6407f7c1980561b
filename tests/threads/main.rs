//! Threads within a round. The reference is the sequential scheduler, which the textbook tests check.

mod chance;
mod collections;
mod components;
mod networks;
mod stacks;

use std::collections::HashSet;
use std::fmt::Debug;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

use devs_runtime::SimulationBuilder;
use devs_runtime::prelude::*;

/// Folds a value into a state, so that any change of order shows.
fn mix(state: u64, value: u64) -> u64 {
    let mixed = (state ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
    mixed ^ mixed >> 29
}

/// Shares out every step that has enough active leaves.
fn eager<M: Model>(model: M, threads: usize) -> SimulationBuilder<M> {
    Simulation::builder(model).threads(threads).thread_threshold(Duration::ZERO)
}

/// Asserts that 2, 3 and 7 threads give the outputs, the state, the counts and the outcome of one.
fn assert_same<M>(
    model: &M,
    end: f64,
    inject: impl Fn(&mut Simulation<M>),
) -> Result<Outcome, SimError>
where
    M: Model<Time = f64, Output: Debug> + Clone + Debug,
{
    let run = |threads| {
        let (mut sim, mut sent) = (eager(model.clone(), threads).build().unwrap(), Vec::new());
        inject(&mut sim);
        let outcome = sim.run_until_with(end, |time, out| sent.push(format!("{time} {out:?}")));
        assert!(sim.counts().transitions() > 50);
        (outcome, sent, format!("{:?}", sim.model()), sim.counts(), sim.next_event_time())
    };
    let alone = run(1);
    for threads in [2, 3, 7] {
        assert!(run(threads) == alone, "{threads} threads differ from one");
    }
    alone.0
}

/// Notes which threads come to each of several places.
#[derive(Clone, Debug, Default)]
struct Visitors(Arc<Mutex<HashSet<(&'static str, ThreadId)>>>);

impl Visitors {
    /// The pause lets another thread take a share, even on one core.
    fn visit(&self, place: &'static str) {
        self.0.lock().unwrap().insert((place, thread::current().id()));
        if self.count(place) < 2 {
            thread::sleep(Duration::from_micros(300));
        }
    }

    fn count(&self, place: &str) -> usize {
        self.0.lock().unwrap().iter().filter(|visit| visit.0 == place).count()
    }
}

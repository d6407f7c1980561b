//! The discrete parts, random streams and statistics, and the saved files of every part.

mod flow;
mod order;
mod parts;
mod random;
mod restart;
#[cfg(feature = "serde")]
mod saved;
mod statistics;
mod theory;
mod workflow;

use devs_models::discrete::Job;
use devs_models::random::{Durations, Stream};
use devs_runtime::prelude::*;

/// A job takes as long as its number says.
#[derive(Clone, Debug)]
struct ById;

impl<T: Time> Durations<Job<T>, T> for ById {
    fn draw(&self, job: &Job<T>, _: &mut Stream) -> T {
        T::from_f64(job.id as f64)
    }
}

/// Runs to the end, and lists what `read` finds in the output of each round.
fn drain<M: Model, V>(
    sim: &mut Simulation<M>,
    read: impl Fn(&M::Output) -> Vec<V>,
) -> Vec<(f64, V)> {
    let mut sent = Vec::new();
    while let Some(time) = sim.step().unwrap() {
        sent.extend(read(sim.output()).into_iter().map(|value| (time.to_f64(), value)));
    }
    sent
}

//! The parts for real operations. Their saved files are tested with those of the discrete parts.

mod exact;
mod naive;
mod size;
mod theory;
mod timing;

use devs_models::random::{Durations, Fixed, Stream};
use devs_runtime::prelude::*;

/// A job that says what it needs. The least class is the most urgent.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Order {
    id: u32,
    class: u32,
    work: u32,
    patience: u32,
}

impl Order {
    fn new(id: u32, class: u32, work: u32) -> Self {
        Self { id, class, work, patience: 0 }
    }
}

#[derive(Clone, Debug)]
struct Work;

impl<T: Time> Durations<Order, T> for Work {
    fn draw(&self, order: &Order, _: &mut Stream) -> T {
        T::from_f64(order.work.into())
    }
}

fn fixed<T: Time>(duration: f64) -> Fixed<T> {
    Fixed::new(T::from_f64(duration)).unwrap()
}

/// Runs up to `end`, and lists what `read` finds in the output of each round.
fn sent<M: Model, V>(
    sim: &mut Simulation<M>,
    end: f64,
    read: impl Fn(&M::Output) -> Vec<V>,
) -> Vec<(f64, V)> {
    let mut found = Vec::new();
    while let Some(time) = sim.next_event_time().map(Time::to_f64).filter(|&time| time <= end) {
        sim.step().unwrap();
        read(sim.output()).into_iter().for_each(|value| found.push((time, value)));
    }
    found
}

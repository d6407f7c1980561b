//! The leaf that most of these tests are built from.

use devs_runtime::prelude::*;

/// Sends on what it last received, one unit of time later.
#[atomic(inputs(job: M), outputs(done: M), time = T)]
#[derive(Clone, Debug)]
pub struct Delay<M = u64, T: Time = f64> {
    held: Vec<M>,
    delay: T,
}

impl<M, T: Time> Default for Delay<M, T> {
    fn default() -> Self {
        Self { held: Vec::new(), delay: T::from_f64(1.0) }
    }
}

impl<M: Message, T: Time> Atomic for Delay<M, T> {
    fn time_advance(&self) -> T {
        if self.held.is_empty() { T::INFINITY } else { self.delay }
    }
    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.done.extend(self.held.iter().cloned());
    }
    fn internal(&mut self, _: &mut Context<T>) {
        self.held.clear();
    }
    fn external(&mut self, _: &mut Context<T>, input: &Self::Input) {
        self.held = input.job.to_vec();
    }
}

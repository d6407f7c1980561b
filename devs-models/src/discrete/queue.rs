//! A queue that sends jobs on request.

use devs_runtime::prelude::*;

use super::line::{Line, waiting_statistics};
use super::measure::WarmUp;
use super::{Discipline, Fifo, at_once_if};
use crate::ParameterError;

/// Holds jobs, and sends one on `next` for each that is asked for on `ready`.
///
/// A request is remembered until there is a job for it. A job that finds no room leaves on `overflow`.
#[atomic(inputs(job: M, ready: usize), outputs(next: M, #[open] overflow: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Queue<M: Message, Q: Discipline<M> = Fifo, T: Time = f64> {
    line: Line<M, Q, T>,
    wanted: usize,
}

impl<M: Message, Q: Discipline<M>, T: Time> Queue<M, Q, T> {
    /// An empty queue without a bound.
    pub fn new(discipline: Q) -> Self {
        Self { line: Line::new(discipline), wanted: 0 }
    }

    /// Lets at most this many jobs wait. A job that has been asked for needs no room.
    #[must_use]
    pub fn capacity(mut self, jobs: usize) -> Self {
        self.line.capacity = Some(jobs);
        self
    }

    /// Measures nothing before this time, which must be finite.
    pub fn warm_up(mut self, until: T) -> Result<Self, ParameterError> {
        self.line.warm_up = WarmUp::until(until)?;
        Ok(self)
    }

    waiting_statistics!();

    /// The number of jobs that found no room.
    pub fn overflowed(&self) -> u64 {
        self.line.overflowed
    }
}

impl<M: Message, Q: Discipline<M>, T: Time> Atomic for Queue<M, Q, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        let again = self.line.warm_up.note_start();
        self.line.start(setup, again);
    }

    fn time_advance(&self) -> T {
        at_once_if(self.wanted.min(self.waiting().len()) > 0 || !self.line.overflow.is_empty())
    }

    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.next.extend(self.waiting().take(self.wanted).cloned());
        out.overflow.extend(self.line.overflow.iter().cloned());
    }

    fn internal(&mut self, cx: &mut Context<T>) {
        while self.wanted > 0 && self.line.leave(cx.now()).is_some() {
            self.wanted -= 1;
        }
        self.line.overflow.clear();
    }

    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        self.wanted = input.ready.iter().fold(self.wanted, |sum, &more| sum.saturating_add(more));
        for job in &input.job {
            self.line.join(cx.now(), job.clone(), self.wanted);
        }
    }
}

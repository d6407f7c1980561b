//! A delay for any number of jobs.

use devs_runtime::prelude::*;

use super::measure::WarmUp;
use super::work::Work;
use crate::ParameterError;
use crate::random::{Durations, Fixed};
use crate::statistics::Level;

/// Holds each job for a duration of its own, and sends it on `done`. Jobs may overtake each other.
#[atomic(inputs(job: M), outputs(done: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Delay<M: Message, D: Durations<M, T> = Fixed, T: Time = f64> {
    warm_up: WarmUp<T>,
    work: Work<M, D, T>,
}

impl<M: Message, D: Durations<M, T>, T: Time> Delay<M, D, T> {
    /// An empty delay.
    pub fn new(durations: D) -> Self {
        Self { warm_up: WarmUp::default(), work: Work::new(durations) }
    }

    /// Measures nothing before this time, which must be finite.
    pub fn warm_up(self, until: T) -> Result<Self, ParameterError> {
        Ok(Self { warm_up: WarmUp::until(until)?, ..self })
    }

    /// The number of jobs that it holds, over time.
    pub fn busy(&self) -> &Level<T> {
        &self.work.busy
    }
}

impl<M: Message, D: Durations<M, T>, T: Time> Atomic for Delay<M, D, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        self.work.start(setup, self.warm_up, false);
    }

    #[inline]
    fn time_advance(&self) -> T {
        self.work.time_advance(false)
    }

    #[inline]
    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        out.done.extend(self.work.done(cx.now()));
    }

    #[inline]
    fn internal(&mut self, cx: &mut Context<T>) {
        self.work.remove_done(cx.now());
        self.work.schedule(cx, false);
    }

    #[inline]
    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        input.job.iter().for_each(|job| self.work.begin(cx, job.clone()));
        self.work.schedule(cx, false);
    }
}

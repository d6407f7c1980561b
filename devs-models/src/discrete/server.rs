//! Servers that ask for work.

use devs_runtime::prelude::*;

use super::at_least_one;
use super::measure::WarmUp;
use super::work::Work;
use crate::ParameterError;
use crate::random::{Durations, Exponential};
use crate::statistics::Level;

/// One or more identical servers, with no room to wait.
///
/// It says on `ready` how many servers have become free: all at the start, and then one with each job
/// that it sends on `done`. A job that finds them all busy fails the run.
#[atomic(inputs(job: M), outputs(done: M, #[open] ready: usize), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Server<M: Message, D: Durations<M, T> = Exponential, T: Time = f64> {
    #[domain(1..)]
    servers: usize,
    announced: bool,
    warm_up: WarmUp<T>,
    work: Work<M, D, T>,
}

impl<M: Message, D: Durations<M, T>, T: Time> Server<M, D, T> {
    /// Refuses zero servers.
    pub fn new(servers: usize, service: D) -> Result<Self, ParameterError> {
        let servers = at_least_one("servers", servers)?;
        Ok(Self { servers, announced: false, warm_up: WarmUp::default(), work: Work::new(service) })
    }

    /// Measures nothing before this time, which must be finite.
    pub fn warm_up(self, until: T) -> Result<Self, ParameterError> {
        Ok(Self { warm_up: WarmUp::until(until)?, ..self })
    }

    /// The number of busy servers, over time.
    pub fn busy(&self) -> &Level<T> {
        &self.work.busy
    }

    /// The mean share of the servers that were busy, up to `now`.
    pub fn utilisation(&self, now: T) -> Option<f64> {
        Some(self.busy().mean(now)? / self.servers as f64)
    }
}

impl<M: Message, D: Durations<M, T>, T: Time> Atomic for Server<M, D, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        self.work.start(setup, self.warm_up, !self.announced);
    }

    fn time_advance(&self) -> T {
        self.work.time_advance(!self.announced)
    }

    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        out.done.extend(self.work.done(cx.now()));
        let idle = if self.announced { 0 } else { self.servers.saturating_sub(self.work.len()) };
        out.ready.push(idle + self.work.count_done(cx.now()));
    }

    fn internal(&mut self, cx: &mut Context<T>) {
        self.announced = true;
        self.work.remove_done(cx.now());
        self.work.schedule(cx, false);
    }

    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        if self.work.len() + input.job.len() > self.servers {
            return cx.fail(
                "a job arrived while every server was busy: \
                 put a `Queue` in front and couple `ready` to it, or use a `Station`",
            );
        }
        input.job.iter().for_each(|job| self.work.begin(cx, job.clone()));
        self.work.schedule(cx, !self.announced);
    }
}

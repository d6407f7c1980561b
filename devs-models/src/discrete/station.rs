//! A queue and its servers.

use devs_runtime::prelude::*;

use super::line::{Line, waiting_statistics};
use super::measure::WarmUp;
use super::work::Work;
use super::{Discipline, Fifo, at_least_one};
use crate::ParameterError;
use crate::random::{Durations, Exponential};
use crate::statistics::Level;

/// A queue in front of identical servers. A job leaves on `done`, or on `overflow` if it finds no room.
///
/// A job that ends as another arrives makes room for it. Service is never interrupted.
#[atomic(inputs(job: M), outputs(done: M, #[open] overflow: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Station<
    M: Message,
    D: Durations<M, T> = Exponential,
    Q: Discipline<M> = Fifo,
    T: Time = f64,
> {
    #[domain(1..)]
    servers: usize,
    line: Line<M, Q, T>,
    work: Work<M, D, T>,
}

impl<M: Message, D: Durations<M, T>, T: Time> Station<M, D, Fifo, T> {
    /// First in, first out, without a bound. Refuses zero servers.
    pub fn new(servers: usize, service: D) -> Result<Self, ParameterError> {
        Self::with_discipline(servers, service, Fifo)
    }
}

impl<M: Message, D: Durations<M, T>, Q: Discipline<M>, T: Time> Station<M, D, Q, T> {
    /// With another order of service. Refuses zero servers.
    pub fn with_discipline(
        servers: usize,
        service: D,
        discipline: Q,
    ) -> Result<Self, ParameterError> {
        let servers = at_least_one("servers", servers)?;
        Ok(Self { servers, line: Line::new(discipline), work: Work::new(service) })
    }

    /// Lets at most this many jobs wait, beside those in service.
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

    /// The number of busy servers, over time.
    pub fn busy(&self) -> &Level<T> {
        &self.work.busy
    }

    waiting_statistics!();

    /// The mean share of the servers that were busy, up to `now`.
    pub fn utilisation(&self, now: T) -> Option<f64> {
        Some(self.busy().mean(now)? / self.servers as f64)
    }

    /// The number of jobs that found no room.
    pub fn overflowed(&self) -> u64 {
        self.line.overflowed
    }

    #[inline]
    fn release(&mut self, now: T) {
        self.line.overflow.clear();
        self.work.remove_done(now);
    }

    #[inline]
    fn admit(&mut self, cx: &mut Context<T>, jobs: &[M]) {
        let idle = self.servers.saturating_sub(self.work.len());
        if let [job] = jobs
            && idle > 0
            && self.line.is_empty()
        {
            self.line.end_wait(cx.now(), cx.now());
            self.work.begin(cx, job.clone());
        } else {
            jobs.iter().for_each(|job| self.line.join(cx.now(), job.clone(), idle));
            for _ in 0..idle {
                let Some(job) = self.line.leave(cx.now()) else { break };
                self.work.begin(cx, job);
            }
        }
        self.work.schedule(cx, !self.line.overflow.is_empty());
    }
}

impl<M: Message, D: Durations<M, T>, Q: Discipline<M>, T: Time> Atomic for Station<M, D, Q, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        self.line.start(setup, self.work.has_started());
        self.work.start(setup, self.line.warm_up, !self.line.overflow.is_empty());
    }

    #[inline]
    fn time_advance(&self) -> T {
        self.work.time_advance(!self.line.overflow.is_empty())
    }

    #[inline]
    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        out.done.extend(self.work.done(cx.now()));
        out.overflow.extend(self.line.overflow.iter().cloned());
    }

    #[inline]
    fn internal(&mut self, cx: &mut Context<T>) {
        self.release(cx.now());
        self.admit(cx, &[]);
    }

    #[inline]
    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        self.admit(cx, &input.job);
    }

    /// The jobs that arrive compete for the servers that become free, as they do at a `Queue`.
    fn confluent(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        self.release(cx.now());
        self.admit(cx, &input.job);
    }
}

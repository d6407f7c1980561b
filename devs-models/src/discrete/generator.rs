//! Periodic and random arrivals.

use core::marker::PhantomData;

use devs_runtime::prelude::*;

use super::Job;
use crate::ParameterError;
use crate::random::{Durations, Exponential, Fixed, Lookahead, Stream};

/// Sends jobs, numbered from 0, at intervals. The first comes after one interval.
///
/// Its [`Durations`] are given the number of the job that the interval leads to.
#[atomic(outputs(job: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Generator<M: Message + From<Job<T>>, D: Durations<u64, T> = Exponential, T: Time = f64> {
    intervals: D,
    first_after: Option<T>,
    first_id: u64,
    limit: Option<u64>,
    sent: u64,
    advance: T,
    stream: Lookahead,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn() -> M>,
}

impl<M: Message + From<Job<T>>, T: Time> Generator<M, Fixed<T>, T> {
    /// A job in every period. Refuses a period that is not positive and finite.
    pub fn periodic(period: T) -> Result<Self, ParameterError> {
        let fixed = Fixed::new(period).ok().filter(|_| period > T::ZERO);
        fixed
            .map(Self::new)
            .ok_or_else(|| ParameterError::new("period", period, "positive and finite"))
    }
}

impl<M: Message + From<Job<T>>, T: Time> Generator<M, Exponential, T> {
    /// A Poisson process. Refuses a rate that is not positive and finite.
    pub fn poisson(rate: f64) -> Result<Self, ParameterError> {
        Exponential::with_rate(rate).map(Self::new)
    }
}

impl<M: Message + From<Job<T>>, D: Durations<u64, T>, T: Time> Generator<M, D, T> {
    /// With these intervals between jobs.
    pub fn new(intervals: D) -> Self {
        Self {
            intervals,
            first_after: None,
            first_id: 0,
            limit: None,
            sent: 0,
            advance: T::INFINITY,
            stream: Lookahead::default(),
            message: PhantomData,
        }
    }

    /// Sends the first job this long after the start. Refuses a delay that is negative or not finite.
    pub fn first_after(self, delay: T) -> Result<Self, ParameterError> {
        Fixed::new(delay).map(|_| Self { first_after: Some(delay), ..self })
    }

    /// Numbers the jobs from `id`, to tell them from those of another generator.
    #[must_use]
    pub fn first_id(self, id: u64) -> Self {
        Self { first_id: id, ..self }
    }

    /// Stops after this many jobs.
    #[must_use]
    pub fn limit(self, jobs: u64) -> Self {
        Self { limit: Some(jobs), ..self }
    }

    /// The number of jobs sent.
    pub fn sent(&self) -> u64 {
        self.sent
    }

    fn next_id(&self) -> u64 {
        self.first_id.wrapping_add(self.sent)
    }

    #[inline]
    fn plan(&mut self) {
        self.advance = match self.first_after {
            _ if self.limit.is_some_and(|limit| self.sent >= limit) => T::INFINITY,
            Some(delay) if self.sent == 0 => delay,
            _ => self.stream.draw(&self.intervals, &self.next_id()),
        };
    }
}

impl<M: Message + From<Job<T>>, D: Durations<u64, T>, T: Time> Atomic for Generator<M, D, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        self.stream = Lookahead::new(Stream::new(setup));
        self.plan();
    }

    fn time_advance(&self) -> T {
        self.advance
    }

    #[inline]
    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        out.job.push(Job::new(self.next_id(), cx.now()).into());
    }

    #[inline]
    fn internal(&mut self, _: &mut Context<T>) {
        self.sent += 1;
        self.plan();
    }
}

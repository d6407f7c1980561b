//! Periodic and random arrivals.

use core::any::Any;
use core::fmt;
use core::marker::PhantomData;

use devs_runtime::prelude::*;

use super::Job;
use super::ticker::Ticker;
use crate::ParameterError;
use crate::random::{Durations, Exponential, Fixed, Lookahead};

/// Sends jobs, numbered from 0, at intervals. The first comes after one interval.
///
/// Its [`Durations`] are given the number of the job that the interval leads to. With [`Fixed`]
/// intervals, job k comes at the start plus k periods, without drift.
#[atomic(outputs(job: M), time = T)]
#[derive(Clone)]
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
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    ticker: Option<Ticker>,
}

impl<M, D, T> fmt::Debug for Generator<M, D, T>
where
    M: Message + From<Job<T>>,
    D: Durations<u64, T> + fmt::Debug,
    T: Time,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Generator");
        fields
            .field("intervals", &self.intervals)
            .field("first_after", &self.first_after)
            .field("first_id", &self.first_id)
            .field("limit", &self.limit)
            .field("sent", &self.sent)
            .field("advance", &self.advance)
            .field("stream", &self.stream)
            .field("message", &self.message);
        if let Some(ticker) = &self.ticker {
            fields.field("ticker", ticker);
        }
        fields.finish()
    }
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
            ticker: None,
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

    /// The interval, if it is fixed and in `f64` time. Ticks add up exactly.
    #[inline]
    fn period(&self) -> Option<f64> {
        (&self.intervals as &dyn Any).downcast_ref::<Fixed<f64>>().map(|fixed| fixed.duration())
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.limit.is_some_and(|limit| self.sent >= limit)
    }

    #[inline]
    fn plan(&mut self) {
        self.advance = match self.first_after {
            _ if self.is_spent() => T::INFINITY,
            Some(delay) if self.sent == 0 => delay,
            _ => self.stream.draw(&self.intervals, &self.next_id()),
        };
    }
}

impl<M: Message + From<Job<T>>, D: Durations<u64, T>, T: Time> Atomic for Generator<M, D, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        if let Some(period) = self.period() {
            let now = setup.now().to_f64();
            self.ticker = match self.first_after {
                // A ticker whose origin is wrong takes its first event as the origin.
                _ if self.stream.has_started() => self.ticker.or(Ticker::new(0.0, 0, period)),
                Some(delay) => Ticker::new(now + delay.to_f64(), 0, period),
                None => Ticker::new(now, 1, period),
            };
        }
        if self.sent == 0 {
            // The first interval is drawn again, so that it follows the present parameters.
            self.stream = Lookahead::default();
        }
        let is_drawn = self.stream.start(setup) && self.advance < T::INFINITY;
        let is_fixed = (&self.intervals as &dyn Any).is::<Fixed<T>>();
        if !is_drawn || is_fixed || self.is_spent() {
            self.plan();
        }
    }

    fn time_advance(&self) -> T {
        self.advance
    }

    #[inline]
    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        out.job.push(Job::new(self.next_id(), cx.now()).into());
    }

    #[inline]
    fn internal(&mut self, cx: &mut Context<T>) {
        self.sent += 1;
        self.plan();
        if let Some(period) = self.period()
            && !self.is_spent()
            && let Some(ticker) = &mut self.ticker
        {
            cx.wake_at(T::from_f64(ticker.next(cx.now().to_f64(), period)));
        }
    }
}

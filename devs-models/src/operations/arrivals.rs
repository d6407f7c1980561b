//! Poisson arrivals at a rate that varies.

use alloc::format;
use alloc::string::String;
use core::marker::PhantomData;

use devs_runtime::prelude::*;

use super::schedule::sum;
use super::{Rate, RateFunction, Schedule};
use crate::ParameterError;
use crate::check::not_negative;
use crate::discrete::Job;
use crate::random::{Exponential, PartStream};

/// Sends jobs, numbered from 0, as a Poisson process whose rate varies with time.
///
/// It draws candidates at the rate's bound, and keeps each with the chance rate / bound. A candidate
/// that is dropped, and the end of a bound, are events without output.
#[atomic(outputs(job: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Arrivals<M: Message + From<Job<T>>, R: Rate<T> = Schedule<f64>, T: Time = f64> {
    rate: R,
    first_id: u64,
    limit: Option<u64>,
    sent: u64,
    /// When the next event was planned.
    now: T,
    next: T,
    /// Whether the next event sends a job.
    sends: bool,
    stream: PartStream,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn() -> M>,
}

impl<M: Message + From<Job<T>>, T: Time> Arrivals<M, Schedule<f64, T>, T> {
    /// At the rates of a schedule. Refuses a rate that is negative or not finite.
    pub fn scheduled(rates: Schedule<f64, T>) -> Result<Self, ParameterError> {
        rates.values().try_for_each(|rate| not_negative("rate", rate).map(drop))?;
        Ok(Self::new(rates))
    }
}

impl<M: Message + From<Job<T>>, T: Time> Arrivals<M, RateFunction<T>, T> {
    /// At the rate that a function of time gives. A rate outside 0 to `max` fails the run.
    /// Refuses a `max` that is not positive and finite.
    pub fn thinned(max: f64, rate: fn(T) -> f64) -> Result<Self, ParameterError> {
        RateFunction::new(max, rate).map(Self::new)
    }
}

impl<M: Message + From<Job<T>>, R: Rate<T>, T: Time> Arrivals<M, R, T> {
    /// At a rate of your own.
    pub fn new(rate: R) -> Self {
        let (first_id, limit, sent, sends, stream, message) = Default::default();
        Self {
            rate,
            first_id,
            limit,
            sent,
            now: T::ZERO,
            next: T::INFINITY,
            sends,
            stream,
            message,
        }
    }

    /// Gives the first job this number, in place of 0.
    #[must_use]
    pub fn first_id(mut self, id: u64) -> Self {
        self.first_id = id;
        self
    }

    /// Sends no more than this many jobs.
    #[must_use]
    pub fn limit(mut self, jobs: u64) -> Self {
        self.limit = Some(jobs);
        self
    }

    /// How many jobs it has sent.
    pub fn sent(&self) -> u64 {
        self.sent
    }

    fn is_spent(&self) -> bool {
        self.limit.is_some_and(|limit| limit <= self.sent)
    }

    /// The process has no memory, so it may be planned afresh at any time.
    fn plan(&mut self, now: T) -> Result<(), String> {
        (self.now, self.next, self.sends) = (now, T::INFINITY, false);
        if self.is_spent() {
            return Ok(());
        }
        let (bound, until) = self.rate.bound(now);
        self.next = until;
        if bound == 0.0 {
            return Ok(());
        }
        let gaps = Exponential::with_rate(bound).map_err(|error| format!("{error}, or 0"))?;
        let candidate = sum(now, T::from_f64(self.stream.stream.draw(&gaps)));
        if candidate < until {
            let rate = self.rate.rate(candidate);
            if !(0.0..=bound).contains(&rate) {
                return Err(format!(
                    "the rate at {candidate} is {rate}, but must be from 0 to its bound of {bound}"
                ));
            }
            self.next = candidate;
            self.sends = rate == bound || self.stream.stream.uniform() * bound < rate;
        }
        Ok(())
    }
}

impl<M: Message + From<Job<T>>, R: Rate<T>, T: Time> Atomic for Arrivals<M, R, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        let now = setup.now();
        let goes_on = self.stream.start(setup) && self.now <= now && now <= self.next;
        // A new limit may have ended the arrivals, or let them go on.
        let may_send = !self.is_spent() && self.rate.bound(now) != (0.0, T::INFINITY);
        let is_planned = goes_on && may_send == (self.next < T::INFINITY);
        if !is_planned && let Err(problem) = self.plan(now) {
            return setup.fail(problem);
        }
        setup.wake_at(self.next);
    }

    fn time_advance(&self) -> T {
        self.next - self.now
    }

    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        if self.sends {
            out.job.push(Job::new(self.first_id.wrapping_add(self.sent), cx.now()).into());
        }
    }

    fn internal(&mut self, cx: &mut Context<T>) {
        self.sent += u64::from(self.sends);
        match self.plan(cx.now()) {
            Ok(()) => cx.wake_at(self.next),
            Err(problem) => cx.fail(problem),
        }
    }
}

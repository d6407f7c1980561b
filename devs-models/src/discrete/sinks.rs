//! Where jobs end.

use alloc::vec::Vec;
use core::marker::PhantomData;

use devs_runtime::prelude::*;

use super::Job;
use super::measure::WarmUp;
use crate::ParameterError;
use crate::statistics::{Histogram, Quantiles, Tally};

/// Counts jobs.
#[atomic(inputs(job: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Counter<M: Message, T: Time = f64> {
    count: u64,
    warm_up: WarmUp<T>,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn(M)>,
}

impl<M: Message, T: Time> Counter<M, T> {
    /// A count of zero.
    pub fn new() -> Self {
        Self { count: 0, warm_up: WarmUp::default(), message: PhantomData }
    }

    /// Counts nothing before this time, which must be finite.
    pub fn warm_up(self, until: T) -> Result<Self, ParameterError> {
        Ok(Self { warm_up: WarmUp::until(until)?, ..self })
    }

    /// The number of jobs.
    pub fn count(&self) -> u64 {
        self.count
    }
}

impl<M: Message, T: Time> Default for Counter<M, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Message, T: Time> Atomic for Counter<M, T> {
    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        if self.warm_up.is_over(cx.now()) {
            self.count += input.job.len() as u64;
        }
    }
}

/// Keeps every job, with its time of arrival. Its memory grows with the run.
#[atomic(inputs(job: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Collector<M: Message, T: Time = f64> {
    jobs: Vec<(T, M)>,
}

impl<M: Message, T: Time> Collector<M, T> {
    /// An empty collector.
    pub fn new() -> Self {
        Self { jobs: Vec::new() }
    }

    /// The jobs, in order of arrival.
    pub fn jobs(&self) -> &[(T, M)] {
        &self.jobs
    }
}

impl<M: Message, T: Time> Default for Collector<M, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Message, T: Time> Atomic for Collector<M, T> {
    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        self.jobs.extend(input.job.iter().map(|job| (cx.now(), job.clone())));
    }
}

/// Measures each job's time in the system, from its creation to its arrival here.
#[atomic(inputs(job: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sink<M: Message + AsRef<Job<T>>, T: Time = f64> {
    times: Tally,
    quantiles: Option<Quantiles>,
    histogram: Option<Histogram>,
    warm_up: WarmUp<T>,
    #[cfg_attr(feature = "serde", serde(skip))]
    message: PhantomData<fn(M)>,
}

impl<M: Message + AsRef<Job<T>>, T: Time> Sink<M, T> {
    /// A sink that keeps a tally.
    pub fn new() -> Self {
        let (times, quantiles, histogram, warm_up, message) = Default::default();
        Self { times, quantiles, histogram, warm_up, message }
    }

    /// Ignores the jobs that reach it before this time, which must be finite.
    pub fn warm_up(self, until: T) -> Result<Self, ParameterError> {
        Ok(Self { warm_up: WarmUp::until(until)?, ..self })
    }

    /// Keeps quantiles too.
    #[must_use]
    pub fn with_quantiles(self) -> Self {
        Self { quantiles: Some(Quantiles::new()), ..self }
    }

    /// Fills this histogram too.
    #[must_use]
    pub fn with_histogram(self, histogram: Histogram) -> Self {
        Self { histogram: Some(histogram), ..self }
    }

    /// The times in the system.
    pub fn times(&self) -> &Tally {
        &self.times
    }

    /// Their quantiles, if it keeps them.
    pub fn quantiles(&self) -> Option<&Quantiles> {
        self.quantiles.as_ref()
    }

    /// Their histogram, if it has one.
    pub fn histogram(&self) -> Option<&Histogram> {
        self.histogram.as_ref()
    }
}

impl<M: Message + AsRef<Job<T>>, T: Time> Default for Sink<M, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Message + AsRef<Job<T>>, T: Time> Atomic for Sink<M, T> {
    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        if !self.warm_up.is_over(cx.now()) {
            return;
        }
        for job in &input.job {
            let time = (cx.now() - job.as_ref().created).to_f64();
            self.times.record(time);
            if let Some(quantiles) = &mut self.quantiles {
                quantiles.record(time);
            }
            if let Some(histogram) = &mut self.histogram {
                histogram.record(time);
            }
        }
    }
}

//! Sending each job one way.

use alloc::vec::Vec;
use core::marker::PhantomData;

use devs_runtime::prelude::*;

use super::{at_least_one, at_once_if};
use crate::ParameterError;
use crate::random::{PartStream, Stream};

/// A rule that picks a lane. Implement it for a rule of your own that can be saved to a file.
pub trait Route<M>: 'static {
    /// The lane for this job.
    fn lane(&mut self, job: &M, stream: &mut Stream) -> usize;
}

/// Each lane in turn, from lane 0.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RoundRobin {
    lanes: usize,
    next: usize,
}

impl RoundRobin {
    /// Refuses zero lanes.
    pub fn new(lanes: usize) -> Result<Self, ParameterError> {
        Ok(Self { lanes: at_least_one("lanes", lanes)?, next: 0 })
    }
}

impl<M> Route<M> for RoundRobin {
    #[inline]
    fn lane(&mut self, _: &M, _: &mut Stream) -> usize {
        let lane = if self.next < self.lanes { self.next } else { 0 };
        self.next = lane + 1;
        lane
    }
}

/// A lane at random, with a chance in proportion to its weight.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Weighted {
    /// For each lane, the chance of it or an earlier one.
    cumulative: Vec<f64>,
}

impl Weighted {
    /// Refuses a negative weight, and a sum that is not positive and finite.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Result<Self, ParameterError> {
        let (mut cumulative, mut sum) = (Vec::new(), 0.0);
        for (lane, weight) in weights.into_iter().enumerate() {
            if !(0.0..f64::INFINITY).contains(&weight) {
                let value = format_args!("{weight} for lane {lane}");
                return Err(ParameterError::new("weight", value, "finite and not negative"));
            }
            sum += weight;
            cumulative.push(sum);
        }
        if sum == 0.0 || sum.is_infinite() {
            let value = format_args!("{sum} in all");
            return Err(ParameterError::new("weight", value, "positive and finite"));
        }
        cumulative.iter_mut().for_each(|chance| *chance /= sum);
        Ok(Self { cumulative })
    }
}

impl<M> Route<M> for Weighted {
    #[inline]
    fn lane(&mut self, _: &M, stream: &mut Stream) -> usize {
        let drawn = stream.uniform();
        self.cumulative.partition_point(|&chance| chance <= drawn)
    }
}

/// The lane that a function of the job gives. It cannot be saved to a file.
#[derive(Clone, Copy, Debug)]
pub struct ByFunction<M>(pub fn(&M) -> usize);

impl<M: 'static> Route<M> for ByFunction<M> {
    #[inline]
    fn lane(&mut self, job: &M, _: &mut Stream) -> usize {
        self.0(job)
    }
}

/// Sends each job at once on the one lane that its rule picks.
#[atomic(inputs(job: M), outputs(lane[]: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Router<M: Message, R: Route<M> = RoundRobin, T: Time = f64> {
    rule: R,
    stream: PartStream,
    leaving: Vec<(usize, M)>,
    #[cfg_attr(feature = "serde", serde(skip))]
    time: PhantomData<T>,
}

impl<M: Message, R: Route<M>, T: Time> Router<M, R, T> {
    /// A router with this rule.
    pub fn new(rule: R) -> Self {
        Self { rule, stream: PartStream::default(), leaving: Vec::new(), time: PhantomData }
    }

    /// Its rule.
    pub fn rule(&self) -> &R {
        &self.rule
    }
}

impl<M: Message, R: Route<M>, T: Time> Atomic for Router<M, R, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        self.stream.start(setup);
    }

    fn time_advance(&self) -> T {
        at_once_if(!self.leaving.is_empty())
    }

    #[inline]
    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.lane.extend(self.leaving.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context<T>) {
        self.leaving.clear();
    }

    #[inline]
    fn external(&mut self, _: &mut Context<T>, input: &Self::Input) {
        for job in &input.job {
            self.leaving.push((self.rule.lane(job, &mut self.stream.stream), job.clone()));
        }
    }
}

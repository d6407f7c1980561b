//! Splits and joins. None takes any time.

use alloc::vec::Vec;
use core::marker::PhantomData;

use devs_runtime::prelude::*;

use crate::ParameterError;
use crate::discrete::{Job, Router, Weighted, at_least_one, at_once_if};
use crate::sequence::Sequence;

/// Sends each job down one lane.
pub type ExclusiveSplit<M, R = Weighted, T = f64> = Router<M, R, T>;

/// Passes on each job, whichever branch it comes from.
#[atomic(inputs(job: M), outputs(done: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ExclusiveJoin<M: Message, T: Time = f64> {
    leaving: Vec<M>,
    #[cfg_attr(feature = "serde", serde(skip))]
    time: PhantomData<T>,
}

impl<M: Message, T: Time> ExclusiveJoin<M, T> {
    /// A join for any number of branches.
    pub fn new() -> Self {
        Self { leaving: Vec::new(), time: PhantomData }
    }
}

impl<M: Message, T: Time> Default for ExclusiveJoin<M, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Message, T: Time> Atomic for ExclusiveJoin<M, T> {
    fn time_advance(&self) -> T {
        at_once_if(!self.leaving.is_empty())
    }

    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.done.extend(self.leaving.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context<T>) {
        self.leaving.clear();
    }

    fn external(&mut self, _: &mut Context<T>, input: &Self::Input) {
        self.leaving.extend_from_slice(&input.job);
    }
}

/// Sends a copy of each job down every lane.
#[atomic(inputs(job: M), outputs(lane[]: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ParallelSplit<M: Message, T: Time = f64> {
    #[domain(1..=devs_runtime::limits::LEAVES)]
    lanes: usize,
    leaving: Vec<M>,
    #[cfg_attr(feature = "serde", serde(skip))]
    time: PhantomData<T>,
}

impl<M: Message, T: Time> ParallelSplit<M, T> {
    /// Refuses zero lanes.
    pub fn new(lanes: usize) -> Result<Self, ParameterError> {
        Ok(Self { lanes: at_least_one("lanes", lanes)?, leaving: Vec::new(), time: PhantomData })
    }
}

impl<M: Message, T: Time> Atomic for ParallelSplit<M, T> {
    fn time_advance(&self) -> T {
        at_once_if(!self.leaving.is_empty())
    }

    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        for job in &self.leaving {
            out.lane.extend((0..self.lanes).map(|lane| (lane, job.clone())));
        }
    }

    fn internal(&mut self, _: &mut Context<T>) {
        self.leaving.clear();
    }

    fn external(&mut self, _: &mut Context<T>, input: &Self::Input) {
        self.leaving.extend_from_slice(&input.job);
    }
}

/// Waits until a job with one number has come on every lane, and sends on the copy from lane 0.
///
/// Jobs may overtake each other in the branches. A lane that it does not have fails the run.
#[atomic(inputs(lane[]: M), outputs(done: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ParallelJoin<M: Message + AsRef<Job<T>>, T: Time = f64> {
    #[domain(1..)]
    lanes: usize,
    /// Each with its lane, in order of number and then of lane.
    waiting: Sequence<(usize, M)>,
    leaving: Vec<M>,
    #[cfg_attr(feature = "serde", serde(skip))]
    time: PhantomData<T>,
}

impl<M: Message + AsRef<Job<T>>, T: Time> ParallelJoin<M, T> {
    /// Refuses zero lanes.
    pub fn new(lanes: usize) -> Result<Self, ParameterError> {
        let (waiting, leaving, time) = Default::default();
        Ok(Self { lanes: at_least_one("lanes", lanes)?, waiting, leaving, time })
    }

    /// The copies that wait for others, each with its lane.
    pub fn waiting(&self) -> impl ExactSizeIterator<Item = (usize, &M)> {
        self.waiting.iter().map(|(lane, job)| (*lane, job))
    }

    /// The number and the lane of the copy at this index.
    fn key_at(&self, index: usize) -> Option<(u64, usize)> {
        self.waiting.get(index).map(Self::key)
    }

    fn key((lane, job): &(usize, M)) -> (u64, usize) {
        (job.as_ref().id, *lane)
    }

    /// Where the oldest copy with this key is, if there is one. It is not before `from`, and is
    /// right there unless a number has come twice on one lane.
    fn oldest(&self, key: (u64, usize), from: usize) -> Option<usize> {
        if self.key_at(from) == Some(key) {
            return Some(from);
        }
        let index = self.waiting.partition_point(|copy| Self::key(copy) < key);
        (self.key_at(index) == Some(key)).then_some(index)
    }

    /// Whether every lane has a copy with this number. The copies start at the index `first`.
    fn is_complete(&self, id: u64, first: usize) -> bool {
        let next = |from, lane| Some(self.oldest((id, lane), from)? + 1);
        self.key_at(first.saturating_add(self.lanes - 1)).is_some_and(|(other, _)| other == id)
            && (0..self.lanes).try_fold(first, next).is_some()
    }

    fn arrive(&mut self, lane: usize, job: M) {
        let id = job.as_ref().id;
        self.waiting.insert_from_back((lane, job), |copy, _| Self::key(copy) <= (id, lane));
        let mut from = self.waiting.partition_point(|(_, job)| job.as_ref().id < id);
        if self.is_complete(id, from) {
            for lane in 0..self.lanes {
                let Some(index) = self.oldest((id, lane), from) else { break };
                let copy = self.waiting.remove(index);
                self.leaving.extend(copy.filter(|_| lane == 0).map(|(_, job)| job));
                from = index;
            }
        }
    }
}

impl<M: Message + AsRef<Job<T>>, T: Time> Atomic for ParallelJoin<M, T> {
    fn time_advance(&self) -> T {
        at_once_if(!self.leaving.is_empty())
    }

    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.done.extend(self.leaving.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context<T>) {
        self.leaving.clear();
    }

    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        for (lane, job) in input.lane.iter() {
            if lane < self.lanes {
                self.arrive(lane, job.clone());
            } else {
                cx.fail(format_args!("a job came on lane {lane}, but it has {} lanes", self.lanes));
            }
        }
    }
}

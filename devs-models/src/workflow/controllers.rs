//! Splits and joins. None takes any time.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::marker::PhantomData;

use devs_runtime::prelude::*;

use crate::ParameterError;
use crate::discrete::{Job, Router, Weighted, at_least_one, at_once_if};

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
    waiting: VecDeque<(usize, M)>,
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

    /// Where the oldest copy with this number and lane is, or where it would go.
    fn place(&self, id: u64, lane: usize) -> usize {
        self.waiting.partition_point(|(from, job)| (job.as_ref().id, *from) < (id, lane))
    }

    fn arrive(&mut self, lane: usize, job: M) {
        let id = job.as_ref().id;
        self.waiting.insert(self.place(id, lane + 1), (lane, job));
        if self.place(id, self.lanes) - self.place(id, 0) >= self.lanes
            && (0..self.lanes).all(|lane| self.place(id, lane) < self.place(id, lane + 1))
        {
            for lane in (0..self.lanes).rev() {
                let copy = self.waiting.remove(self.place(id, lane));
                self.leaving.extend(copy.filter(|_| lane == 0).map(|(_, job)| job));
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

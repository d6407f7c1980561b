//! Routing by the number of jobs on each lane.

use alloc::vec;
use alloc::vec::Vec;
use core::marker::PhantomData;

use devs_runtime::prelude::*;

use crate::ParameterError;
use crate::discrete::{at_least_one, at_once_if};
use crate::sequence::Sequence;

/// Sends each job at once down the lane with the fewest jobs, waiting or in service. Of equal lanes
/// it takes the lowest.
///
/// It counts the jobs that it sends, so jobs that come together are spread out. Tell it on `left`
/// how many jobs have left a lane, and on `joined` of any that reach a lane by another way. Both
/// count before the jobs of the same round.
#[atomic(inputs(job: M, left[]: usize, joined[]: usize), outputs(lane[]: M), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ShortestQueue<M: Message, T: Time = f64> {
    jobs: Vec<usize>,
    /// Each lane's jobs and its number, in order.
    ranking: Sequence<(usize, usize)>,
    leaving: Vec<(usize, M)>,
    #[cfg_attr(feature = "serde", serde(skip))]
    time: PhantomData<T>,
}

impl<M: Message, T: Time> ShortestQueue<M, T> {
    /// For this many lanes, all empty. Refuses zero lanes.
    pub fn new(lanes: usize) -> Result<Self, ParameterError> {
        let mut ranking = Sequence::default();
        (0..at_least_one("lanes", lanes)?).for_each(|lane| ranking.push_back((0, lane)));
        Ok(Self { jobs: vec![0; lanes], ranking, leaving: Vec::new(), time: PhantomData })
    }

    /// The number of jobs on each lane.
    pub fn jobs(&self) -> &[usize] {
        &self.jobs
    }

    /// Gives `None`, and changes nothing, if there is no such lane or `change` gives `None`.
    fn recount(&mut self, lane: usize, change: impl Fn(usize) -> Option<usize>) -> Option<()> {
        let jobs = self.jobs.get_mut(lane)?;
        let old = (*jobs, lane);
        *jobs = change(*jobs)?;
        self.ranking.remove(self.ranking.partition_point(|other| *other < old));
        self.ranking.insert((*jobs, lane), |other, new| other < new);
        Some(())
    }
}

impl<M: Message, T: Time> Atomic for ShortestQueue<M, T> {
    fn time_advance(&self) -> T {
        at_once_if(!self.leaving.is_empty())
    }

    fn output(&self, _: &Context<T>, out: &mut Self::Output) {
        out.lane.extend(self.leaving.iter().cloned());
    }

    fn internal(&mut self, _: &mut Context<T>) {
        self.leaving.clear();
    }

    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        for (lane, &count) in input.joined.iter() {
            if self.recount(lane, |jobs| Some(jobs.saturating_add(count))).is_none() {
                let lanes = self.jobs.len();
                return cx.fail(format_args!("jobs joined lane {lane}, but it has {lanes} lanes"));
            }
        }
        for (lane, &count) in input.left.iter() {
            if self.recount(lane, |jobs| jobs.checked_sub(count)).is_none() {
                return cx.fail(format_args!(
                    "more jobs left lane {lane} than it had: \
                     check the number of lanes, and report jobs from elsewhere on `joined`"
                ));
            }
        }
        for job in &input.job {
            let lane = self.ranking.front().map_or(0, |&(_, lane)| lane);
            self.recount(lane, |jobs| jobs.checked_add(1));
            self.leaving.push((lane, job.clone()));
        }
    }
}

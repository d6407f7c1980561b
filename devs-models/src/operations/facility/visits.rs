//! Jobs that can be taken out by rank or by time.

use crate::discrete::Discipline;
use crate::sequence::Sequence;
use devs_runtime::Time;

/// A job in a facility.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Visit<M, T> {
    pub(super) job: M,
    /// Its place in the order of arrival.
    pub(super) number: u64,
    pub(super) arrived: T,
    /// When its patience or its service ends.
    pub(super) ends: T,
    /// Its whole duration and what was left at the last interruption, once it has been in service.
    pub(super) work: Option<(T, T)>,
}

impl<M, T: Time> Visit<M, T> {
    /// A discipline only compares a newcomer with an earlier job. With the order of arrival, that
    /// ranks any two, so a job can be found again, and goes back to its old place.
    pub(super) fn is_ahead_of(&self, other: &Self, discipline: &impl Discipline<M>) -> bool {
        if self.number < other.number {
            !discipline.overtakes(&other.job, &self.job)
        } else {
            self.number > other.number && discipline.overtakes(&self.job, &other.job)
        }
    }

    /// Whether it may take the server of `other`.
    pub(super) fn preempts(&self, other: &Self, discipline: &impl Discipline<M>) -> bool {
        self.is_ahead_of(other, discipline) && discipline.overtakes(&self.job, &other.job)
    }

    fn ends_before(&self, other: &Self) -> bool {
        (self.ends, self.number) < (other.ends, other.number)
    }
}

/// The jobs that wait, or those in service. Each call must be given the same discipline.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Visits<M, T> {
    pub(super) by_rank: Sequence<Visit<M, T>>,
    /// Copies of those that end at a finite time.
    pub(super) by_end: Sequence<Visit<M, T>>,
}

impl<M: Clone, T: Time> Visits<M, T> {
    pub(super) fn new() -> Self {
        Self { by_rank: Sequence::default(), by_end: Sequence::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.by_rank.len()
    }

    pub(super) fn first_end(&self) -> T {
        self.by_end.front().map_or(T::INFINITY, |visit| visit.ends)
    }

    /// The number of jobs ahead of this one.
    pub(super) fn rank(&self, visit: &Visit<M, T>, discipline: &impl Discipline<M>) -> usize {
        self.by_rank.partition_point(|other| other.is_ahead_of(visit, discipline))
    }

    pub(super) fn insert(&mut self, visit: Visit<M, T>, discipline: &impl Discipline<M>) {
        if visit.ends < T::INFINITY {
            self.by_end.insert_from_back(visit.clone(), Visit::ends_before);
        }
        self.by_rank.insert_from_back(visit, |other, new| other.is_ahead_of(new, discipline));
    }

    pub(super) fn remove(&mut self, rank: usize) -> Option<Visit<M, T>> {
        let visit = self.by_rank.remove(rank)?;
        if visit.ends < T::INFINITY {
            self.by_end.remove(self.by_end.partition_point(|other| other.ends_before(&visit)));
        }
        Some(visit)
    }

    pub(super) fn pop_first_to_end(
        &mut self,
        discipline: &impl Discipline<M>,
    ) -> Option<Visit<M, T>> {
        let visit = self.by_end.pop_front()?;
        let is_it = |other: &Visit<M, T>| other.number == visit.number;
        // An order that contradicts itself, as keys of NaN do, misleads the search.
        let rank = Some(self.rank(&visit, discipline))
            .filter(|&rank| self.by_rank.get(rank).is_some_and(is_it))
            .or_else(|| self.by_rank.iter().position(is_it));
        rank.and_then(|rank| self.by_rank.remove(rank))
    }
}

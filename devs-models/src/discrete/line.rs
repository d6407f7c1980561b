//! Jobs that wait.

use alloc::vec::Vec;
use core::any::TypeId;

use devs_runtime::{Setup, Time};

use super::measure::WarmUp;
use super::{Discipline, Fifo};
use crate::restart;
use crate::sequence::Sequence;
use crate::statistics::{Level, Tally};

/// The waiting room of a queue, a station or a task.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Line<M, Q, T> {
    pub(crate) discipline: Q,
    pub(crate) capacity: Option<usize>,
    pub(crate) warm_up: WarmUp<T>,
    /// In order of service, each with its time of arrival.
    waiting: Sequence<(T, M)>,
    /// Refused, and not yet sent on.
    pub(crate) overflow: Vec<M>,
    pub(crate) overflowed: u64,
    pub(crate) length: Level<T>,
    pub(crate) waits: Tally,
}

impl<M, Q: Discipline<M>, T: Time> Line<M, Q, T> {
    pub(crate) fn new(discipline: Q) -> Self {
        Self {
            discipline,
            capacity: None,
            warm_up: WarmUp::default(),
            waiting: Sequence::default(),
            overflow: Vec::new(),
            overflowed: 0,
            length: Level::new(T::ZERO, 0.0),
            waits: Tally::new(),
        }
    }

    pub(crate) fn start(&mut self, setup: &Setup<'_, T>, again: bool) {
        if let Some(latest) = self.arrivals().reduce(|a, b| if a < b { b } else { a }) {
            restart::not_before(setup, latest);
        }
        self.warm_up.begin(setup.now(), &mut self.length, again);
    }

    fn arrivals(&self) -> impl Iterator<Item = T> {
        self.waiting.iter().map(|(arrived, _)| *arrived)
    }

    /// Takes a job in or refuses it. `leaving` jobs are about to go, and need no room.
    #[inline]
    pub(crate) fn join(&mut self, now: T, job: M, leaving: usize) {
        if self.capacity.is_some_and(|room| self.waiting.len() >= room.saturating_add(leaving)) {
            self.overflowed += u64::from(self.warm_up.is_over(now));
            self.overflow.push(job);
        } else {
            // The compiler does not remove a search whose answer is always the end.
            if TypeId::of::<Q>() == TypeId::of::<Fifo>() {
                self.waiting.push_back((now, job));
            } else {
                self.waiting.insert((now, job), |(_, other), (_, job)| {
                    !self.discipline.overtakes(job, other)
                });
            }
            self.length.set_length(now, self.waiting.len());
        }
    }

    #[inline]
    pub(crate) fn leave(&mut self, now: T) -> Option<M> {
        let (arrived, job) = self.waiting.pop_front()?;
        self.end_wait(arrived, now);
        Some(job)
    }

    /// Measures a job that leaves. Called alone, it stands for one that joins and leaves at once.
    #[inline]
    pub(crate) fn end_wait(&mut self, arrived: T, now: T) {
        self.length.set_length(now, self.waiting.len());
        if self.warm_up.is_over(now) {
            self.waits.record((now - arrived).to_f64());
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(crate) fn jobs(&self) -> impl ExactSizeIterator<Item = &M> {
        self.waiting.iter().map(|(_, job)| job)
    }
}

/// The methods of a part that has a [`Line`] in its field `line`.
macro_rules! waiting_statistics {
    () => {
        /// The jobs that wait, in order of service.
        pub fn waiting(&self) -> impl ExactSizeIterator<Item = &M> {
            self.line.jobs()
        }

        /// The number of jobs that wait, over time.
        pub fn length(&self) -> &$crate::statistics::Level<T> {
            &self.line.length
        }

        /// How long each job waited, recorded as its wait ends.
        pub fn waits(&self) -> &$crate::statistics::Tally {
            &self.line.waits
        }
    };
}
pub(crate) use waiting_statistics;

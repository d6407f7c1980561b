//! Work that can be interrupted.

use alloc::vec::Vec;
use core::mem;

use devs_runtime::Time;

use super::duration::{BadDuration, end_of};
use super::visits::{Visit, Visits};
use crate::discrete::Discipline;
use crate::random::{Durations, Lookahead};

/// What becomes of work that is interrupted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Interruption {
    /// It goes on where it stopped.
    Resume,
    /// It begins again, with the same duration.
    Restart,
    /// It begins again, with a duration that is drawn anew.
    Redraw,
}

/// The jobs in service. Their ends are on a clock that stands still during a breakdown, so that
/// stopping and resuming them all takes constant time.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Service<M, D, T> {
    durations: D,
    pub(super) stream: Lookahead,
    pub(super) visits: Visits<M, T>,
    /// How far that clock is behind the simulation's.
    lag: T,
    pub(super) stopped_at: Option<T>,
    /// Empty, and kept for its memory.
    restarting: Vec<Visit<M, T>>,
}

impl<M: Clone, D: Durations<M, T>, T: Time> Service<M, D, T> {
    pub(super) fn new(durations: D) -> Self {
        let (stream, stopped_at, restarting) = Default::default();
        Self { durations, stream, visits: Visits::new(), lag: T::ZERO, stopped_at, restarting }
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stopped_at.is_some()
    }

    /// The number of jobs that are being worked on.
    pub(super) fn busy(&self) -> usize {
        if self.is_stopped() { 0 } else { self.visits.len() }
    }

    pub(super) fn next(&self) -> T {
        if self.is_stopped() { T::INFINITY } else { self.visits.first_end() + self.lag }
    }

    pub(super) fn done(&self, now: T) -> impl Iterator<Item = &M> {
        let is_done =
            move |visit: &&Visit<M, T>| !self.is_stopped() && visit.ends + self.lag <= now;
        self.visits.by_end.iter().take_while(is_done).map(|visit| &visit.job)
    }

    /// Serves a job. If it has been interrupted, `interruption` says for how long.
    pub(super) fn begin(
        &mut self,
        now: T,
        mut visit: Visit<M, T>,
        interruption: Interruption,
        discipline: &impl Discipline<M>,
    ) -> Result<(), BadDuration<T>> {
        let (whole, left) = match (visit.work, interruption) {
            (Some(work), Interruption::Resume) => work,
            (Some((whole, _)), Interruption::Restart) => (whole, whole),
            (None, _) | (_, Interruption::Redraw) => {
                let whole = self.stream.draw(&self.durations, &visit.job);
                (whole, whole)
            }
        };
        if self.visits.len() == 0 {
            // Without a lag, `f64` times are not rounded twice.
            self.lag = T::ZERO;
        }
        visit.ends = end_of("duration", now, left)? - self.lag;
        visit.work = Some((whole, left));
        self.visits.insert(visit, discipline);
        Ok(())
    }

    /// The job that has this many behind it.
    pub(super) fn nth_last(&self, behind: usize) -> Option<&Visit<M, T>> {
        self.visits.by_rank.get(self.visits.len().checked_sub(behind + 1)?)
    }

    /// Takes out the job of the lowest rank, which then waits without a limit.
    pub(super) fn interrupt_last(&mut self, now: T) -> Option<Visit<M, T>> {
        let mut visit = self.visits.remove(self.visits.len().checked_sub(1)?)?;
        let end = mem::replace(&mut visit.ends, T::INFINITY) + self.lag;
        let left = if end > now { end - now } else { T::ZERO };
        visit.work = visit.work.map(|(whole, _)| (whole, left));
        Some(visit)
    }

    /// Ends a stop, if there is one.
    pub(super) fn go_on(
        &mut self,
        now: T,
        interruption: Interruption,
        discipline: &impl Discipline<M>,
    ) -> Result<(), BadDuration<T>> {
        let Some(stopped_at) = self.stopped_at.take() else { return Ok(()) };
        if interruption == Interruption::Resume {
            self.lag = self.lag + (now - stopped_at);
            return Ok(());
        }
        let mut visits = mem::take(&mut self.restarting);
        visits.extend(core::iter::from_fn(|| self.visits.remove(0)));
        visits.drain(..).try_for_each(|visit| self.begin(now, visit, interruption, discipline))?;
        self.restarting = visits;
        Ok(())
    }
}

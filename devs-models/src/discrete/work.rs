//! Jobs that are under way.

use devs_runtime::{Context, Setup, Time};

use super::measure::WarmUp;
use crate::random::{Durations, Lookahead};
use crate::restart;
use crate::sequence::Sequence;
use crate::statistics::Level;

/// The jobs in a delay, a server, a station or a task.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Work<M, D, T> {
    durations: D,
    stream: Lookahead,
    /// In order of completion, each with its time of completion.
    jobs: Sequence<(T, M)>,
    /// The time of the last transition.
    now: T,
    pub(crate) busy: Level<T>,
}

impl<M: Clone, D: Durations<M, T>, T: Time> Work<M, D, T> {
    pub(crate) fn new(durations: D) -> Self {
        let (stream, jobs) = Default::default();
        Self { durations, stream, jobs, now: T::ZERO, busy: Level::new(T::ZERO, 0.0) }
    }

    /// The first event is at once if `urgent`, and otherwise at the first completion.
    pub(crate) fn start(&mut self, setup: &Setup<'_, T>, warm_up: WarmUp<T>, urgent: bool) {
        let (now, again) = (setup.now(), self.has_started());
        warm_up.begin(now, &mut self.busy, again);
        self.stream.start(setup);
        if !self.jobs.is_empty() {
            restart::not_before(setup, self.now);
            restart::resume_at(setup, if urgent && self.next() >= now { now } else { self.next() });
        } else if !again {
            self.now = now;
        }
    }

    pub(crate) fn has_started(&self) -> bool {
        self.stream.has_started()
    }

    pub(crate) fn len(&self) -> usize {
        self.jobs.len()
    }

    #[inline]
    pub(crate) fn begin(&mut self, cx: &mut Context<T>, job: M) {
        let duration = self.stream.draw(&self.durations, &job);
        let due = cx.now() + duration;
        if duration >= T::ZERO && !due.to_f64().is_nan() {
            self.jobs.insert_from_back((due, job), |(time, _), _| *time <= due);
        } else {
            refuse(cx, duration);
        }
    }

    pub(crate) fn done(&self, now: T) -> impl Iterator<Item = M> {
        self.due(now).map(|(_, job)| job.clone())
    }

    pub(crate) fn count_done(&self, now: T) -> usize {
        self.due(now).count()
    }

    #[inline]
    pub(crate) fn remove_done(&mut self, now: T) {
        while self.jobs.front().is_some_and(|(due, _)| *due <= now) {
            self.jobs.pop_front();
        }
    }

    /// Ends a transition. The next is at once if `urgent`, and otherwise at the first completion.
    #[inline]
    pub(crate) fn schedule(&mut self, cx: &mut Context<T>, urgent: bool) {
        self.now = cx.now();
        self.busy.set_length(self.now, self.jobs.len());
        cx.wake_at(if urgent { self.now } else { self.next() });
    }

    #[inline]
    pub(crate) fn time_advance(&self, urgent: bool) -> T {
        if urgent { T::ZERO } else { self.next() - self.now }
    }

    fn due(&self, now: T) -> impl Iterator<Item = &(T, M)> {
        (0..).map_while(move |index| self.jobs.get(index).filter(|(due, _)| *due <= now))
    }

    #[inline]
    fn next(&self) -> T {
        self.jobs.front().map_or(T::INFINITY, |(due, _)| *due)
    }
}

#[cold]
fn refuse<T: Time>(cx: &mut Context<T>, duration: T) {
    cx.fail(format_args!("drew a duration of {duration}, which is negative or out of range"));
}

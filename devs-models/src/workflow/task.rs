//! Work that needs a resource.

use devs_runtime::prelude::*;

use crate::ParameterError;
use crate::discrete::line::{Line, waiting_statistics};
use crate::discrete::measure::WarmUp;
use crate::discrete::work::Work;
use crate::discrete::{Fifo, at_least_one};
use crate::random::{Durations, Fixed};
use crate::statistics::Level;

/// For each job, borrows units from a [`Pool`](super::Pool), works, and gives them back.
///
/// Jobs start in order of arrival, one for each grant, and as many run at once as the pool allows.
#[atomic(inputs(job: M, grant: usize), outputs(done: M, request: usize, release: usize), time = T)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Task<M: Message, D: Durations<M, T> = Fixed, T: Time = f64> {
    #[domain(1..)]
    units: usize,
    /// The jobs for which no request has gone out yet.
    unasked: usize,
    line: Line<M, Fifo, T>,
    work: Work<M, D, T>,
}

impl<M: Message, D: Durations<M, T>, T: Time> Task<M, D, T> {
    /// A task that needs this many units for each job. Refuses zero units.
    pub fn new(units: usize, durations: D) -> Result<Self, ParameterError> {
        let units = at_least_one("units", units)?;
        Ok(Self { units, unasked: 0, line: Line::new(Fifo), work: Work::new(durations) })
    }

    waiting_statistics!();

    /// Measures nothing before this time, which must be finite.
    pub fn warm_up(mut self, until: T) -> Result<Self, ParameterError> {
        self.line.warm_up = WarmUp::until(until)?;
        Ok(self)
    }

    /// The number of jobs under way, over time.
    pub fn busy(&self) -> &Level<T> {
        &self.work.busy
    }
}

impl<M: Message, D: Durations<M, T>, T: Time> Atomic for Task<M, D, T> {
    fn start(&mut self, setup: &Setup<'_, T>) {
        self.line.start(setup, self.work.has_started());
        self.work.start(setup, self.line.warm_up, self.unasked > 0);
    }

    fn time_advance(&self) -> T {
        self.work.time_advance(self.unasked > 0)
    }

    fn output(&self, cx: &Context<T>, out: &mut Self::Output) {
        out.request.extend(core::iter::repeat_n(self.units, self.unasked));
        for job in self.work.done(cx.now()) {
            out.done.push(job);
            out.release.push(self.units);
        }
    }

    fn internal(&mut self, cx: &mut Context<T>) {
        self.unasked = 0;
        self.work.remove_done(cx.now());
        self.work.schedule(cx, false);
    }

    fn external(&mut self, cx: &mut Context<T>, input: &Self::Input) {
        for &units in &input.grant {
            match self.line.leave(cx.now()) {
                Some(job) if units == self.units => self.work.begin(cx, job),
                _ => cx.fail("a grant came that it did not ask for: give each task its own lane"),
            }
        }
        self.unasked += input.job.len();
        input.job.iter().for_each(|job| self.line.join(cx.now(), job.clone(), 0));
        self.work.schedule(cx, self.unasked > 0);
    }
}

//! The cycle of failure and repair.

use devs_runtime::Time;

use super::duration::{BadDuration, end_of};
use crate::random::{Durations, Stream};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Breakdowns<B, T> {
    to_failure: B,
    to_repair: B,
    also_when_idle: bool,
    phase: Phase<T>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Phase<T> {
    /// The time to failure has yet to be drawn.
    New,
    /// It fails after this much more use.
    Unused(T),
    FailsAt(T),
    RepairedAt(T),
}

impl<B: Durations<(), T>, T: Time> Breakdowns<B, T> {
    pub(super) fn new(to_failure: B, to_repair: B, also_when_idle: bool) -> Self {
        Self { to_failure, to_repair, also_when_idle, phase: Phase::New }
    }

    pub(super) fn is_broken(&self) -> bool {
        matches!(self.phase, Phase::RepairedAt(_))
    }

    pub(super) fn next(&self) -> T {
        match self.phase {
            Phase::FailsAt(time) | Phase::RepairedAt(time) => time,
            Phase::New | Phase::Unused(_) => T::INFINITY,
        }
    }

    /// Forgets the pending failure or repair.
    pub(super) fn renew(&mut self) {
        self.phase = Phase::New;
    }

    /// Fails or is repaired, if that is due.
    pub(super) fn fire(&mut self, now: T, stream: &mut Stream) -> Result<(), BadDuration<T>> {
        if self.next() <= now {
            self.phase = if self.is_broken() {
                Phase::New
            } else {
                Phase::RepairedAt(end_of("time to repair", now, self.to_repair.draw(&(), stream))?)
            };
        }
        Ok(())
    }

    /// Runs or stops the time to failure, as the facility is `busy` from now on or not.
    pub(super) fn plan(
        &mut self,
        now: T,
        busy: bool,
        stream: &mut Stream,
    ) -> Result<(), BadDuration<T>> {
        if let Phase::New = self.phase {
            self.phase = Phase::Unused(self.to_failure.draw(&(), stream));
        }
        self.phase = match (self.phase, busy || self.also_when_idle) {
            (Phase::Unused(left), true) => Phase::FailsAt(end_of("time to failure", now, left)?),
            (Phase::FailsAt(time), false) => Phase::Unused(time - now),
            (phase, _) => phase,
        };
        Ok(())
    }
}

//! What a model sees of the simulation during a transition.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::fmt::Display;

use devs_macros::hot;

use crate::model::error::{Cause, Fault};
use crate::model::time::{Time, canonical};

/// The clock, and the requests that a transition can make of the scheduler.
#[derive(Debug)]
pub struct Context<T = f64> {
    now: T,
    elapsed: T,
    /// Infinite where no event is pending.
    pending: T,
    plan: Plan<T>,
    pub(crate) stop: bool,
    pub(crate) fault: Option<Box<Fault>>,
}

#[derive(Clone, Copy, Debug)]
enum Plan<T> {
    Advance,
    Keep,
    WakeAt(T),
}

impl<T: Time> Context<T> {
    #[hot]
    pub(crate) fn new(now: T, last: T, pending: T) -> Self {
        Self { now, elapsed: now - last, pending, plan: Plan::Advance, stop: false, fault: None }
    }

    /// Says that the transition comes before the event at `pending`.
    #[hot]
    pub(crate) fn interrupt(&mut self, pending: T) {
        self.pending = pending;
    }

    /// The current time.
    #[hot]
    pub fn now(&self) -> T {
        self.now
    }

    /// The time since this model's last transition (e).
    #[hot]
    pub fn elapsed(&self) -> T {
        self.elapsed
    }

    /// The time of the internal event that this transition interrupts, if there is one.
    #[hot]
    pub fn pending(&self) -> Option<T> {
        (self.pending < T::INFINITY).then_some(self.pending)
    }

    /// Keeps the pending event at its exact time, instead of asking `time_advance`.
    ///
    /// It has no effect where no event is pending: in a passive model, or once the event has fired.
    #[hot]
    pub fn keep_schedule(&mut self) {
        if self.pending < T::INFINITY {
            self.plan = Plan::Keep;
        }
    }

    /// Puts the next internal event at exactly `time`, instead of asking `time_advance`.
    #[hot]
    pub fn wake_at(&mut self, time: T) {
        self.plan = Plan::WakeAt(canonical(time));
    }

    /// Ends the current run after this round. The simulation can be run again.
    #[hot]
    pub fn stop(&mut self) {
        self.stop = true;
    }

    /// Ends the simulation after this round, with an error that gives this model's path.
    #[inline]
    pub fn fail(&mut self, reason: impl Display) {
        self.raise(Fault::new(Cause::Failed(reason.to_string())));
    }

    #[hot]
    pub(crate) fn raise(&mut self, fault: Box<Fault>) {
        if self.fault.is_none() {
            self.fault = Some(fault);
        }
    }

    /// Whether the next event has been set without a time advance.
    #[hot]
    pub(crate) fn has_plan(&self) -> bool {
        !matches!(self.plan, Plan::Advance)
    }

    #[hot]
    pub(crate) fn keeps_schedule(&self) -> bool {
        matches!(self.plan, Plan::Keep)
    }

    /// The time of the next event, as the transition has left it. Infinite after an error.
    #[hot]
    pub(crate) fn next_time(&mut self, time_advance: impl FnOnce() -> T) -> T {
        let cause = match self.plan {
            Plan::Keep => return self.pending,
            Plan::WakeAt(time) if time >= self.now => return time,
            Plan::WakeAt(time) => Cause::of_wake_time(time),
            Plan::Advance => {
                let advance = time_advance();
                match self.now.after(advance) {
                    Some(time) => return time,
                    None => Cause::of_advance(advance),
                }
            }
        };
        self.raise(Fault::new(cause));
        T::INFINITY
    }

    /// Moves from the internal half of a default confluent transition to its external half.
    #[hot]
    pub(crate) fn restart(&mut self, time_advance: impl FnOnce() -> T) {
        self.pending = self.next_time(time_advance);
        self.plan = Plan::Advance;
        self.elapsed = T::ZERO;
    }
}

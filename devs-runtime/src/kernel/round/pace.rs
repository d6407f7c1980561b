//! Decides whether another round follows.

use devs_macros::hot;

use crate::Time;

/// The clock of a run, and its bounds.
#[derive(Clone, Copy, Debug)]
pub struct Pace<T> {
    pub(crate) now: T,
    /// How many rounds have begun at `now`, and how many may.
    pub(crate) rounds_now: u64,
    pub(crate) round_limit: u64,
    /// How many rounds have begun in all, and how many may.
    pub(crate) rounds: u64,
    pub(crate) last_round: u64,
    /// The latest time at which a round may run.
    pub(crate) until: T,
}

impl<T: Time> Pace<T> {
    /// Goes on to a round at `next`, if the bounds allow it.
    #[hot]
    pub(crate) fn advance(&mut self, next: T) -> bool {
        self.rounds != self.last_round && self.advance_in_time(next)
    }

    /// As `advance`, whatever the number of rounds in all.
    #[hot]
    pub(crate) fn advance_in_time(&mut self, next: T) -> bool {
        if next > self.until {
            return false;
        }
        if next > self.now {
            (self.now, self.rounds_now) = (next, 1);
        } else if self.rounds_now < self.round_limit {
            self.rounds_now += 1;
        } else {
            return false;
        }
        self.rounds += 1;
        true
    }
}

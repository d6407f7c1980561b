//! Runs that end on a condition, or when another thread says so.

use core::sync::atomic::{AtomicBool, Ordering};

use super::{Outcome, Simulation};
use crate::model::time::Encoding;
use crate::{Model, SimError};

impl<M: Model> Simulation<M> {
    /// As [`run_until`](Self::run_until), but returns [`Outcome::ConditionMet`] once `condition` holds.
    ///
    /// The condition is tested at the start, and after the last round of each instant. The clock
    /// stays at that instant, and the run can be continued.
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn run_until_condition(
        &mut self,
        end: M::Time,
        mut condition: impl FnMut(&Self) -> bool,
    ) -> Result<Outcome, SimError> {
        self.check_alive()?;
        while end.is_valid() {
            if condition(self) {
                return Ok(Outcome::ConditionMet);
            }
            let Some(next) = self.next_event_time().filter(|&next| next <= end) else { break };
            match self.run_until(next)? {
                Outcome::Finished => {}
                outcome => return Ok(outcome),
            }
        }
        self.run_until(end)
    }

    /// As [`run_until`](Self::run_until), but returns [`Outcome::Cancelled`] once `cancel` is set,
    /// as another thread or a signal handler may do.
    ///
    /// The flag is read at the start and between instants, and is left set. The run can be continued.
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn run_until_cancelled(
        &mut self,
        end: M::Time,
        cancel: &AtomicBool,
    ) -> Result<Outcome, SimError> {
        Ok(match self.run_until_condition(end, |_| cancel.load(Ordering::Acquire))? {
            Outcome::ConditionMet => Outcome::Cancelled,
            outcome => outcome,
        })
    }
}

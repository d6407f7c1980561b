//! Rounds that are numbered from outside, for a simulation that is one of several.

use super::{Outcome, Simulation};
use crate::kernel::round::{self, Halt, RUN};
use crate::{Model, SimError};

impl<M: Model> Simulation<M> {
    /// How many rounds have run at the current time.
    pub(crate) fn rounds_now(&self) -> u64 {
        self.progress.rounds_now
    }

    /// Moves the clock over idle time and over rounds in which only others are active.
    #[inline]
    pub(crate) fn skip_to(&mut self, time: M::Time, rounds: u64) {
        (self.progress.now, self.progress.rounds_now) = (time, rounds);
    }

    /// Runs a round at the current time. Each input of `arrivals` is delivered whole before the
    /// next, as the output of one sender is, and all after any injected input.
    #[inline]
    pub(crate) fn step_with(
        &mut self,
        arrivals: Option<impl FnOnce(&mut dyn FnMut(&M::Input))>,
    ) -> Result<Outcome, SimError> {
        let (now, mut halt) = (self.now(), Halt::new(self.options.check_domains));
        let stretch = self.begin_stretch::<RUN>(now, now, None, &mut halt)?;
        if let Some(arrivals) = arrivals {
            let Self { model, parts, queue, .. } = self;
            queue.yield_to_input();
            arrivals(&mut |input| {
                round::inject::<M, _, RUN>(model, parts, queue, input, &mut halt)
            });
        }
        self.finish_stretch(stretch, halt)
    }
}

//! Rounds that are numbered from outside, for a simulation that is one of several.

use super::run::OnOutput;
use super::{Outcome, Simulation};
use crate::engine::mode::Ordinary;
use crate::engine::status::{Round, Status};
use crate::model::time::just_before;
use crate::{Model, SimError, Time};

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
        self.run_with(arrivals, || None, None)
    }

    /// As `step_with`, and then goes on with `on_output`. Once the arrivals are in, `bounds` gives
    /// a time that no further round may reach, and the most rounds to run.
    #[inline]
    pub(crate) fn run_with(
        &mut self,
        arrivals: Option<impl FnOnce(&mut dyn FnMut(&M::Input))>,
        bounds: impl FnOnce() -> Option<(M::Time, u64)>,
        on_output: Option<&mut OnOutput<'_, M>>,
    ) -> Result<Outcome, SimError> {
        let (now, options, mut status) = (self.now(), &self.round_options(), Status::new());
        let mut stretch = self.begin_stretch::<Ordinary>(
            now,
            M::Time::INFINITY,
            on_output,
            options,
            &mut status,
        )?;
        if let Some(arrivals) = arrivals {
            let Self { model, bags, schedule, .. } = self;
            schedule.yield_to_input();
            arrivals(&mut |input| {
                let round = Round { active: &mut schedule.active, options, status: &mut status };
                bags.inject::<Ordinary>(model, input, round);
            });
        }
        if let Some((bound, most)) = bounds() {
            let before = just_before(bound);
            (stretch.until, stretch.most) = (
                if before < stretch.until { before } else { stretch.until },
                most.min(stretch.most),
            );
        }
        self.drive(stretch, &mut status);
        self.conclude(&mut status)
    }
}

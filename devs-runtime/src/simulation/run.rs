//! The calls that run a simulation.

use core::ops::ControlFlow;

use super::Simulation;
use crate::engine::driver::{self, Run};
use crate::engine::lost::NOTICES;
use crate::engine::mode::{Mode, Ordinary, Watched};
use crate::engine::root::{Bags, Driver, Drivers};
use crate::engine::status::{Round, RoundOptions, Status};
use crate::model::ports;
use crate::model::time::{Encoding, canonical, just_before};
use crate::{Cause, Interface, Model, SimError, Time};

/// Why a run returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Every round up to the end time has run.
    Finished,
    /// A model called `cx.stop()`. The clock is at that round.
    Stopped,
    /// The condition of [`Simulation::run_until_condition`] holds.
    ConditionMet,
    /// The flag of [`Simulation::run_until_cancelled`] is set, or a paced run was cancelled.
    Cancelled,
}

pub(crate) type OnOutput<'a, M> =
    driver::OnOutput<'a, <M as Interface>::Time, <M as Interface>::Output>;

/// Hears every output, and lets the stretch go on.
pub(crate) fn listener<M: Model>(
    mut hear: impl FnMut(M::Time, &M::Output),
) -> impl FnMut(M::Time, u64, &M::Output) -> ControlFlow<()> {
    move |time, _, output| {
        hear(time, output);
        ControlFlow::Continue(())
    }
}

/// Rounds in a row, with no injected input after the first.
pub(super) struct Stretch<'a, 'f, M: Model> {
    first: M::Time,
    /// The latest time at which a further round may run.
    pub(super) until: M::Time,
    /// How many rounds it may have.
    pub(super) most: u64,
    /// It also ends once this many rounds have run at one instant.
    round_limit: u64,
    /// Without it, the stretch is one round, and its output stays to be read.
    on_output: Option<&'a mut OnOutput<'f, M>>,
}

impl<M: Model> Simulation<M> {
    /// Runs every round at times up to and including `end`, and leaves the clock at `end`.
    ///
    /// If `end` is infinite, the clock stays at the last event. If it is past, nothing happens.
    ///
    /// # Errors
    ///
    /// If a model fails, or has failed before. The state can still be read.
    pub fn run_until(&mut self, end: M::Time) -> Result<Outcome, SimError> {
        self.run_until_with(end, |_, _| {})
    }

    /// As [`run_until`](Self::run_until), and calls `on_output` after each round in which the root has output.
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn run_until_with(
        &mut self,
        end: M::Time,
        on_output: impl FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, SimError> {
        let mut on_output = listener::<M>(on_output);
        self.run_by(end, |simulation, first, end| {
            simulation.run_stretch(first, end, Some(&mut on_output))
        })
    }

    /// Runs to `end`. `stretch` runs the round at one time, and any others up to a second time.
    pub(crate) fn run_by(
        &mut self,
        end: M::Time,
        mut stretch: impl FnMut(&mut Self, M::Time, M::Time) -> Result<Outcome, SimError>,
    ) -> Result<Outcome, SimError> {
        self.check_alive()?;
        if !end.is_valid() {
            return Err(self.refusal(Cause::InvalidTime(end.into())));
        }
        let end = canonical(end);
        while let Some(first) = self.next_event_time().filter(|&next| next <= end) {
            if stretch(self, first, end)? == Outcome::Stopped {
                return Ok(Outcome::Stopped);
            }
        }
        if self.now() < end && end < M::Time::INFINITY {
            (self.progress.now, self.progress.rounds_now) = (end, 0);
        }
        Ok(Outcome::Finished)
    }

    /// Runs the next round and returns its time, or `None` if nothing is left to happen.
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn step(&mut self) -> Result<Option<M::Time>, SimError> {
        self.step_by(|simulation, time| simulation.run_stretch(time, time, None))
    }

    pub(crate) fn step_by(
        &mut self,
        round: impl FnOnce(&mut Self, M::Time) -> Result<Outcome, SimError>,
    ) -> Result<Option<M::Time>, SimError> {
        self.check_alive()?;
        ports::clear(&mut self.bags.output);
        let Some(time) = self.next_event_time() else { return Ok(None) };
        round(self, time)?;
        Ok(Some(time))
    }

    /// Whether a model called `cx.stop()` in the latest round, which [`step`](Self::step) does not
    /// tell. The simulation can go on all the same. A snapshot does not keep this.
    pub fn stop_requested(&self) -> bool {
        self.stop_requested
    }

    /// What the root sent in the round that [`step`](Self::step) has just run.
    pub fn output(&self) -> &M::Output {
        &self.bags.output
    }

    /// The time of the next round and what the root will send in it (λ), without any transition.
    ///
    /// A caller that embeds the simulation can answer with [`inject`](Self::inject) at that time,
    /// and then make the transitions with [`step`](Self::step). Output does not depend on input, so
    /// that step sends the same. It runs the output functions again, which cannot change a state.
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    #[allow(clippy::type_complexity, reason = "an alias would only hide it")]
    pub fn peek_output(&mut self) -> Result<Option<(M::Time, &M::Output)>, SimError> {
        self.check_alive()?;
        ports::clear(&mut self.bags.output);
        let Some(time) = self.next_event_time() else { return Ok(None) };
        let input_is_alone = self.options.select.is_some() && time == self.next_input_time();
        if time == self.progress.next && !input_is_alone {
            let mut status = Status { is_stopped: self.stop_requested, ..Status::new() };
            let options = &RoundOptions { delivers: false, ..self.round_options() };
            self.running = true;
            self.guarded(Some(time), |Self { model, bags, schedule, progress, .. }| {
                if Bags::<M>::ARE_FEW && !schedule.selects() {
                    // The usual rounds of a small model keep no index.
                    schedule.restart(progress.now);
                    schedule.earliest();
                }
                let walk = schedule.resume(time, true);
                let round = Round { active: &mut schedule.active, options, status: &mut status };
                bags.send::<Watched>(model, (time, &schedule.clocks), walk, round);
                schedule.cancel();
                schedule.close();
            });
            self.conclude(&mut status)?;
        }
        Ok(Some((time, &self.bags.output)))
    }

    pub(crate) fn run_stretch(
        &mut self,
        first: M::Time,
        end: M::Time,
        on_output: Option<&mut OnOutput<'_, M>>,
    ) -> Result<Outcome, SimError> {
        let mut status = Status::new();
        let stretch = self.begin_stretch::<Ordinary>(
            first,
            end,
            on_output,
            &self.round_options(),
            &mut status,
        )?;
        self.drive(stretch, &mut status);
        self.conclude(&mut status)
    }

    /// The options of rounds that are not observed, without any threads.
    pub(super) fn round_options<'a>(&self) -> RoundOptions<'a> {
        RoundOptions {
            // A sweep could not end at a lost message.
            sweeps: self.options.select.is_none() && !(NOTICES && self.options.losses.denies),
            ..RoundOptions::new(self.options.check_domains)
        }
    }

    /// Delivers the input for the round at `first`, and finds how far the rounds may then go.
    pub(super) fn begin_stretch<'a, 'f, X: Mode<Outside = ()>>(
        &mut self,
        first: M::Time,
        end: M::Time,
        on_output: Option<&'a mut OnOutput<'f, M>>,
        options: &RoundOptions<'_>,
        status: &mut Status,
    ) -> Result<Stretch<'a, 'f, M>, SimError> {
        let round_limit = self.watch_rounds(first)?;
        (self.running, status.now) = (true, first.into());
        ports::clear(&mut self.bags.output);
        if self.inputs.first_key() == Some(first.key())
            && let Some(input) = self.inputs.remove(first.key())
        {
            self.guarded(Some(first), |simulation| {
                let Self { model, bags, schedule, options: settings, shape, losses, .. } =
                    simulation;
                let log = losses.log(shape, &settings.losses);
                let options =
                    &RoundOptions { losses: log.as_ref().map(|log| log as _), ..*options };
                schedule.yield_to_input();
                let round = Round { active: &mut schedule.active, options, status };
                bags.inject::<X>(model, &input, round);
            });
        }
        let before_input = just_before(self.next_input_time());
        let until = if before_input < end { before_input } else { end };
        let most = if on_output.is_some() { u64::MAX } else { 1 };
        Ok(Stretch { first, until, most, round_limit, on_output })
    }

    /// Runs a stretch of rounds that are not observed.
    pub(super) fn drive(&mut self, stretch: Stretch<'_, '_, M>, status: &mut Status) {
        let driver = self.options.driver.unwrap_or(M::fastest::<Ordinary>());
        self.drive_with(driver, stretch, self.round_options(), status);
    }

    pub(super) fn drive_with(
        &mut self,
        driver: Driver<M>,
        Stretch { first, until, most, round_limit, on_output }: Stretch<'_, '_, M>,
        options: RoundOptions<'_>,
        status: &mut Status,
    ) {
        self.guarded(None, |simulation| {
            let Self { model, bags, schedule, progress, options: settings, shape, losses, .. } =
                simulation;
            let log = losses.log(shape, &settings.losses);
            let options = &RoundOptions {
                #[cfg(feature = "rayon")]
                pool: settings.threading.pool.as_deref().filter(|_| options.sweeps),
                losses: log.as_ref().map(|log| log as _),
                ..options
            };
            let on_output = on_output.map(|on_output| &mut *on_output);
            let run =
                &mut Run { first, until, most, round_limit, on_output, progress, options, status };
            driver(model, bags, schedule, run);
        });
    }

    pub(super) fn conclude(&mut self, status: &mut Status) -> Result<Outcome, SimError> {
        (self.running, self.stop_requested) = (false, status.is_stopped);
        match status.take_fault(&|site| site.path(&self.shape)) {
            Some(fault) => Err(self.error.insert(fault.into_error(self.progress.now)).clone()),
            None if status.is_stopped => Ok(Outcome::Stopped),
            None => Ok(Outcome::Finished),
        }
    }
}

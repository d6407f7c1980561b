//! The loop over rounds.

use core::ops::ControlFlow;

use devs_macros::hot;

use super::{Progress, Simulation};
use crate::kernel::round::{self, Halt, PEEK, Pace, Parts, RUN};
use crate::kernel::{Kind, Report, prefetch};
use crate::queue::{Agenda, Clock, Few};
use crate::time::{Encoding, canonical, just_before};
use crate::{Cause, Model, SimError, Time, ports};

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

/// Is given the time of a round, its number at that time, and the root's output. It may end the stretch.
pub(crate) type OnOutput<'a, M> = dyn FnMut(<M as crate::Interface>::Time, u64, &<M as crate::Interface>::Output) -> ControlFlow<()>
    + 'a;

/// Hears every output, and lets the stretch go on.
pub(crate) fn listener<M: Model>(
    mut hear: impl FnMut(M::Time, &M::Output),
) -> impl FnMut(M::Time, u64, &M::Output) -> ControlFlow<()> {
    move |time, _, output| {
        hear(time, output);
        ControlFlow::Continue(())
    }
}

/// A stretch of rounds with no injected input after the first.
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
        ports::clear(&mut self.parts.output);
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
        &self.parts.output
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
        ports::clear(&mut self.parts.output);
        let Some(time) = self.next_event_time() else { return Ok(None) };
        let input_is_alone = self.options.select.is_some() && time == self.next_input_time();
        if time == self.progress.next && !input_is_alone {
            let mut halt = Halt::new(self.options.check_domains);
            halt.stopped = self.stop_requested;
            self.running = true;
            round::outputs::<M, _, PEEK>(
                &self.model,
                &mut self.parts,
                &mut self.queue,
                time,
                &mut halt,
            );
            self.queue.cancel();
            self.conclude(halt)?;
        }
        Ok(Some((time, &self.parts.output)))
    }

    pub(crate) fn run_stretch(
        &mut self,
        first: M::Time,
        end: M::Time,
        on_output: Option<&mut OnOutput<'_, M>>,
    ) -> Result<Outcome, SimError> {
        let mut halt = Halt::new(self.options.check_domains);
        let stretch = self.begin_stretch::<RUN>(first, end, on_output, &mut halt)?;
        self.options.rounds.unwrap_or(M::run_rounds)(self, stretch, &mut halt);
        self.conclude(halt)
    }

    /// Delivers the input for the round at `first`, and finds how far the rounds may then go.
    pub(super) fn begin_stretch<'a, 'f, const MODE: u8>(
        &mut self,
        first: M::Time,
        end: M::Time,
        on_output: Option<&'a mut OnOutput<'f, M>>,
        halt: &mut Halt,
    ) -> Result<Stretch<'a, 'f, M>, SimError> {
        let round_limit = self.watch_rounds(first)?;
        self.running = true;
        ports::clear(&mut self.parts.output);
        if let Some(input) = self.inputs.0.first_entry().filter(|input| *input.key() == first.key())
        {
            self.queue.yield_to_input();
            round::inject::<M, _, MODE>(
                &self.model,
                &mut self.parts,
                &mut self.queue,
                &input.remove(),
                halt,
            );
        }
        let before_input = just_before(self.next_input_time());
        let until = if before_input < end { before_input } else { end };
        halt.raised |= on_output.is_none();
        Ok(Stretch { first, until, most: u64::MAX, round_limit, on_output })
    }

    pub(super) fn conclude(&mut self, mut halt: Halt) -> Result<Outcome, SimError> {
        (self.running, self.stop_requested) = (false, halt.stopped);
        match halt.take_finding().map(|finding| finding.locate(&self.shape)) {
            Some(fault) => Err(self.error.insert(fault.into_error(self.progress.now)).clone()),
            None if halt.stopped => Ok(Outcome::Stopped),
            None => Ok(Outcome::Finished),
        }
    }
}

/// The compiler puts a provided method in the codegen unit of `Self`. The loop is thus compiled
/// with the functions of the models that are declared beside the root, and can inline them.
trait Home: Model {
    #[inline(never)]
    fn run_rounds(
        simulation: &mut Simulation<Self>,
        stretch: Stretch<'_, '_, Self>,
        halt: &mut Halt,
    ) {
        let Simulation { model, parts, queue, progress, .. } = simulation;
        if const { Few::<Self>::FITS } {
            let mut few = Few::<Self>::load(queue);
            rounds::<_, _, RUN>(model, parts, &mut few, progress, stretch, halt);
            few.store(queue);
        } else {
            rounds::<_, _, RUN>(model, parts, queue, progress, stretch, halt);
        }
    }
}

impl<M: Model> Home for M {}

pub(super) type Rounds<M> = fn(&mut Simulation<M>, Stretch<'_, '_, M>, &mut Halt);

impl<M: Model> Simulation<M> {
    /// The loop that goes through the queue however few the leaves are. It is the queue that applies `Select`.
    pub(super) const ROUNDS_OF_QUEUE: Rounds<M> =
        if Few::<M>::FITS { rounds_of_queue } else { M::run_rounds };
}

fn rounds_of_queue<M: Model>(
    simulation: &mut Simulation<M>,
    stretch: Stretch<'_, '_, M>,
    halt: &mut Halt,
) {
    let Simulation { model, parts, queue, progress, .. } = simulation;
    rounds::<_, _, RUN>(model, parts, queue, progress, stretch, halt);
}

#[hot]
pub(super) fn rounds<M: Model, A: Agenda<M::Time>, const MODE: u8>(
    model: &mut M,
    parts: &mut Parts<M>,
    agenda: &mut A,
    progress: &mut Progress<M::Time>,
    stretch: Stretch<'_, '_, M>,
    halt: &mut Halt,
) {
    let Stretch { first: now, until, most, round_limit, mut on_output } = stretch;
    let rounds_now = if now == progress.now { progress.rounds_now + 1 } else { 1 };
    let mut counts = progress.counts;
    let (rounds, last_round) = (counts.rounds + 1, counts.rounds.saturating_add(most));
    let pace = &mut Pace { now, rounds_now, round_limit, rounds, last_round, until };
    // The smallest loop neither counts against `most` nor leaves the clock at the round of a panic.
    let is_bare = const { A::SCANS && MODE == RUN };
    loop {
        if !is_bare {
            (progress.now, progress.rounds_now) = (pace.now, pace.rounds_now);
        }
        round::outputs::<M, A, MODE>(model, parts, agenda, pace.now, halt);
        round::transitions::<M, A, MODE>(
            model,
            &mut parts.node,
            agenda,
            pace.now,
            &mut counts,
            halt,
        );
        if const { M::Kind::DRIVES } && !halt.raised && !ports::any(&parts.output) {
            let mut report = Report::new(&mut counts, halt.checks);
            let next = M::Kind::drive(model, &mut parts.node, &mut parts.output, pace, &mut report);
            halt.absorb(0, report.stop, report.fault);
            agenda.set(0, Clock { last: pace.now, next }, true);
        }
        if ports::any(&parts.output)
            && let Some(on_output) = &mut on_output
        {
            halt.raised |= on_output(pace.now, pace.rounds_now, &parts.output).is_break();
            ports::clear(&mut parts.output);
        }
        let next = agenda.earliest();
        prefetch::upcoming(model, &mut parts.node, agenda);
        if halt.raised || !(if is_bare { pace.advance_in_time(next) } else { pace.advance(next) }) {
            counts.rounds = pace.rounds;
            *progress = Progress { now: pace.now, next, rounds_now: pace.rounds_now, counts };
            return;
        }
    }
}

//! The loop over rounds, for every kind of model.
//!
//! It runs the root. A multicomponent, or a network within a `coupled!` model, is one leaf in this loop,
//! and makes a round of its own schedule in each of its transitions.

use core::ops::ControlFlow;

use devs_macros::hot;

use super::mode::Mode;
use super::status::{Round, RoundOptions, Status};
use super::transitions::Transitions;
use crate::model::panic::GUARDS;
use crate::model::ports;
use crate::schedule::{Clock, Next, Schedule, Walk};
use crate::{Counts, Ports, Time};

/// Up to this many leaves, looking at every clock is faster than any index.
pub(crate) const FEW: usize = 6;

/// Where a simulation stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress<T> {
    pub(crate) now: T,
    /// The time of the next internal event.
    pub(crate) next: T,
    /// How many rounds have run at `now`.
    pub(crate) rounds_now: u64,
    pub(crate) counts: Counts,
}

impl<T: Time> Progress<T> {
    pub(crate) fn start(now: T) -> Self {
        Self { now, next: T::INFINITY, rounds_now: 0, counts: Counts::default() }
    }
}

/// Is given the time of a round, its number at that time, and the root's output. It may end the run.
pub(crate) type OnOutput<'a, T, Output> = dyn FnMut(T, u64, &Output) -> ControlFlow<()> + 'a;

/// Rounds in a row, with no injected input after the first.
pub struct Run<'a, 'f, T, Output> {
    pub(crate) first: T,
    /// The latest time at which a further round may run.
    pub(crate) until: T,
    /// How many rounds it may have.
    pub(crate) most: u64,
    /// It also ends once this many rounds have run at one instant.
    pub(crate) round_limit: u64,
    /// Without it, the output stays to be read.
    pub(crate) on_output: Option<&'a mut OnOutput<'f, T, Output>>,
    pub(crate) progress: &'a mut Progress<T>,
    pub(crate) options: &'a RoundOptions<'a>,
    pub(crate) status: &'a mut Status,
}

/// What the rounds of a run work with, beside the model. It is set up once, so a call that is not
/// inlined needs only a reference to it.
pub(crate) struct Running<'a, T> {
    pub(crate) now: T,
    pub(crate) schedule: &'a mut Schedule<T>,
    pub(crate) counts: &'a mut Counts,
    pub(crate) options: &'a RoundOptions<'a>,
    pub(crate) status: &'a mut Status,
}

impl<T: Time> Running<'_, T> {
    /// The clocks, and what delivering a message needs.
    #[hot]
    pub(crate) fn round(&mut self) -> (&[Clock<T>], Round<'_>) {
        let Self { schedule: Schedule { clocks, active, .. }, options, status, .. } = self;
        (clocks, Round { active, options, status })
    }

    #[hot]
    pub(crate) fn transitions(&mut self, walk: Walk) -> Transitions<'_, T> {
        let Self { now, schedule, counts, options, status } = self;
        Transitions::new(*now, schedule, walk, counts, options, status)
    }
}

/// What a kind of model supplies to the driver.
pub(crate) trait Rounds<T: Time> {
    type Mode: Mode;
    type Output: Ports;
    /// The number of leaves, where the mode scans them.
    const LEAVES: usize = 0;
    /// Whether a leaf may be a multicomponent or a network, which is told the number of the round.
    const HAS_COMPOUNDS: bool = true;

    /// Runs the output functions of the leaves that `walk` comes to, and delivers their messages.
    /// A mode that scans has its clocks in `few`, and not in the schedule.
    fn send(&mut self, running: &mut Running<'_, T>, few: &[Clock<T>], walk: Walk);
    fn transit(&mut self, running: &mut Running<'_, T>, few: &mut [Clock<T>], walk: Walk);
    fn output(&mut self) -> &mut Self::Output;
    /// Starts to load what the schedule's upcoming leaves and their receivers will need. In a model
    /// that outgrows the cache, each round would otherwise wait for one miss after another.
    fn prefetch(&mut self, schedule: &Schedule<T>);
}

/// Runs rounds until `run` allows no more, or one fails or asks to stop.
#[hot]
pub(crate) fn drive<T: Time, K: Rounds<T>>(
    kind: &mut K,
    schedule: &mut Schedule<T>,
    run: &mut Run<'_, '_, T, K::Output>,
) {
    let Run { first, until, most, round_limit, options, .. } = *run;
    let Run { on_output, progress, status, .. } = run;
    let (progress, status) = (&mut **progress, &mut **status);
    let mut rounds_now = if first == progress.now { progress.rounds_now + 1 } else { 1 };
    let (mut left, mut counts) = (most.max(1), progress.counts);
    let mut few = [Clock::PASSIVE; FEW];
    for (copy, clock) in few.iter_mut().zip(&schedule.clocks[..K::LEAVES]) {
        *copy = Clock { last: clock.last, next: clock.next };
    }
    let mut round = if K::Mode::SCANS { Next::at(first) } else { schedule.next_at(first) };
    let running = &mut Running { now: first, schedule, counts: &mut counts, options, status };
    let now = loop {
        let now = round.time;
        running.now = now;
        if K::HAS_COMPOUNDS {
            running.status.round = rounds_now;
        }
        if K::Mode::WATCHES {
            running.status.now = now.into();
        }
        if !K::Mode::SCANS || GUARDS {
            // A panic leaves the clock at its round.
            progress.now = now;
        }
        round = if K::Mode::SCANS {
            kind.send(running, &few, Walk::DONE);
            kind.transit(running, &mut few, Walk::DONE);
            let earlier =
                |least, clock: &Clock<T>| if clock.next < least { clock.next } else { least };
            Next::at(few[..K::LEAVES].iter().skip(1).fold(few[0].next, earlier))
        } else {
            let imminent = running.schedule.open(round);
            kind.send(running, &[], imminent);
            let walk = running.schedule.active.all_with(imminent);
            kind.transit(running, &mut [], walk);
            let schedule = &mut *running.schedule;
            schedule.close();
            let next = schedule.next();
            if schedule.has_upcoming() {
                kind.prefetch(schedule);
            }
            next
        };
        if ports::any(kind.output())
            && let Some(on_output) = on_output
        {
            running.status.must_return |= on_output(now, rounds_now, kind.output()).is_break();
            ports::clear(kind.output());
        }
        let next = round.time;
        left -= 1;
        if running.status.must_return || next > until || left == 0 {
            break now;
        } else if next > now {
            rounds_now = 1;
        } else if rounds_now < round_limit {
            rounds_now += 1;
        } else {
            break now;
        }
    };
    if K::Mode::SCANS {
        for (clock, copy) in schedule.clocks[..K::LEAVES].iter_mut().zip(&few) {
            *clock = Clock { last: copy.last, next: copy.next };
        }
        schedule.close();
    }
    counts.rounds += most.max(1) - left;
    *progress = Progress { now, next: round.time, rounds_now, counts };
}

//! The second half of a round: one transition for each imminent or influenced leaf.

use core::ops::Range;

use devs_macros::hot;

use super::mode::Mode;
use super::note::{Site, What};
use super::status::{RoundOptions, Status};
use crate::schedule::{ActiveSet, Clock, Schedule, Timetable, Walk};
use crate::{Counts, Time, Transition};

/// What the transitions of a round, or of a part of it, work with.
pub struct Transitions<'a, T> {
    pub(crate) now: T,
    /// The clocks of the leaves from `first` on.
    pub(crate) clocks: &'a mut [Clock<T>],
    pub(crate) first: usize,
    pub(crate) active: &'a ActiveSet,
    pub(crate) walk: Walk,
    pub(crate) timetable: &'a mut Timetable<T>,
    /// In a sweep, the latest leaves that have one next time. The timetable is told of them together.
    pub(crate) held: (T, Range<usize>),
    pub(crate) counts: &'a mut Counts,
    pub(crate) options: &'a RoundOptions<'a>,
    pub(crate) status: &'a mut Status,
}

impl<'a, T: Time> Transitions<'a, T> {
    #[hot]
    pub(crate) fn new(
        now: T,
        schedule: &'a mut Schedule<T>,
        walk: Walk,
        counts: &'a mut Counts,
        options: &'a RoundOptions<'a>,
        status: &'a mut Status,
    ) -> Self {
        let (Schedule { clocks, active, timetable, .. }, held) = (schedule, (T::INFINITY, 0..0));
        Self { now, clocks, first: 0, active, walk, timetable, held, counts, options, status }
    }

    /// A copy for a function that is not inlined, so that the original can stay in registers.
    #[hot]
    pub(crate) fn reborrow(&mut self) -> Transitions<'_, T> {
        Transitions {
            clocks: self.clocks,
            timetable: self.timetable,
            held: self.held.clone(),
            counts: self.counts,
            status: self.status,
            ..*self
        }
    }

    /// Whether a leaf below `end` is still to be visited.
    #[hot]
    pub(crate) fn reaches<X: Mode>(&self, end: usize) -> bool {
        X::SCANS || self.walk.at < end
    }

    /// The clock of the current leaf, and whether it is imminent.
    #[hot]
    pub(crate) fn clock<X: Mode>(&self, leaf: usize) -> (Clock<T>, bool) {
        let clock = self.clocks[leaf - self.first];
        (clock, if X::SCANS { clock.next <= self.now } else { self.walk.is_imminent() })
    }

    /// Sets the clock of a leaf that has made its transition. `fired` says that it was imminent.
    #[hot]
    pub(crate) fn set<X: Mode>(&mut self, leaf: usize, fired: bool, next: T) {
        let clock = &mut self.clocks[leaf - self.first];
        let is_new = fired || next.bits() != clock.next.bits();
        *clock = Clock { last: self.now, next };
        if !(X::INDEXES && is_new) {
        } else if !X::SCANS {
            if next < T::INFINITY {
                self.timetable.add(next, leaf..leaf + 1);
            }
        } else if next.bits() == self.held.0.bits() && leaf == self.held.1.end {
            self.held.1.end += 1;
        } else {
            self.release();
            self.held = (next, leaf..leaf + 1);
        }
    }

    /// Tells the timetable of the leaves that a sweep has held back.
    #[hot]
    pub(crate) fn release(&mut self) {
        if self.held.0 < T::INFINITY {
            self.timetable.add(self.held.0, self.held.1.clone());
        }
        self.held.0 = T::INFINITY;
    }

    /// Goes on to the next leaf.
    #[hot]
    pub(crate) fn advance<X: Mode>(&mut self) {
        if !X::SCANS {
            self.active.advance(&mut self.walk);
        }
    }
}

/// Writes the transition of an atomic model in the log.
#[cold]
#[inline(never)]
pub(super) fn note<T: Time>(
    (options, status): (&RoundOptions<'_>, &mut Status),
    (leaf, address): (usize, usize),
    kind: Transition,
    elapsed: T,
    next: T,
) {
    let (elapsed, next) = (elapsed.into(), Some(next.into()));
    if !options.watch.skips(address) {
        status.log.push(What::Transition { kind, elapsed, next }.on(Site::Leaf(leaf)));
    }
}

//! The queue as an [`Agenda`].

use core::ops::Range;

use devs_macros::hot;

use super::{Agenda, CACHED, Clock, Clocks, Queue, Walk, few, walk};
use crate::Time;
use crate::cache::prefetch;

impl<T: Time> Agenda<T> for Queue<T> {
    #[hot]
    fn earliest(&mut self) -> T {
        let listed = match &mut self.timetable {
            Some(timetable) => timetable.earliest(&self.clocks),
            None => few::earliest(&self.clocks),
        };
        self.chooser.as_mut().and_then(|chooser| chooser.due(&self.clocks)).unwrap_or(listed)
    }

    #[hot]
    fn upcoming(&mut self, mut visit: impl FnMut(Range<usize>)) {
        if self.clocks.len() > CACHED
            && let Some(timetable) = &mut self.timetable
        {
            for leaf in timetable.refilled() {
                let leaves = leaf..self.clocks.len().min(leaf + 3);
                prefetch(&self.clocks[leaf]);
                prefetch(&self.clocks[leaves.end - 1]);
                self.active.prefetch(leaf);
                visit(leaves);
            }
        }
    }

    #[hot]
    fn open(&mut self, now: T) -> Walk {
        if self.chooser.is_none() {
            return self.open_all(now);
        }
        self.open_one(now);
        self.active.imminent()
    }

    #[hot]
    fn influence(&mut self, leaf: usize) {
        self.active.influence(leaf);
    }

    #[hot]
    fn active(&mut self) -> Walk {
        self.active.all()
    }

    #[hot]
    fn close(&mut self) {
        let Self { clocks, active, timetable, .. } = self;
        active.drain(|first, leaves, spared| {
            if walk::dense(leaves | spared)
                && let Some(timetable) = timetable
            {
                timetable.add_word(first, leaves, clocks);
            }
        });
    }
}

impl<T: Time> Clocks<T> for Queue<T> {
    const SCANS: bool = false;

    #[hot]
    fn advance(&self, walk: &mut Walk) {
        self.active.advance(walk);
    }

    #[hot]
    fn record(&mut self, walk: &Walk, leaf: usize, clock: Clock<T>, fired: bool) {
        if !walk.dense {
            return self.set(leaf, clock, fired);
        }
        let old = core::mem::replace(&mut self.clocks[leaf], clock);
        if !fired && old.next.bits() == clock.next.bits() {
            self.active.spare(leaf, 1);
        }
    }

    #[hot]
    fn clock(&self, leaf: usize) -> Clock<T> {
        self.clocks[leaf]
    }

    #[hot]
    fn set(&mut self, leaf: usize, clock: Clock<T>, fired: bool) {
        let old = core::mem::replace(&mut self.clocks[leaf], clock);
        if (fired || old.next.bits() != clock.next.bits())
            && clock.next < T::INFINITY
            && let Some(timetable) = &mut self.timetable
        {
            timetable.add(clock.next.key(), leaf..leaf + 1, &self.clocks);
        }
    }

    #[hot]
    fn span(&mut self, leaves: Range<usize>) -> &mut [Clock<T>] {
        &mut self.clocks[leaves]
    }

    fn record_up_to(&mut self, walk: &mut Walk, end: usize) {
        while let (is_dense, Some(run)) = (walk.dense, self.active.run(walk, end)) {
            if !is_dense {
                run.for_each(|leaf| self.set(leaf, self.clocks[leaf], true));
            }
        }
    }

    #[hot]
    fn whole(&mut self) -> Option<&mut Self> {
        Some(self)
    }
}

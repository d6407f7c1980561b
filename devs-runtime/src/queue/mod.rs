//! The event queue, which every kind of model shares.
//!
//! The truth is one [`Clock`] for each leaf. The [`Timetable`] is an index over those clocks whose
//! entries are only hints: an entry counts if its leaf's clock still agrees with it. So nothing is
//! ever searched for or removed, and an index that fills with stale entries is made anew in place.

mod active;
mod agenda;
mod chooser;
mod entry;
mod few;
mod rounds;
mod timetable;
mod walk;
mod wheel;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use devs_macros::hot;

use crate::Time;
pub(crate) use active::{ActiveSet, Marks};
pub(crate) use agenda::{Agenda, Clock, Clocks};
use chooser::Chooser;
pub(crate) use few::{Counted, Few, Lone};
use timetable::Timetable;
pub(crate) use walk::Walk;

/// Up to this many leaves, looking at every clock is faster than any index.
pub(crate) const FEW: usize = 16;

/// Up to this many leaves stay in the cache, and are not prefetched.
pub(crate) const CACHED: usize = 1 << 13;

/// The queue for any number of leaves. It allocates only when it is made.
#[derive(Debug)]
pub(crate) struct Queue<T> {
    clocks: Vec<Clock<T>>,
    active: ActiveSet,
    timetable: Option<Box<Timetable>>,
    chooser: Option<Box<Chooser<T>>>,
}

impl<T: Time> Queue<T> {
    /// A queue of passive leaves.
    pub(crate) fn new(leaves: usize) -> Self {
        Self {
            clocks: vec![Clock::PASSIVE; leaves],
            active: ActiveSet::new(leaves),
            timetable: (leaves > FEW).then(|| Box::new(Timetable::new(leaves))),
            chooser: None,
        }
    }

    pub(crate) fn clocks(&self) -> &[Clock<T>] {
        &self.clocks
    }

    /// Rewrites any clocks, between rounds. None may be due before `now`.
    pub(crate) fn rewrite<R>(&mut self, now: T, write: impl FnOnce(&mut [Clock<T>]) -> R) -> R {
        let result = write(&mut self.clocks);
        self.chooser = None;
        self.active.clear();
        if let Some(timetable) = &mut self.timetable {
            timetable.rebuild(now.key(), &self.clocks);
        }
        result
    }

    /// Ends a round whose clocks have all been given to `set` or `reschedule`.
    #[hot]
    pub(crate) fn finish(&mut self) {
        self.active.clear();
    }

    /// Whether `upcoming` has anything to say.
    #[hot]
    pub(crate) fn has_upcoming(&self) -> bool {
        self.clocks.len() > CACHED
            && self.timetable.as_ref().is_some_and(|timetable| timetable.fresh)
    }

    /// Makes room for at least `leaves`, between rounds. The new ones are passive.
    pub(crate) fn grow(&mut self, leaves: usize, now: T) {
        if leaves > self.clocks.len() {
            let old = core::mem::replace(self, Self::new(leaves.max(2 * self.clocks.len())));
            self.rewrite(now, |clocks| clocks[..old.clocks.len()].copy_from_slice(&old.clocks));
        }
    }

    /// From now on, of the leaves that are due, only the one of least rank is imminent.
    pub(crate) fn choose_by(&mut self, ranks: Vec<u64>) {
        self.release_waiting();
        self.chooser = Some(Box::new(Chooser::new(ranks)));
    }

    /// Puts the leaves that are waiting to be chosen back in the timetable.
    fn release_waiting(&mut self) {
        while let Some(leaf) = self.chooser.as_mut().and_then(|chooser| chooser.pop()) {
            self.set(leaf, self.clocks[leaf], true);
        }
    }

    /// Begins a round at `now` in which no leaf is imminent.
    pub(crate) fn open_idle(&mut self, now: T) -> Walk {
        if let Some(timetable) = &mut self.timetable {
            timetable.begin(now);
        }
        Walk::DONE
    }

    #[hot]
    fn open_all(&mut self, now: T) -> Walk {
        match &mut self.timetable {
            Some(timetable) => timetable.take(now, &self.clocks, &mut self.active),
            None => self.active.mark_due(0..self.clocks.len(), &self.clocks, now),
        }
        self.active.imminent()
    }

    /// Under `Select`, leaves the next round to the input from outside.
    pub(crate) fn yield_to_input(&mut self) {
        self.chooser.iter_mut().for_each(|chooser| chooser.passes = true);
    }

    #[cold]
    #[inline(never)]
    fn open_one(&mut self, now: T) {
        if self.chooser.as_mut().is_some_and(|chooser| core::mem::take(&mut chooser.passes)) {
            self.open_idle(now);
            return;
        }
        let mut walk = self.open_all(now);
        let Some(chooser) = &mut self.chooser else { return };
        while let Some(leaf) = walk.leaf() {
            chooser.add(leaf, now);
            self.active.advance(&mut walk);
        }
        self.active.clear();
        if let Some(leaf) = chooser.due(&self.clocks).and_then(|_| chooser.pop()) {
            self.active.mark_due(leaf..leaf + 1, &self.clocks, now);
        }
    }

    /// The clocks, for changing a `last`, or a `next` that `set` is then told of.
    #[hot]
    pub(crate) fn clocks_mut(&mut self) -> &mut [Clock<T>] {
        &mut self.clocks
    }

    #[hot]
    pub(crate) fn active_set(&self) -> &ActiveSet {
        &self.active
    }

    #[hot]
    pub(crate) fn split(&mut self) -> (&[Clock<T>], &mut ActiveSet) {
        (&self.clocks, &mut self.active)
    }

    pub(crate) fn influence_all(&mut self, leaves: Range<usize>) {
        for first in leaves.clone().step_by(64) {
            self.active.influence_from(first, u64::MAX >> (64 - (leaves.end - first).min(64)));
        }
    }

    /// Walks the imminent leaves of the open round again.
    #[hot]
    pub(crate) fn imminent(&mut self) -> Walk {
        self.active.imminent()
    }

    /// The clocks, for changing as with `clocks_mut`, and the active leaves.
    #[hot]
    pub(crate) fn split_clocks(&mut self) -> (&mut [Clock<T>], &ActiveSet) {
        (&mut self.clocks, &self.active)
    }

    /// Whether a run of leaves, from `first`, have all fired and have one next time.
    #[hot]
    pub(crate) fn due_together(&self, first: usize, times: &[T]) -> bool {
        times.iter().fold(0, |odd, time| odd | (time.bits() ^ times[0].bits())) == 0
            && self.active.imminent_from(first).trailing_ones() as usize >= times.len()
    }

    /// Tells the timetable of leaves whose clocks have all been set to `next`, and stay so for the
    /// rest of the round.
    #[hot]
    pub(crate) fn index(&mut self, leaves: Range<usize>, next: T) {
        if next < T::INFINITY
            && let Some(timetable) = &mut self.timetable
        {
            timetable.add_final(next.key(), leaves, &self.clocks);
        }
    }

    /// Spares `close` a look at recorded leaves that all have their next event at `next`.
    pub(crate) fn record_together(&mut self, leaves: Range<usize>, next: T) {
        let words = leaves.start.div_ceil(64)..leaves.end / 64;
        if !words.is_empty() {
            self.index(words.start * 64..words.end * 64, next);
            self.active.forget(words);
        }
    }

    /// Sets the next events of a run of active leaves, from `first`.
    #[hot]
    pub(crate) fn reschedule(&mut self, first: usize, times: &[T]) {
        let (leaves, fired) = (first..first + times.len(), self.active.imminent_from(first));
        if self.due_together(first, times) {
            self.clocks[leaves.clone()].iter_mut().for_each(|clock| clock.next = times[0]);
            return self.index(leaves, times[0]);
        }
        for (leaf, &next) in leaves.zip(times) {
            self.set(leaf, Clock { next, ..self.clocks[leaf] }, fired >> (leaf - first) & 1 == 1);
        }
    }

    /// Ends a round in which no transition was made, so that the imminent leaves are due again.
    pub(crate) fn cancel(&mut self) {
        let mut walk = self.active.imminent();
        while let Some(leaf) = walk.leaf() {
            self.set(leaf, self.clocks[leaf], true);
            self.advance(&mut walk);
        }
        self.release_waiting();
        self.active.clear();
        self.earliest();
    }
}

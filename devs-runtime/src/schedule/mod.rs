//! The schedule, which every kind of model shares: who is due next, and who takes part in a round.
//!
//! The truth is one [`Clock`] for each leaf. The [`Timetable`] is an index over those clocks whose
//! entries are only hints: an entry counts if its leaf's clock still agrees with it. So nothing is
//! ever searched for or removed, and an index that fills with stale entries is made anew in place.
//! Passive leaves are in no index.

mod active;
mod chooser;
mod clock;
mod entry;
mod group;
#[cfg(feature = "rayon")]
#[allow(missing_docs, reason = "only generated code uses it")]
pub(crate) mod threads;
mod timetable;
mod wheel;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use devs_macros::hot;

use crate::base::bits::ones;
use crate::base::cache::prefetch;
use crate::model::time::Time;
pub(crate) use active::{ActiveSet, Marker, Walk};
use chooser::Chooser;
pub(crate) use chooser::Rank;
pub(crate) use clock::Clock;
pub(crate) use group::Group;
pub(crate) use timetable::Timetable;

/// Up to this many leaves stay in the processor's cache, and are not prefetched.
pub(crate) const CACHED: usize = 1 << 13;

/// Leaves that are due together share an entry of the timetable if they are at most this far apart.
/// Looking at the clocks between costs less than a second entry.
const SHARED_GAP: usize = 24;

/// The time of a round that is to come.
#[derive(Clone, Copy)]
pub(crate) struct Next<T> {
    pub(crate) time: T,
    /// Its only imminent leaf, or `usize::MAX` if it may have several or none.
    lone: usize,
}

impl<T> Next<T> {
    #[hot]
    pub(crate) fn at(time: T) -> Self {
        Self { time, lone: usize::MAX }
    }
}

/// The clocks of some leaves, with their index. It allocates only when it is made.
#[derive(Debug)]
pub(crate) struct Schedule<T> {
    /// Whoever sets a `next` also tells the timetable.
    pub(crate) clocks: Vec<Clock<T>>,
    pub(crate) active: ActiveSet,
    pub(crate) timetable: Timetable<T>,
    chooser: Option<Box<Chooser<T>>>,
    /// The time of a round that `resume` has opened, and that is not over.
    resumed: Option<T>,
}

impl<T: Time> Schedule<T> {
    /// A schedule of passive leaves.
    pub(crate) fn new(leaves: usize) -> Self {
        Self {
            clocks: vec![Clock::PASSIVE; leaves],
            active: ActiveSet::new(leaves),
            timetable: Timetable::new(leaves),
            chooser: None,
            resumed: None,
        }
    }

    /// Forgets all but the clocks, none of which is due before `now`, and indexes them anew.
    pub(crate) fn restart(&mut self, now: T) {
        (self.chooser, self.resumed) = (None, None);
        self.active.clear();
        self.timetable.rebuild(now, &self.clocks);
    }

    /// Makes room for at least `leaves`, between rounds. The new ones are passive.
    pub(crate) fn grow(&mut self, leaves: usize, now: T) {
        if leaves > self.clocks.len() {
            let leaves = leaves.max(2 * self.clocks.len());
            self.clocks.resize(leaves, Clock::PASSIVE);
            (self.active, self.timetable) = (ActiveSet::new(leaves), Timetable::new(leaves));
            self.timetable.rebuild(now, &self.clocks);
        }
    }

    /// After `restart`: of the leaves that are due, only the one of least rank is to be imminent.
    pub(crate) fn choose_by(&mut self, ranks: Vec<Rank>) {
        self.chooser = Some(Box::new(Chooser::new(ranks)));
    }

    /// Extends `choose_by` to one more leaf.
    pub(crate) fn rank_next(&mut self, rank: Rank) {
        self.chooser.iter_mut().for_each(|chooser| chooser.push(rank.clone()));
    }

    /// Whether it has been told to `choose_by` ranks.
    #[hot]
    pub(crate) fn selects(&self) -> bool {
        self.chooser.is_some()
    }

    /// Under `Select`, leaves the next round to the input from outside.
    pub(crate) fn yield_to_input(&mut self) {
        self.chooser.iter_mut().for_each(|chooser| chooser.passes = true);
    }

    /// Sets a clock, and indexes its next event.
    #[inline]
    pub(crate) fn set(&mut self, leaf: usize, clock: Clock<T>) {
        self.clocks[leaf] = clock;
        self.index(leaf..leaf + 1, clock.next);
    }

    /// Tells the timetable of leaves whose clocks have been set to `next`. Others may lie between them.
    #[hot]
    pub(crate) fn index(&mut self, leaves: Range<usize>, next: T) {
        if next < T::INFINITY {
            self.timetable.add(next, leaves);
        }
    }

    /// Whether a group's leaves are adjacent, are all marked as imminent and have one next time.
    /// `times` has a place for each leaf of its span.
    #[hot]
    pub(crate) fn due_together(&self, group: Group, times: &[T]) -> bool {
        group.is_run()
            && times.iter().fold(0, |odd, time| odd | (time.bits() ^ times[0].bits())) == 0
            && group.bits & !self.active.imminent_from(group.first) == 0
    }

    /// Sets the next events of a group of active leaves. `times` is as for `due_together`.
    #[hot]
    pub(crate) fn reschedule(&mut self, group: Group, times: &[T]) {
        if self.due_together(group, times) {
            self.clocks[group.span()].iter_mut().for_each(|clock| clock.next = times[0]);
            return self.index(group.span(), times[0]);
        }
        let fired = self.active.imminent_from(group.first);
        let (mut time, mut leaves) = (T::INFINITY, 0..0);
        for offset in ones(group.bits) {
            let (leaf, next) = (group.first + offset, times[offset]);
            let is_new =
                mem::replace(&mut self.clocks[leaf].next, next) != next || fired >> offset & 1 == 1;
            if is_new && next < T::INFINITY {
                if next != time || leaf - leaves.end > SHARED_GAP {
                    self.index(leaves.clone(), time);
                    (time, leaves.start) = (next, leaf);
                }
                leaves.end = leaf + 1;
            }
        }
        self.index(leaves, time);
    }

    /// The time of the next event.
    #[inline]
    pub(crate) fn earliest(&mut self) -> T {
        self.next().time
    }

    /// The next event.
    #[hot]
    pub(crate) fn next(&mut self) -> Next<T> {
        match self.timetable.lone(&self.clocks) {
            Some((time, lone)) if self.chooser.is_none() => Next { time, lone },
            _ => self.search_next(),
        }
    }

    #[inline(never)]
    fn search_next(&mut self) -> Next<T> {
        let listed = self.timetable.earliest(&self.clocks);
        match &mut self.chooser {
            Some(chooser) => Next::at(chooser.due(&self.clocks).unwrap_or(listed)),
            None => self.next_at(listed),
        }
    }

    /// A round at `now`, which is at most what `earliest` has just given.
    #[inline]
    pub(crate) fn next_at(&self, now: T) -> Next<T> {
        match self.timetable.lone(&self.clocks) {
            Some((time, lone)) if time == now && self.chooser.is_none() => Next { time: now, lone },
            _ => Next::at(now),
        }
    }

    /// Begins the round that `next` or `next_at` has just given, and walks the imminent leaves.
    #[hot]
    pub(crate) fn open(&mut self, next: Next<T>) -> Walk {
        if next.lone != usize::MAX {
            self.timetable.take_lone(next.time);
            return Walk::only(next.lone);
        }
        let is_long = self.mark_imminent(next.time);
        self.active.walk(0, is_long)
    }

    /// Marks every imminent leaf in the active set, and tells whether they are many.
    #[inline(never)]
    fn mark_imminent(&mut self, now: T) -> bool {
        let Self { clocks, active, timetable, chooser, .. } = self;
        let Some(chooser) = chooser else {
            timetable.take_all(now, clocks, |leaves| active.mark_due(leaves, clocks, now));
            return active.sort();
        };
        if mem::take(&mut chooser.passes) {
            timetable.pass(now);
            return active.sort();
        }
        timetable.take_all(now, clocks, |leaves| {
            leaves.filter(|&leaf| clocks[leaf].next == now).for_each(|leaf| chooser.add(leaf, now))
        });
        if let Some(leaf) = chooser.due(clocks).and_then(|_| chooser.pop()) {
            active.mark_imminent(leaf, 1);
        }
        active.sort()
    }

    /// Ends a round whose clocks have been set.
    #[hot]
    pub(crate) fn close(&mut self) {
        self.active.clear();
    }

    /// Begins or goes on with the round at `now`, in the schedule of a leaf that has parts.
    ///
    /// Its parent asks it for output, perhaps more than once, and then for a transition. That may be
    /// at an earlier time after a peek. Under `Select`, the leaf may be due and not `fire`.
    pub(crate) fn resume(&mut self, now: T, fires: bool) -> Walk {
        if !fires || self.resumed != Some(now) {
            self.cancel();
            self.resumed = Some(now);
            if !fires {
                self.timetable.pass(now);
            } else if let Some(leaf) = self.open(self.next_at(now)).leaf() {
                self.active.mark_imminent(leaf, 1);
            }
        }
        self.active.imminent()
    }

    /// As `resume`, where no leaf can be influenced before its round, so that a round which is given up leaves none active.
    pub(crate) fn resume_afresh(&mut self, now: T, fires: bool) -> Walk {
        if self.resumed.is_some_and(|time| time != now || !fires) {
            self.cancel();
            self.close();
        }
        self.resume(now, fires)
    }

    /// Ends the round of `resume`, whose clocks have been set, and gives the time of the next event.
    pub(crate) fn finish(&mut self) -> T {
        self.resumed = None;
        self.close();
        self.earliest()
    }

    /// Gives up the round of `resume`, if there is one, so that its imminent leaves are due again.
    pub(crate) fn cancel(&mut self) {
        if self.resumed.take().is_none() {
            return;
        }
        self.timetable.go_back();
        let mut walk = self.active.imminent();
        while let Some(run) = self.active.run(&mut walk, usize::MAX) {
            self.index(run.clone(), self.clocks[run.start].next);
        }
        while let Some(leaf) = self.chooser.as_mut().and_then(|chooser| chooser.pop()) {
            self.set(leaf, self.clocks[leaf]);
        }
        self.active.unmark_imminent();
        self.earliest();
    }

    /// Whether the leaves of the next few rounds have just become known, and are worth prefetching.
    #[hot]
    pub(crate) fn has_upcoming(&mut self) -> bool {
        self.clocks.len() > CACHED && mem::take(&mut self.timetable.is_refilled)
    }

    /// The leaves that the next rounds are likely to begin with.
    pub(crate) fn upcoming(&self) -> impl Iterator<Item = usize> + Clone {
        self.timetable.upcoming()
    }

    /// Starts to load what the schedule has of a leaf.
    #[inline]
    pub(crate) fn prefetch(&self, leaf: usize) {
        prefetch(&self.clocks[leaf]);
        self.active.prefetch(leaf);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::hash::Mixer;

    /// Holds a schedule against a scan of its clocks. Each round also moves a few pending events,
    /// and some rounds are first given up.
    fn compare(leaves: usize, delay: impl Fn(u64) -> f64) {
        let mut rolls = (0..).map(|n| Mixer::pair(n, leaves as u64));
        let mut roll = || rolls.next().unwrap();
        let mut schedule = Schedule::new(leaves);
        schedule.clocks.iter_mut().for_each(|clock| clock.next = delay(roll()));
        schedule.restart(0.0);
        for _ in 0..3000 {
            let now = schedule.clocks.iter().fold(f64::INFINITY, |now, clock| clock.next.min(now));
            assert_eq!(schedule.earliest(), now);
            if roll() % 8 == 0 {
                schedule.resume(now, true);
                schedule.cancel();
            }
            let (mut walk, mut imminent) = (schedule.open(schedule.next_at(now)), Vec::new());
            while let Some(run) = schedule.active.run(&mut walk, leaves) {
                imminent.extend(run);
            }
            let due = Vec::from_iter((0..leaves).filter(|&n| schedule.clocks[n].next == now));
            assert_eq!(imminent, due);
            for leaf in due.into_iter().chain([(); 3].map(|()| roll() as usize % leaves)) {
                schedule.set(leaf, Clock { last: now, next: now + delay(roll()) });
            }
            schedule.close();
        }
    }

    #[test]
    fn it_agrees_with_a_scan_of_the_clocks() {
        for leaves in [1, 3, 63, 128, 129, 700] {
            compare(leaves, |_| 1.0);
            compare(leaves, |roll| (roll % 3) as f64);
            compare(leaves, |roll| (roll % 100_000) as f64 / 7.0);
            compare(leaves, |roll| if roll % 4 == 0 { 1e9 } else { (roll % 500) as f64 });
        }
    }
}

//! The index that finds the earliest clocks.
//!
//! The next few entries stand in a short sorted stack, which is all that most rounds touch. An event
//! that is due at once goes on top, without a search. Entries past the stack's bound wait in a radix
//! [`Wheel`], or in a binary heap if they are below the wheel's floor or there is no wheel.

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use devs_macros::hot;

use super::clock::Clock;
use super::entry::Entry;
use super::wheel::{BATCH, Wheel};
use crate::model::time::Time;

/// The places in the stack.
const STACK: usize = 64;
/// Up to this many leaves, the stack and the heap are as fast as a wheel, and far smaller.
const WHEELLESS: usize = 128;

#[derive(Debug)]
pub(crate) struct Timetable<T> {
    /// The earliest entry is at `top`. Place 0 holds the bound: no entry here is later, and none
    /// elsewhere is earlier.
    stack: [Entry<T>; STACK],
    top: usize,
    /// The time of the current round, before which nothing can be scheduled.
    now: T,
    /// Entries for `now` that did not fit in the stack.
    due: Vec<Entry<T>>,
    heap: BinaryHeap<Reverse<Entry<u64>>>,
    wheel: Option<Box<Wheel>>,
    /// Whether an entry has been dropped for want of room, so that the index must be made anew.
    is_incomplete: bool,
    /// Whether `due` takes every entry, for another timetable to take over.
    only_records: bool,
    /// Whether the stack has been refilled since this was last cleared.
    pub(super) is_refilled: bool,
}

impl<T: Time> Timetable<T> {
    /// It takes at most one entry for each leaf in a round.
    pub(crate) fn new(leaves: usize) -> Self {
        let wheel = (leaves > WHEELLESS).then(|| Box::new(Wheel::new(leaves + leaves / 2)));
        let room = if wheel.is_some() { leaves / 16 + 2 * STACK } else { 2 * leaves };
        Self {
            stack: [Entry::nobody(T::INFINITY); STACK],
            top: 0,
            now: T::ZERO,
            due: Vec::with_capacity(leaves),
            heap: BinaryHeap::with_capacity(room),
            wheel,
            is_incomplete: false,
            only_records: false,
            is_refilled: false,
        }
    }

    /// One for a worker thread. It only keeps what is added, until it is given to `absorb`.
    #[cfg(feature = "rayon")]
    pub(crate) fn recorder() -> Self {
        Self { top: STACK - 1, only_records: true, ..Self::new(0) }
    }

    #[cfg(feature = "rayon")]
    pub(crate) fn absorb(&mut self, recorder: &mut Self) {
        recorder.due.drain(..).for_each(|entry| self.insert(entry));
    }

    /// Notes that the next event of some adjacent leaves is at the finite `time`.
    #[hot]
    pub(crate) fn add(&mut self, time: T, leaves: Range<usize>) {
        let (entry, top) = (Entry::new(time, leaves), self.top);
        if top < STACK - 1 && time <= self.stack[top].time {
            (self.stack[top + 1], self.top) = (entry, top + 1);
        } else {
            self.insert(entry);
        }
    }

    #[inline(never)]
    fn insert(&mut self, entry: Entry<T>) {
        let mut at = self.top;
        if at >= STACK - 1 || entry.time > self.stack[0].time {
            return self.insert_further(entry);
        }
        self.top = at + 1;
        // The bound in place 0 would end the search too, but the optimiser does not know that.
        while at != 0 && self.stack[at].time < entry.time {
            self.stack[at + 1] = self.stack[at];
            at -= 1;
        }
        self.stack[at + 1] = entry;
    }

    #[inline(never)]
    fn insert_further(&mut self, entry: Entry<T>) {
        if entry.time >= self.stack[0].time || self.only_records {
            self.put_aside(entry);
        } else {
            self.make_room();
            self.insert(entry);
        }
    }

    /// Joins the entries of adjacent leaves that have one time. If that frees few places, puts the
    /// later half of the stack aside.
    #[cold]
    #[inline(never)]
    fn make_room(&mut self) {
        let mut top = 1;
        for at in 2..=self.top {
            let joined = self.stack[top].join(self.stack[at]);
            top += usize::from(joined.is_none());
            self.stack[top] = joined.unwrap_or(self.stack[at]);
        }
        self.top = top;
        if top <= STACK / 2 {
            return;
        }
        (1..=STACK / 2).for_each(|at| self.put_aside(self.stack[at]));
        self.stack[0].time = self.stack[STACK / 2].time;
        self.stack.copy_within(STACK / 2 + 1.., 1);
        self.top -= STACK / 2;
    }

    /// Keeps an entry that is at or past the stack's bound.
    #[inline]
    fn put_aside(&mut self, entry: Entry<T>) {
        let keyed = entry.at(entry.time.key());
        match &mut self.wheel {
            _ if self.only_records => self.due.push(entry),
            _ if entry.time == self.now && self.due.len() < self.due.capacity() => {
                self.due.push(entry)
            }
            Some(wheel) if keyed.time >= wheel.floor() => {
                self.is_incomplete |= !wheel.insert(keyed)
            }
            _ if self.heap.len() < self.heap.capacity() => self.heap.push(Reverse(keyed)),
            _ => self.is_incomplete = true,
        }
    }

    /// Starts again from the clocks, none of which is due before `now`. It takes insertions in
    /// proportion to the number of leaves to fill the index, so this adds a constant to each.
    #[cold]
    #[inline(never)]
    pub(super) fn rebuild(&mut self, now: T, clocks: &[Clock<T>]) {
        (self.now, self.top, self.is_incomplete) = (now, 0, false);
        self.due.clear();
        self.heap.clear();
        self.wheel.iter_mut().for_each(|wheel| wheel.reset(now.key()));
        self.stack[0].time = T::INFINITY;
        let mut first = 0;
        for run in clocks.chunk_by(|a, b| a.next == b.next) {
            if run[0].next < T::INFINITY {
                self.add(run[0].next, first..first + run.len());
            }
            first += run.len();
        }
        debug_assert!(!self.is_incomplete, "there is room for an entry for each leaf");
    }

    /// Fills the empty stack with the next few entries. Returns false if there are none.
    #[inline(never)]
    fn refill(&mut self, clocks: &[Clock<T>]) -> bool {
        // A dropped entry was at or past the bound, so it has not been missed so far.
        if self.is_incomplete {
            self.rebuild(self.now, clocks);
            return self.top != 0 || self.refill(clocks);
        }
        if !self.due.is_empty() {
            self.top = self.due.len().min(BATCH);
            let rest = self.due.len() - self.top;
            self.stack[1..=self.top].copy_from_slice(&self.due[rest..]);
            self.due.truncate(rest);
        } else {
            let (mut batch, mut len) = ([Entry::nobody(0); BATCH], 0);
            while let Some(Reverse(entry)) = (len < BATCH / 2).then(|| self.heap.pop()).flatten() {
                (batch[len], len) = (entry, len + 1);
            }
            if let (0, Some(wheel)) = (len, &mut self.wheel) {
                len = wheel.take(&mut batch);
            }
            for (place, entry) in self.stack[1..].iter_mut().zip(batch[..len].iter().rev()) {
                *place = entry.at(T::with_key(entry.time));
            }
            self.top = len;
        }
        self.is_refilled = true;
        if self.heap.is_empty()
            && self.due.is_empty()
            && self.wheel.as_mut().is_none_or(|wheel| wheel.rewind(self.now.key()))
        {
            self.stack[0].time = T::INFINITY;
        } else if self.top != 0 {
            self.stack[0].time = self.stack[1].time;
        }
        self.top != 0
    }

    /// The time of the next event. The entry on top of the stack then begins with a leaf that has it.
    pub(super) fn earliest(&mut self, clocks: &[Clock<T>]) -> T {
        while self.top != 0 || self.refill(clocks) {
            let (time, leaves) = (self.stack[self.top].time, self.stack[self.top].leaves());
            if let Some(stale) = clocks[leaves.clone()].iter().position(|clock| clock.next == time)
            {
                self.stack[self.top] = Entry::new(time, leaves.start + stale..leaves.end);
                return time;
            }
            self.top -= 1;
        }
        T::INFINITY
    }

    /// The time of the next event and its leaf, if the top of the stack shows that no other has it.
    #[hot]
    pub(super) fn lone(&self, clocks: &[Clock<T>]) -> Option<(T, usize)> {
        let below = self.top.wrapping_sub(1);
        let (second, first) = (self.stack[..STACK - 1].get(below)?, &self.stack[below + 1]);
        let (time, leaf) = (first.time.bits(), first.single());
        (clocks.get(leaf)?.next.bits() == time && second.time.bits() != time)
            .then_some((first.time, leaf))
    }

    /// Takes the entry that `lone` has given.
    #[hot]
    pub(super) fn take_lone(&mut self, now: T) {
        (self.now, self.top) = (now, self.top - 1);
    }

    /// Takes every entry for `now`, which is at most the earliest time. Some of their leaves may
    /// have been rescheduled since.
    #[inline]
    pub(super) fn take_all(
        &mut self,
        now: T,
        clocks: &[Clock<T>],
        mut take: impl FnMut(Range<usize>),
    ) {
        self.now = now;
        loop {
            while self.top != 0 && self.stack[self.top].time == now {
                take(self.stack[self.top].leaves());
                self.top -= 1;
            }
            if self.top != 0 || self.stack[0].time > now || !self.refill(clocks) {
                return;
            }
        }
    }

    /// Notes the time of a round in which nothing is taken.
    pub(super) fn pass(&mut self, now: T) {
        self.now = now;
    }

    /// Lets rounds come before the one that was last begun, which has been given up.
    pub(super) fn go_back(&mut self) {
        self.now = T::with_key(0);
    }

    /// The first leaf of each entry in the stack, the earliest first.
    pub(super) fn upcoming(&self) -> impl Iterator<Item = usize> + Clone {
        self.stack[1..=self.top].iter().rev().map(Entry::first)
    }
}

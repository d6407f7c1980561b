//! The index that finds the earliest clocks.
//!
//! The next few entries stand in a short sorted list, which a radix wheel refills. An entry that is
//! earlier than the wheel's floor, and too far from the end of the list, goes to a binary heap.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use devs_macros::hot;

use super::Clock;
use super::active::ActiveSet;
use super::entry::Entry;
use super::wheel::{BATCH, Wheel};
use crate::Time;

/// Up to this many leaves, the list and the heap are as fast as a wheel, and far smaller.
const WHEELLESS: usize = 128;
/// How many entries of the list an insertion may move.
const REACH: usize = 32;

#[derive(Debug)]
pub(super) struct Timetable {
    /// The latest entry, held back so that the next leaves can join it if they are due with it.
    open: Entry,
    /// Leaves whose clocks the last round has left at this key. They need no second look.
    sure: Entry,
    /// Latest first.
    near: Vec<Entry>,
    /// Whether the list has been refilled since `refilled` was last called.
    pub(super) fresh: bool,
    heap: BinaryHeap<Reverse<Entry>>,
    wheel: Option<Wheel>,
    /// The key of the current round, below which nothing can be scheduled.
    now: u64,
}

impl Timetable {
    pub(super) fn new(leaves: usize) -> Self {
        let wheel = (leaves > WHEELLESS).then(|| Wheel::new(leaves + leaves / 2));
        let room = if wheel.is_some() { leaves / 16 + 2 * BATCH } else { 2 * leaves };
        Self {
            open: Entry::NONE,
            sure: Entry::NONE,
            near: Vec::with_capacity(room),
            fresh: false,
            heap: BinaryHeap::with_capacity(room),
            wheel,
            now: 0,
        }
    }

    /// Indexes adjacent clocks that have just been set.
    #[hot]
    pub(super) fn add<T: Time>(&mut self, key: u64, leaves: Range<usize>, clocks: &[Clock<T>]) {
        if !self.open.extend(key, &leaves) {
            self.flush(clocks);
            self.open = Entry::new(key, leaves);
        }
    }

    /// As `add`, for clocks that stay as they are until the next round begins.
    #[hot]
    pub(super) fn add_final<T: Time>(
        &mut self,
        key: u64,
        leaves: Range<usize>,
        clocks: &[Clock<T>],
    ) {
        if !self.sure.extend(key, &leaves) && leaves.len() >= 64 {
            self.sure = Entry::new(key, leaves.clone());
        }
        self.add(key, leaves, clocks);
    }

    /// Indexes the clocks of the leaves whose bits, counted from `base`, are set.
    #[inline(never)]
    pub(super) fn add_word<T: Time>(&mut self, base: usize, mut leaves: u64, clocks: &[Clock<T>]) {
        while leaves != 0 {
            let offset = leaves.trailing_zeros() as usize;
            let run = &clocks[base + offset..][..(leaves >> offset).trailing_ones() as usize];
            let differs = |clock: &Clock<T>| clock.next.bits() ^ run[0].next.bits();
            let fours = run
                .as_chunks::<4>()
                .0
                .iter()
                .take_while(|four| four.iter().fold(0, |odd, clock| odd | differs(clock)) == 0)
                .count();
            let len =
                4 * fours + run[4 * fours..].iter().take_while(|clock| differs(clock) == 0).count();
            if run[0].next < T::INFINITY {
                self.add(run[0].next.key(), base + offset..base + offset + len, clocks);
            }
            leaves &= !1 << (offset + len - 1);
        }
    }

    #[hot]
    fn flush<T: Time>(&mut self, clocks: &[Clock<T>]) {
        if self.open.key != Entry::NONE.key {
            if !self.insert(self.open) {
                self.rebuild(self.now, clocks);
            }
            self.open.key = Entry::NONE.key;
        }
    }

    /// Returns false if there is no room.
    #[hot]
    fn insert(&mut self, entry: Entry) -> bool {
        match &mut self.wheel {
            Some(wheel) if entry.key > wheel.floor() => wheel.insert(entry),
            _ => self.insert_early(entry),
        }
    }

    #[inline(never)]
    fn insert_early(&mut self, entry: Entry) -> bool {
        let len = self.near.len();
        if len < self.near.capacity() && (len <= REACH || self.near[len - REACH].key >= entry.key) {
            self.near.push(entry);
            let mut at = len;
            while at > 0 && self.near[at - 1].key < entry.key {
                self.near[at] = self.near[at - 1];
                at -= 1;
            }
            self.near[at] = entry;
        } else if let Some(wheel) = self.wheel.as_mut().filter(|wheel| wheel.floor() == entry.key) {
            return wheel.insert(entry);
        } else if self.heap.len() < self.heap.capacity() {
            self.heap.push(Reverse(entry));
        } else {
            return false;
        }
        true
    }

    /// Starts again from the clocks. It takes insertions in proportion to the number of leaves to
    /// fill the index, so this adds a constant to the cost of each.
    #[cold]
    #[inline(never)]
    pub(super) fn rebuild<T: Time>(&mut self, now: u64, clocks: &[Clock<T>]) {
        (self.now, self.open, self.sure) = (now, Entry::NONE, Entry::NONE);
        self.near.clear();
        self.heap.clear();
        if let Some(wheel) = &mut self.wheel {
            wheel.reset(now);
        }
        let mut first = 0;
        for run in clocks.chunk_by(|a, b| a.next == b.next) {
            if run[0].next < T::INFINITY {
                let fits = self.insert(Entry::new(run[0].next.key(), first..first + run.len()));
                debug_assert!(fits, "there is room for an entry for each leaf");
            }
            first += run.len();
        }
    }

    #[hot]
    pub(super) fn earliest<T: Time>(&mut self, clocks: &[Clock<T>]) -> T {
        self.flush(clocks);
        if self.heap.is_empty() {
            self.earliest_in_list(clocks)
        } else {
            self.earliest_with_heap(clocks)
        }
    }

    #[hot]
    fn earliest_in_list<T: Time>(&mut self, clocks: &[Clock<T>]) -> T {
        loop {
            if let Some(entry) = self.near.last_mut() {
                match entry.trim(clocks) {
                    Some(time) => return time,
                    None => self.near.pop(),
                };
            } else if !self.refill() {
                return T::INFINITY;
            }
        }
    }

    #[hot]
    fn refill(&mut self) -> bool {
        self.fresh = true;
        self.wheel.as_mut().is_some_and(|wheel| wheel.refill(&mut self.near))
    }

    #[inline(never)]
    fn earliest_with_heap<T: Time>(&mut self, clocks: &[Clock<T>]) -> T {
        let listed = self.earliest_in_list(clocks);
        while let Some(&Reverse(top)) = self.heap.peek() {
            let mut entry = top;
            let Some(time) = entry.trim(clocks) else {
                self.heap.pop();
                continue;
            };
            if entry != top
                && let Some(mut slot) = self.heap.peek_mut()
            {
                slot.0 = entry;
            }
            return if time < listed { time } else { listed };
        }
        listed
    }

    /// The first leaf of each entry in the list, once after each refill.
    #[hot]
    pub(super) fn refilled(&mut self) -> impl Iterator<Item = usize> {
        let entries = if core::mem::take(&mut self.fresh) { &self.near[..] } else { &[] };
        entries.iter().rev().map(|entry| entry.leaves().start)
    }

    /// Notes the time of a round in which nothing is taken.
    pub(super) fn begin<T: Time>(&mut self, now: T) {
        (self.now, self.sure) = (now.key(), Entry::NONE);
    }

    /// Moves the leaves that are due at `now` to `active`. `earliest` has run since the last `add`.
    #[hot]
    pub(super) fn take<T: Time>(&mut self, now: T, clocks: &[Clock<T>], active: &mut ActiveSet) {
        let key = now.key();
        self.now = key;
        if core::mem::replace(&mut self.sure.key, Entry::NONE.key) == key {
            active.mark_solid(self.sure.leaves());
        }
        loop {
            while let Some(entry) = self.near.pop_if(|entry| entry.key == key) {
                active.mark_due(entry.leaves(), clocks, now);
            }
            if !(self.near.is_empty()
                && self.wheel.as_ref().is_some_and(|wheel| wheel.floor() == key)
                && self.refill())
            {
                break;
            }
        }
        if !self.heap.is_empty() {
            self.take_from_heap(now, clocks, active);
        }
    }

    #[inline(never)]
    fn take_from_heap<T: Time>(&mut self, now: T, clocks: &[Clock<T>], active: &mut ActiveSet) {
        while let Some(&Reverse(entry)) = self.heap.peek().filter(|top| top.0.key == self.now) {
            self.heap.pop();
            active.mark_due(entry.leaves(), clocks, now);
        }
    }
}

//! The index that finds the earliest clocks: a radix wheel, and a binary heap for what it cannot take.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

use devs_macros::hot;

use super::Clock;
use super::active::ActiveSet;
use super::wheel::{Entry, Wheel};
use crate::Time;

/// Up to this many leaves, the heap alone is as fast as a wheel and far smaller.
const HEAP_ONLY: usize = 128;

#[derive(Debug)]
pub(super) struct Timetable {
    /// The latest entry, held back so that the next leaves can join it if they are due with it.
    open: Entry,
    /// Entries below the wheel's floor. Looking for the next event raises the floor to it, and an
    /// input may then schedule something earlier.
    heap: BinaryHeap<Reverse<Entry>>,
    wheel: Option<Wheel>,
    /// The key of the current round, below which nothing can be scheduled.
    pub(super) now: u64,
}

impl Timetable {
    pub(super) fn new(leaves: usize) -> Self {
        let wheel = (leaves > HEAP_ONLY).then(|| Wheel::new(leaves + leaves / 2));
        let room = if wheel.is_some() { leaves / 16 } else { 2 * leaves };
        Self { open: Entry::NONE, heap: BinaryHeap::with_capacity(room + 32), wheel, now: 0 }
    }

    /// Indexes a clock that has just been set.
    #[hot]
    pub(super) fn add<T: Time>(&mut self, key: u64, leaf: usize, clocks: &[Clock<T>]) {
        if self.open.key == key && self.open.end == leaf as u32 {
            self.open.end += 1;
        } else {
            self.flush(clocks);
            self.open = Entry::single(key, leaf);
        }
    }

    #[hot]
    fn flush<T: Time>(&mut self, clocks: &[Clock<T>]) {
        if self.open.key != Entry::NONE.key && !self.insert(self.open) {
            self.rebuild(self.now, clocks);
        }
        self.open = Entry::NONE;
    }

    /// Returns false if there is no room.
    #[inline]
    fn insert(&mut self, entry: Entry) -> bool {
        match &mut self.wheel {
            Some(wheel) if entry.key >= wheel.floor() => wheel.insert(entry),
            _ => self.insert_early(entry),
        }
    }

    fn insert_early(&mut self, entry: Entry) -> bool {
        let fits = self.heap.len() < self.heap.capacity();
        if fits {
            self.heap.push(Reverse(entry));
        }
        fits
    }

    /// Starts again from the clocks. It takes insertions in proportion to the number of leaves to
    /// fill either store, so this adds a constant to the cost of each.
    #[cold]
    #[inline(never)]
    pub(super) fn rebuild<T: Time>(&mut self, now: u64, clocks: &[Clock<T>]) {
        (self.now, self.open) = (now, Entry::NONE);
        self.heap.clear();
        if let Some(wheel) = &mut self.wheel {
            wheel.reset(now);
        }
        let mut first = 0;
        for run in clocks.chunk_by(|a, b| a.next == b.next) {
            let end = first + run.len() as u32;
            if run[0].next < T::INFINITY {
                let fits = self.insert(Entry { key: run[0].next.key(), first, end });
                debug_assert!(fits, "there is room for an entry for each leaf");
            }
            first = end;
        }
    }

    #[hot]
    pub(super) fn earliest<T: Time>(&mut self, clocks: &[Clock<T>]) -> T {
        self.flush(clocks);
        if !self.heap.is_empty()
            && let Some(time) = self.earliest_in_heap(clocks)
        {
            return time;
        }
        if let Some(wheel) = &mut self.wheel {
            while let Some(entry) = wheel.first() {
                if let Some(time) = entry.trim(clocks) {
                    return time;
                }
                wheel.pop_floor();
            }
        }
        T::INFINITY
    }

    fn earliest_in_heap<T: Time>(&mut self, clocks: &[Clock<T>]) -> Option<T> {
        while let Some(&Reverse(top)) = self.heap.peek() {
            let mut entry = top;
            let time = entry.trim(clocks);
            if time.is_none() {
                self.heap.pop();
                continue;
            }
            if entry != top
                && let Some(mut slot) = self.heap.peek_mut()
            {
                slot.0 = entry;
            }
            return time;
        }
        None
    }

    /// Moves the leaves that are due at `now` to `active`. `earliest` has run since the last `add`.
    #[hot]
    pub(super) fn take<T: Time>(&mut self, now: T, clocks: &[Clock<T>], active: &mut ActiveSet) {
        self.now = now.key();
        loop {
            let entry = match &mut self.wheel {
                Some(wheel) if wheel.floor() == self.now => wheel.pop_floor(),
                _ => self.pop_early(),
            };
            let Some(Entry { first, end, .. }) = entry else { return };
            let (first, end) = (first as usize, end as usize);
            if end == first + 1 {
                active.mark(first / 64, u64::from(clocks[first].next == now) << (first % 64));
            } else {
                active.mark_due(first, &clocks[first..end], now);
            }
        }
    }

    fn pop_early(&mut self) -> Option<Entry> {
        self.heap.peek().filter(|top| top.0.key == self.now)?;
        self.heap.pop().map(|top| top.0)
    }
}

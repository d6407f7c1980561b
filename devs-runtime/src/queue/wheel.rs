//! A monotone radix queue on the bits of a time.
//!
//! A key is read as eleven digits of six bits. An entry waits at the level of the highest digit in
//! which it differs from the floor, in the slot that is its own digit there. The lowest occupied
//! bucket thus holds the least key. Raising the floor to that key spreads the bucket over lower
//! levels and leaves all other buckets as they are.

use alloc::boxed::Box;
use alloc::vec::Vec;

use devs_macros::hot;

use super::Clock;
use crate::Time;

const DIGIT: u32 = 6;
const SLOTS: usize = 1 << DIGIT;
const LEVELS: usize = u64::BITS.div_ceil(DIGIT) as usize;
const BUCKETS: usize = LEVELS * SLOTS;
/// Entries in a chunk. A bucket is a stack of chunks, of which the lowest is its own for good.
const CHUNK: usize = 16;

/// The leaves `first..end` were scheduled for the time with this key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub(super) key: u64,
    pub(super) first: u32,
    pub(super) end: u32,
}

impl Entry {
    /// No finite time has this key.
    pub(super) const NONE: Self = Self { key: u64::MAX, first: 0, end: 0 };

    #[hot]
    pub(super) fn single(key: u64, leaf: usize) -> Self {
        Self { key, first: leaf as u32, end: leaf as u32 + 1 }
    }

    /// Drops leading leaves that have been rescheduled since. Gives the time if any leaf is left.
    #[hot]
    pub(super) fn trim<T: Time>(&mut self, clocks: &[Clock<T>]) -> Option<T> {
        let time = T::with_key(self.key);
        while clocks[self.first as usize].next != time {
            self.first += 1;
            if self.first == self.end {
                return None;
            }
        }
        Some(time)
    }
}

#[derive(Clone, Copy, Debug)]
struct Bucket {
    /// The least key in a bucket above level 0.
    least: u64,
    /// The place in the pool for the next entry.
    top: usize,
}

#[derive(Debug)]
pub(super) struct Wheel {
    floor: u64,
    /// A bit for each level that has entries, and for each such slot of a level.
    levels: u32,
    slots: [u64; LEVELS],
    buckets: Box<[Bucket; BUCKETS]>,
    pool: Vec<Entry>,
    /// For each chunk, the one below it in its bucket, or the next free one.
    below: Vec<u32>,
    /// The first free chunk, or 0: chunk 0 belongs to bucket 0 and is never free.
    free: usize,
    /// How many more entries fit.
    room: usize,
    capacity: usize,
}

impl Wheel {
    pub(super) fn new(capacity: usize) -> Self {
        let chunks = BUCKETS + capacity / CHUNK + 1;
        let mut wheel = Self {
            floor: 0,
            levels: 0,
            slots: [0; LEVELS],
            buckets: Box::new([Bucket { least: 0, top: 0 }; BUCKETS]),
            pool: Vec::with_capacity(chunks * CHUNK),
            below: Vec::with_capacity(chunks),
            free: 0,
            room: 0,
            capacity,
        };
        wheel.reset(0);
        wheel
    }

    pub(super) fn reset(&mut self, floor: u64) {
        (self.floor, self.levels, self.slots) = (floor, 0, [0; LEVELS]);
        (self.free, self.room) = (0, self.capacity);
        self.pool.resize(BUCKETS * CHUNK, Entry::NONE);
        self.below.resize(BUCKETS, 0);
        for (index, bucket) in self.buckets.iter_mut().enumerate() {
            *bucket = Bucket { least: u64::MAX, top: index * CHUNK };
        }
    }

    /// No entry has a lower key.
    #[hot]
    pub(super) fn floor(&self) -> u64 {
        self.floor
    }

    /// Adds an entry at or above the floor. Returns false if there is no room.
    #[hot]
    pub(super) fn insert(&mut self, entry: Entry) -> bool {
        if self.room == 0 {
            return false;
        }
        self.room -= 1;
        self.place(entry);
        true
    }

    #[hot]
    fn place(&mut self, entry: Entry) {
        let level = ((entry.key ^ self.floor) | 1).ilog2() / DIGIT;
        let slot = (entry.key >> (level * DIGIT)) as usize % SLOTS;
        self.levels |= 1 << level;
        self.slots[level as usize] |= 1 << slot;
        let index = level as usize * SLOTS + slot;
        let bucket = &mut self.buckets[index];
        bucket.least = bucket.least.min(entry.key);
        self.pool[bucket.top] = entry;
        bucket.top += 1;
        if bucket.top.is_multiple_of(CHUNK) {
            self.stack_chunk(index);
        }
    }

    #[inline(never)]
    fn stack_chunk(&mut self, index: usize) {
        let mut chunk = self.free;
        if chunk == 0 {
            chunk = self.below.len();
            self.below.push(0);
            self.pool.extend([Entry::NONE; CHUNK]);
        }
        let bucket = &mut self.buckets[index];
        self.free = self.below[chunk] as usize;
        self.below[chunk] = (bucket.top / CHUNK - 1) as u32;
        bucket.top = chunk * CHUNK;
    }

    /// Frees an empty chunk and returns the full one below it.
    #[hot]
    fn unstack_chunk(&mut self, chunk: usize) -> usize {
        let below = self.below[chunk] as usize;
        self.below[chunk] = self.free as u32;
        self.free = chunk;
        below
    }

    #[hot]
    fn vacate(&mut self, level: usize, slot: usize) {
        self.slots[level] &= !(1 << slot);
        self.levels &= !(u32::from(self.slots[level] == 0) << level);
    }

    /// Raises the floor to the least key, and gives the entry that `pop_floor` would remove.
    #[hot]
    pub(super) fn first(&mut self) -> Option<&mut Entry> {
        if self.levels & 1 == 0 {
            if self.levels == 0 {
                return None;
            }
            self.spread();
        }
        let slot = self.slots[0].trailing_zeros() as usize % SLOTS;
        self.floor = self.floor & !(SLOTS as u64 - 1) | slot as u64;
        let mut top = self.buckets[slot].top;
        if top.is_multiple_of(CHUNK) {
            top = (self.below[top / CHUNK] as usize + 1) * CHUNK;
        }
        Some(&mut self.pool[top - 1])
    }

    /// Empties the lowest bucket into the levels below it.
    #[inline]
    fn spread(&mut self) {
        let level = self.levels.trailing_zeros() as usize;
        let slot = self.slots[level].trailing_zeros() as usize;
        self.vacate(level, slot);
        let index = level * SLOTS + slot;
        let empty = Bucket { least: u64::MAX, top: index * CHUNK };
        let Bucket { least, top } = core::mem::replace(&mut self.buckets[index], empty);
        self.floor = least;
        let (mut chunk, mut end) = (top / CHUNK, top);
        loop {
            for position in chunk * CHUNK..end {
                self.place(self.pool[position]);
            }
            if chunk == index {
                return;
            }
            chunk = self.unstack_chunk(chunk);
            end = (chunk + 1) * CHUNK;
        }
    }

    /// Removes an entry whose key is the floor.
    #[hot]
    pub(super) fn pop_floor(&mut self) -> Option<Entry> {
        let slot = self.floor as usize % SLOTS;
        let mut top = self.buckets[slot].top;
        if top == slot * CHUNK {
            return None;
        }
        if top.is_multiple_of(CHUNK) {
            top = (self.unstack_chunk(top / CHUNK) + 1) * CHUNK;
        }
        top -= 1;
        self.buckets[slot].top = top;
        self.room += 1;
        if top == slot * CHUNK {
            self.vacate(0, slot);
        }
        Some(self.pool[top])
    }
}

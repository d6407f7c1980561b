//! A monotone radix queue on the bits of a time.
//!
//! A key is read as eleven digits of six bits. An entry waits at the level of the highest digit in
//! which it differs from the floor, in the slot that is its own digit there. The lowest occupied
//! bucket thus holds the least keys. If it is small, it is taken out and sorted. If not, the floor
//! rises to its least key, which spreads it over lower levels and leaves all other buckets alone.

use alloc::boxed::Box;
use alloc::vec::Vec;

use devs_macros::hot;

/// An entry whose time is an integer that sorts as the time does.
type Entry = super::entry::Entry<u64>;

const VACANT: Entry = Entry::nobody(u64::MAX);

const DIGIT: u32 = 6;
const SLOTS: usize = 1 << DIGIT;
const LEVELS: usize = u64::BITS.div_ceil(DIGIT) as usize;
const BUCKETS: usize = LEVELS * SLOTS;
/// Entries in a chunk. A bucket is a stack of chunks, of which the lowest is its own for good.
const CHUNK: usize = 16;

/// The most entries that one `take` gives.
pub(super) const BATCH: usize = ENOUGH + CHUNK;
/// `take` goes on until it has this many.
const ENOUGH: usize = 16;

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
        self.pool.resize(BUCKETS * CHUNK, VACANT);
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

    /// Moves the floor back to `floor` if there are no entries, and tells whether it has.
    pub(super) fn rewind(&mut self, floor: u64) -> bool {
        self.floor = if self.levels == 0 { floor } else { self.floor };
        self.levels == 0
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
        let level = ((entry.time ^ self.floor) | 1).ilog2() / DIGIT;
        let slot = (entry.time >> (level * DIGIT)) as usize % SLOTS;
        self.levels |= 1 << level;
        self.slots[level as usize] |= 1 << slot;
        let index = level as usize * SLOTS + slot;
        let bucket = &mut self.buckets[index];
        bucket.least = bucket.least.min(entry.time);
        let top = bucket.top;
        bucket.top = top + 1;
        self.pool[top] = entry;
        if (top + 1).is_multiple_of(CHUNK) {
            self.stack_chunk(index);
        }
    }

    #[inline(never)]
    fn stack_chunk(&mut self, index: usize) {
        let mut chunk = self.free;
        if chunk == 0 {
            chunk = self.below.len();
            self.below.push(0);
            self.pool.extend([VACANT; CHUNK]);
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
        let index = level * SLOTS + slot;
        self.buckets[index] = Bucket { least: u64::MAX, top: index * CHUNK };
        self.slots[level] &= !(1 << slot);
        self.levels &= !(u32::from(self.slots[level] == 0) << level);
    }

    /// Moves the next few entries to `batch`, earliest first, and raises the floor to the latest.
    /// Returns how many they are.
    pub(super) fn take(&mut self, batch: &mut [Entry; BATCH]) -> usize {
        let mut len = 0;
        while self.levels != 0 && len < ENOUGH {
            let level = self.levels.trailing_zeros() as usize;
            let slot = self.slots[level].trailing_zeros() as usize;
            let index = level * SLOTS + slot;
            let top = self.buckets[index].top;
            let (chunk, count) = (top / CHUNK, top % CHUNK);
            if chunk != index && level != 0 {
                if len != 0 {
                    break;
                }
                self.spread(level, slot);
                continue;
            }
            let entries = &self.pool[chunk * CHUNK..][..count];
            let sorted = &mut batch[len..][..count];
            for (position, entry) in entries.iter().enumerate() {
                // Counting has no branch to mispredict, which is most of the cost of a small sort.
                let before =
                    entries[..position].iter().filter(|other| other.time <= entry.time).count();
                sorted[before
                    + entries[position..].iter().filter(|other| other.time < entry.time).count()] =
                    *entry;
            }
            len += count;
            if chunk == index {
                self.vacate(level, slot);
            } else {
                // Ties fill this bucket. The next chunk is full, and a stack's top chunk never is.
                let below = self.unstack_chunk(chunk);
                self.buckets[index].top = (below + 1) * CHUNK - 1;
                batch[len] = self.pool[self.buckets[index].top];
                len += 1;
            }
        }
        self.floor = batch[..len].last().map_or(self.floor, |latest| latest.time);
        self.room += len;
        len
    }

    /// Empties a bucket into the levels below it.
    fn spread(&mut self, level: usize, slot: usize) {
        let index = level * SLOTS + slot;
        let Bucket { least, top } = self.buckets[index];
        self.vacate(level, slot);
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::hash::Mixer;

    #[test]
    fn entries_come_out_in_order_whatever_their_magnitude() {
        let keys = (0..5000).map(|n| Mixer::pair(n, 0) >> (n % 64)).chain([7; 100]);
        let (mut keys, mut wheel) = (Vec::from_iter(keys), Wheel::new(5100));
        assert!(keys.iter().all(|&key| wheel.insert(Entry::new(key, 0..1))));
        assert!(!wheel.insert(Entry::new(0, 0..1)), "it is full");
        let (mut batch, mut taken) = ([VACANT; BATCH], Vec::new());
        while let len @ 1.. = wheel.take(&mut batch) {
            taken.extend(batch[..len].iter().map(|entry| entry.time));
        }
        keys.sort_unstable();
        assert_eq!(taken, keys);
    }
}

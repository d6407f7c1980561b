//! Input that has been injected and is not yet due.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem;

use crate::model::ports::{self, Ports};

/// Injected input, by the key of its time.
#[derive(Default)]
pub(crate) struct Inputs<I> {
    index: Index,
    slots: Vec<I>,
}

/// The slot of each key. As it does not name the ports, the tree is compiled once for all models.
#[derive(Default)]
struct Index {
    slots: BTreeMap<u64, usize>,
    free: Vec<usize>,
    first: Option<u64>,
}

impl Index {
    /// The slot of a key. A new key gets a free one, or else the one after the last.
    fn insert(&mut self, key: u64) -> usize {
        let next = self.slots.len();
        self.first = Some(self.first.map_or(key, |first| first.min(key)));
        *self.slots.entry(key).or_insert_with(|| {
            self.free.pop().unwrap_or_else(|| {
                // A run frees slots, and may not allocate.
                self.free.reserve(next + 1);
                next
            })
        })
    }

    fn remove(&mut self, key: u64) -> Option<usize> {
        let slot = self.slots.remove(&key)?;
        self.free.push(slot);
        self.first = self.slots.first_key_value().map(|(&key, _)| key);
        Some(slot)
    }

    /// The first key after `key`, or the first of all, and its slot.
    fn after(&self, key: Option<u64>) -> Option<(u64, usize)> {
        let start = key.map_or(Some(0), |key| key.checked_add(1))?;
        self.slots.range(start..).next().map(|(&key, &slot)| (key, slot))
    }
}

impl<I: Default> Inputs<I> {
    pub(crate) fn first_key(&self) -> Option<u64> {
        self.index.first
    }

    /// The input with this key, which is empty if there has been none.
    pub(crate) fn entry(&mut self, key: u64) -> &mut I {
        let slot = self.index.insert(key);
        if slot == self.slots.len() {
            self.slots.push(I::default());
        }
        &mut self.slots[slot]
    }

    pub(crate) fn remove(&mut self, key: u64) -> Option<I> {
        self.index.remove(key).map(|slot| mem::take(&mut self.slots[slot]))
    }

    /// In order of time.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u64, &I)> + Clone {
        core::iter::successors(self.index.after(None), |&(key, _)| self.index.after(Some(key)))
            .map(|(key, slot)| (key, &self.slots[slot]))
    }
}

impl<I: Ports> Clone for Inputs<I> {
    fn clone(&self) -> Self {
        let mut clone = Self::default();
        self.iter().for_each(|(key, input)| ports::copy(input, clone.entry(key)));
        clone
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::hash::Mixer;

    #[test]
    fn it_holds_what_a_map_would_and_uses_its_slots_again() {
        let (mut inputs, mut expected) = (Inputs::<u64>::default(), BTreeMap::<u64, u64>::new());
        for step in 0..2000 {
            let roll = Mixer::pair(step, 0);
            let key = [0, 1, 2, 5, 9, u64::MAX][(roll >> 8) as usize % 6];
            if roll & 1 == 0 {
                *inputs.entry(key) += step;
                *expected.entry(key).or_default() += step;
            } else {
                assert_eq!(inputs.remove(key), expected.remove(&key));
            }
            assert!(inputs.iter().eq(expected.iter().map(|(&key, value)| (key, value))));
            assert_eq!(inputs.first_key(), expected.keys().next().copied());
        }
        assert!(inputs.slots.len() <= 6);
    }
}

//! The leaves that take part in a round.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use devs_macros::hot;

use super::{Clock, Queue};
use crate::Time;

/// A bit for each leaf, and a list of the words in use so that idle leaves cost nothing.
#[derive(Debug)]
pub(crate) struct ActiveSet {
    pub(super) words: Vec<Word>,
    pub(super) used: Vec<u32>,
    /// Words in which every leaf is imminent. A count passes over them at once.
    pub(super) solid: Range<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Word {
    pub(super) imminent: u64,
    /// Imminent or influenced. A leaf that has the other bit alone is [spared](ActiveSet::spare).
    pub(super) active: u64,
}

impl ActiveSet {
    pub(crate) fn new(leaves: usize) -> Self {
        let words = leaves.div_ceil(64);
        Self { words: vec![Word::default(); words], used: Vec::with_capacity(words), solid: 0..0 }
    }

    #[hot]
    fn touch(&mut self, index: usize, bits: u64) -> &mut Word {
        let word = &mut self.words[index];
        if word.active == 0 {
            self.used.push(index as u32);
        }
        word.active |= bits;
        word
    }

    #[hot]
    pub(super) fn prefetch(&self, leaf: usize) {
        crate::cache::prefetch(&self.words[leaf / 64]);
    }

    #[hot]
    pub(crate) fn influence(&mut self, leaf: usize) {
        self.touch(leaf / 64, 1 << (leaf % 64));
    }

    /// Influences the leaves whose bits, counted from `first`, are set.
    #[hot]
    pub(crate) fn influence_from(&mut self, first: usize, leaves: u64) {
        let bits = u128::from(leaves) << (first % 64);
        for (word, bits) in [(first / 64, bits as u64), (first / 64 + 1, (bits >> 64) as u64)] {
            if bits != 0 {
                self.touch(word, bits);
            }
        }
    }

    /// Marks as imminent those of `leaves` whose clocks are due at `now`.
    #[hot]
    pub(super) fn mark_due<T: Time>(&mut self, leaves: Range<usize>, clocks: &[Clock<T>], now: T) {
        let first = leaves.start;
        if leaves.end != first + 1 {
            self.mark_run(first, &clocks[leaves], now);
        } else if clocks[first].next <= now {
            self.mark(first / 64, 1 << (first % 64));
        }
    }

    /// Marks leaves that are known to be due.
    pub(super) fn mark_solid(&mut self, leaves: Range<usize>) {
        self.solid = leaves.start.div_ceil(64)..leaves.end / 64;
        self.mark_all(leaves);
    }

    fn mark_all(&mut self, mut leaves: Range<usize>) {
        while !leaves.is_empty() {
            let len = leaves.len().min(64 - leaves.start % 64);
            self.mark(leaves.start / 64, u64::MAX >> (64 - len) << (leaves.start % 64));
            leaves.start += len;
        }
    }

    /// Takes whole words out of a round whose transitions have been made.
    pub(super) fn forget(&mut self, words: Range<usize>) {
        self.words[words].fill(Word::default());
        self.solid = 0..0;
    }

    #[inline(never)]
    fn mark_run<T: Time>(&mut self, mut first: usize, mut clocks: &[Clock<T>], now: T) {
        while !clocks.is_empty() {
            if self.solid.contains(&(first / 64)) {
                let known = clocks.len().min(64 * self.solid.end - first);
                (first, clocks) = (first + known, &clocks[known..]);
                continue;
            }
            let (word, rest) = clocks.split_at(clocks.len().min(64 - first % 64));
            let due = match word.iter().fold(0, |odd, clock| odd | (clock.next.bits() ^ now.bits()))
            {
                0 => u64::MAX >> (64 - word.len()),
                _ => word
                    .iter()
                    .rev()
                    .fold(0, |bits, clock| bits << 1 | u64::from(clock.next <= now)),
            };
            if due != 0 {
                self.mark(first / 64, due << (first % 64));
            }
            (first, clocks) = (first + word.len(), rest);
        }
    }

    #[hot]
    fn mark(&mut self, index: usize, bits: u64) {
        self.touch(index, bits).imminent |= bits;
    }

    /// A bit for each leaf from `first` to the end of its word, set if it is imminent.
    #[hot]
    pub(crate) fn imminent_from(&self, first: usize) -> u64 {
        self.words[first / 64].imminent >> (first % 64)
    }

    /// Takes for its imminent leaves those below `end` that `walk` comes to in `other`, and walks them.
    #[cfg(feature = "rayon")]
    pub(crate) fn imitate(
        &mut self,
        other: &Self,
        mut walk: super::Walk,
        end: usize,
    ) -> super::Walk {
        while let Some(run) = other.run(&mut walk, end) {
            self.mark_all(run);
        }
        self.imminent()
    }

    /// Forgets the words in which no leaf is only influenced.
    #[cfg(feature = "rayon")]
    pub(crate) fn keep_influenced(&mut self) {
        self.used.retain(|&index| {
            let word = &mut self.words[index as usize];
            let is_kept = word.active != word.imminent;
            *word = if is_kept { *word } else { Word::default() };
            is_kept
        });
    }

    #[hot]
    pub(super) fn clear(&mut self) {
        self.drain(|_, _, _| {});
    }

    /// Takes out leaves that were only influenced, and whose entries in the timetable still hold.
    /// Their bits count from `first`, within one word. No walk may enter that word afterwards.
    #[hot]
    pub(crate) fn spare(&mut self, first: usize, leaves: u64) {
        let (word, bits) = (&mut self.words[first / 64], leaves << (first % 64));
        (word.active, word.imminent) = (word.active & !bits, word.imminent | bits);
    }

    /// Empties the set. For each word, in order, it gives the first leaf, the active leaves and the
    /// spared ones.
    #[hot]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(usize, u64, u64)) {
        for &index in &self.used {
            let Word { imminent, active } = core::mem::take(&mut self.words[index as usize]);
            visit(index as usize * 64, active, imminent & !active);
        }
        self.used.clear();
        self.solid.end = 0;
    }
}

/// Influenced leaves of one word, of which the queue has not yet been told.
pub(crate) struct Marks {
    word: usize,
    bits: u64,
}

impl Marks {
    pub(crate) const NONE: Self = Self { word: 0, bits: 0 };

    #[hot]
    pub(crate) fn add<T>(&mut self, leaf: usize, queue: &mut Queue<T>) {
        if leaf / 64 != self.word {
            self.flush(queue);
            self.word = leaf / 64;
        }
        self.bits |= 1 << (leaf % 64);
    }

    #[hot]
    pub(crate) fn flush<T>(&mut self, queue: &mut Queue<T>) {
        if self.bits != 0 {
            queue.active.touch(self.word, core::mem::take(&mut self.bits));
        }
    }
}

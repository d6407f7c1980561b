//! The leaves that take part in a round, visited in memory order.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use devs_macros::hot;

use super::{Clock, Queue};
use crate::Time;

/// A bit for each leaf, and a list of the words in use so that idle leaves cost nothing.
#[derive(Debug)]
pub(crate) struct ActiveSet {
    words: Vec<Word>,
    used: Vec<u32>,
    /// Words in which every leaf is imminent. A count passes over them at once.
    solid: Range<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Word {
    imminent: u64,
    /// Imminent or influenced.
    active: u64,
}

/// A position in an [`ActiveSet`]. It borrows nothing, so leaves can be influenced on the way.
#[derive(Clone, Copy, Debug)]
pub struct Walk {
    /// The current leaf, or `usize::MAX` at the end.
    pub(crate) at: usize,
    /// The first leaf of the current word, and those of its leaves that are still to come.
    base: usize,
    bits: u64,
    /// The imminent leaves of the current word.
    imminent: u64,
    /// The words that are still to come, as positions in `used`.
    next: usize,
    end: usize,
    imminent_only: bool,
    /// Whether the current word is [`dense`].
    pub(super) dense: bool,
}

/// Whether a word has enough adjacent leaves for it to pay to index their clocks together, after the round.
#[hot]
pub(super) fn dense(active: u64) -> bool {
    let pairs = active & active >> 1;
    pairs & pairs >> 2 != 0
}

impl Walk {
    pub(crate) const DONE: Self = Self {
        at: usize::MAX,
        base: 0,
        bits: 0,
        imminent: 0,
        next: 0,
        end: 0,
        imminent_only: false,
        dense: false,
    };

    /// A walk of one leaf.
    pub(crate) fn only(leaf: usize) -> Self {
        Self { at: leaf, ..Self::DONE }
    }

    #[hot]
    pub(crate) fn is_dense(&self) -> bool {
        self.dense
    }

    /// Whether the current leaf is imminent.
    #[hot]
    pub(crate) fn is_imminent(&self) -> bool {
        self.imminent_bits() & 1 == 1
    }

    /// A bit for each leaf from the current one to the end of its word, set if it is imminent.
    #[hot]
    pub(crate) fn imminent_bits(&self) -> u64 {
        self.imminent >> (self.at % 64)
    }

    #[hot]
    pub(crate) fn leaf(&self) -> Option<usize> {
        (self.at != usize::MAX).then_some(self.at)
    }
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

    #[hot]
    pub(super) fn imminent(&mut self) -> Walk {
        self.walk(true)
    }

    #[hot]
    pub(crate) fn all(&mut self) -> Walk {
        self.walk(false)
    }

    #[hot]
    fn walk(&mut self, imminent_only: bool) -> Walk {
        if self.used.len() > 1 {
            self.used.sort_unstable();
        }
        let mut walk = Walk { end: self.used.len(), imminent_only, ..Walk::DONE };
        self.advance(&mut walk);
        walk
    }

    #[hot]
    pub(crate) fn advance(&self, walk: &mut Walk) {
        while walk.bits == 0 {
            if walk.next == walk.end {
                walk.at = usize::MAX;
                return;
            }
            let index = self.used[walk.next] as usize;
            let word = self.words[index];
            walk.bits = if walk.imminent_only { word.imminent } else { word.active };
            (walk.base, walk.imminent, walk.dense) =
                (index * 64, word.imminent, dense(word.active));
            walk.next += 1;
        }
        walk.at = walk.base + walk.bits.trailing_zeros() as usize;
        walk.bits &= walk.bits - 1;
    }

    /// Takes the next run of adjacent leaves below `end`. A run lies within one word.
    #[hot]
    pub(crate) fn run(&self, walk: &mut Walk, end: usize) -> Option<Range<usize>> {
        let first = Some(walk.at).filter(|&at| at < end)?;
        let more = ((walk.bits >> (first % 64) >> 1).trailing_ones() as usize).min(end - first - 1);
        walk.bits &= !1 << ((first + more) % 64);
        self.advance(walk);
        Some(first..first + more + 1)
    }

    /// Takes leaves below `end`, at least to the end of the current word: how many, and where they end.
    #[hot]
    pub(crate) fn take_some(&self, walk: &mut Walk, end: usize) -> Option<(usize, usize)> {
        let first = Some(walk.at).filter(|&at| at < end)?;
        let (base, whole) = (first & !63, self.solid.end.min(end / 64).saturating_sub(first / 64));
        if whole > 1 && self.solid.contains(&(first / 64)) && walk.next < walk.end {
            (walk.next, walk.bits) = (walk.next + whole - 1, 0);
            self.advance(walk);
            return Some((base + 64 * whole - first, base + 64 * whole));
        }
        let below = if end - base < 64 { !(u64::MAX << (end - base)) } else { u64::MAX };
        let taken = walk.bits & below | 1 << (first % 64);
        walk.bits &= !below;
        self.advance(walk);
        Some((taken.count_ones() as usize, base + taken.ilog2() as usize + 1))
    }

    /// Moves a walk past the leaves below `end`, and tells how many they were.
    pub(crate) fn skip(&self, walk: &mut Walk, end: usize) -> usize {
        core::iter::from_fn(|| self.take_some(walk, end)).map(|(leaves, _)| leaves).sum()
    }

    /// How many leaves below `end` a walk comes to.
    pub(crate) fn count(&self, mut walk: Walk, end: usize) -> usize {
        self.skip(&mut walk, end)
    }

    /// A bit for each leaf from `first` to the end of its word, set if it is imminent.
    #[hot]
    pub(crate) fn imminent_from(&self, first: usize) -> u64 {
        self.words[first / 64].imminent >> (first % 64)
    }

    /// Takes for its imminent leaves those below `end` that `walk` comes to in `other`, and walks them.
    #[cfg(feature = "rayon")]
    pub(crate) fn imitate(&mut self, other: &Self, mut walk: Walk, end: usize) -> Walk {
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
        self.drain(|_, _| {});
    }

    /// Empties the set, and gives the first leaf and the active leaves of each word, in order.
    #[hot]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(usize, u64)) {
        for &index in &self.used {
            visit(index as usize * 64, core::mem::take(&mut self.words[index as usize]).active);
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

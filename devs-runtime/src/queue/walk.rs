//! Visits the leaves of an [`ActiveSet`] in memory order.

use core::ops::Range;

use devs_macros::hot;

use super::ActiveSet;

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
}

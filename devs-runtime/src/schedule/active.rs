//! The leaves that take part in a round, and the way through them in order.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::clock::Clock;
use super::group::Group;
use crate::base::bits::{by_word, lowest};
use crate::model::time::Time;

/// With this many active leaves, a round looks for collections to sweep.
const MANY: u32 = 8;

/// A bit for each leaf, and a list of the words in use so that idle leaves cost nothing.
///
/// Most rounds have one imminent leaf and receivers near it. They leave `words` alone: the imminent
/// leaf is only in its [`Walk`], and the receivers are only in `recent`.
#[derive(Debug, Default)]
pub(crate) struct ActiveSet {
    /// The word in which a leaf was last influenced, and its bits that are not yet in `words`.
    recent: (usize, u64),
    words: Vec<Word>,
    used: Vec<u32>,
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
    /// The leaves of its word that are still to come, and those that are imminent.
    bits: u64,
    imminent: u64,
    /// The words that are still to come, as positions in `used`.
    next: usize,
    end: usize,
    /// All ones if it also comes to the leaves that are only influenced.
    influenced: u64,
    /// Whether it has enough leaves for a sweep to pay.
    pub(crate) is_long: bool,
}

impl Walk {
    pub(crate) const DONE: Self = Self {
        at: usize::MAX,
        bits: 0,
        imminent: 0,
        next: 0,
        end: 0,
        influenced: 0,
        is_long: false,
    };

    /// A walk of one imminent leaf.
    #[hot]
    pub(crate) fn only(leaf: usize) -> Self {
        Self { at: leaf, imminent: 1 << (leaf % 64), ..Self::DONE }
    }

    /// A walk of one leaf.
    #[hot]
    pub(crate) fn one(leaf: usize, is_imminent: bool) -> Self {
        Self { at: leaf, imminent: if is_imminent { u64::MAX } else { 0 }, ..Self::DONE }
    }

    /// A copy for a call. It is made field by field, so that the original can stay in registers.
    #[hot]
    pub(crate) fn rebuilt(&self) -> Self {
        let mut walk = Self {
            end: self.end,
            influenced: self.influenced,
            is_long: self.is_long,
            ..Self::DONE
        };
        walk.catch_up(self);
        walk
    }

    /// Goes on from where a call has left a copy of it. Assigned in one piece, a walk could not stay in registers.
    #[hot]
    pub(crate) fn catch_up(&mut self, other: &Self) {
        (self.at, self.bits, self.imminent) = (other.at, other.bits, other.imminent);
        self.next = other.next;
    }

    /// Whether the current leaf is imminent.
    #[hot]
    pub(crate) fn is_imminent(&self) -> bool {
        self.imminent >> (self.at % 64) & 1 == 1
    }

    /// Whether another leaf may follow the current one.
    #[hot]
    pub(crate) fn has_more(&self) -> bool {
        self.bits != 0 || self.next != self.end
    }

    #[hot]
    pub(crate) fn leaf(&self) -> Option<usize> {
        (self.at != usize::MAX).then_some(self.at)
    }
}

/// Influences leaves, and keeps their word in registers until `finish`.
pub(crate) struct Marker<'a> {
    set: &'a mut ActiveSet,
    recent: (usize, u64),
}

impl Marker<'_> {
    #[hot]
    pub(crate) fn influence(&mut self, leaf: usize) {
        if leaf / 64 != self.recent.0 {
            if self.recent.1 != 0 {
                self.set.recent = self.recent;
                self.set.store_recent();
            }
            self.recent = (leaf / 64, 0);
        }
        self.recent.1 |= 1 << (leaf % 64);
    }

    #[hot]
    pub(crate) fn finish(self) {
        self.set.recent = self.recent;
    }
}

impl ActiveSet {
    pub(crate) fn new(leaves: usize) -> Self {
        let words = leaves.div_ceil(64);
        Self {
            recent: (0, 0),
            words: vec![Word::default(); words],
            used: Vec::with_capacity(words),
        }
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
        crate::base::cache::prefetch(&self.words[leaf / 64]);
    }

    /// Notes that a leaf has input.
    #[hot]
    pub(crate) fn influence(&mut self, leaf: usize) {
        if leaf / 64 != self.recent.0 {
            if self.recent.1 != 0 {
                self.store_recent();
            }
            self.recent.0 = leaf / 64;
        }
        self.recent.1 |= 1 << (leaf % 64);
    }

    /// For a loop that influences many leaves.
    #[hot]
    pub(crate) fn marker(&mut self) -> Marker<'_> {
        Marker { recent: self.recent, set: self }
    }

    #[inline(never)]
    fn store_recent(&mut self) {
        if let bits @ 1.. = mem::take(&mut self.recent.1) {
            self.touch(self.recent.0, bits);
        }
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

    pub(crate) fn influence_all(&mut self, leaves: Range<usize>) {
        by_word(leaves, |first, len| _ = self.touch(first / 64, lowest(len) << (first % 64)));
    }

    #[hot]
    pub(super) fn mark_imminent(&mut self, first: usize, bits: u64) {
        let bits = bits << (first % 64);
        self.touch(first / 64, bits).imminent |= bits;
    }

    /// Marks as imminent those of `leaves` whose clocks are due at `now`.
    #[inline]
    pub(super) fn mark_due<T: Time>(&mut self, leaves: Range<usize>, clocks: &[Clock<T>], now: T) {
        by_word(leaves, |first, len| {
            let clocks = &clocks[first..first + len];
            let due = match clocks
                .iter()
                .fold(0, |odd, clock| odd | (clock.next.bits() ^ now.bits()))
            {
                0 => lowest(len),
                _ => clocks.iter().rfold(0, |bits, clock| bits << 1 | u64::from(clock.next <= now)),
            };
            if due != 0 {
                self.mark_imminent(first, due);
            }
        });
    }

    /// Makes every imminent leaf one that is only influenced.
    pub(super) fn unmark_imminent(&mut self) {
        self.used.iter().for_each(|&index| self.words[index as usize].imminent = 0);
    }

    /// A bit for each leaf from `first` to the end of its word, set if it is marked as imminent.
    #[hot]
    pub(crate) fn imminent_from(&self, first: usize) -> u64 {
        self.words[first / 64].imminent >> (first % 64)
    }

    /// Takes for its imminent leaves those below `end` that `walk` comes to in `other`, and walks them.
    #[cfg(feature = "rayon")]
    pub(crate) fn imitate(&mut self, other: &Self, mut walk: Walk, end: usize) -> Walk {
        while let Some(run) = other.run(&mut walk, end) {
            self.mark_imminent(run.start, lowest(run.len()));
        }
        self.imminent()
    }

    #[hot]
    pub(crate) fn clear(&mut self) {
        self.recent.1 = 0;
        while let Some(index) = self.used.pop() {
            self.words[index as usize] = Word::default();
        }
    }

    /// Empties the set, and influences in `other` the leaves that were only influenced here.
    #[cfg(feature = "rayon")]
    pub(crate) fn move_influenced(&mut self, other: &mut Self) {
        self.store_recent();
        for index in self.used.drain(..) {
            let Word { imminent, active } = mem::take(&mut self.words[index as usize]);
            other.influence_from(index as usize * 64, active & !imminent);
        }
    }

    /// Walks the leaves that are marked as imminent.
    #[hot]
    pub(crate) fn imminent(&mut self) -> Walk {
        let is_long = self.sort();
        self.walk(0, is_long)
    }

    /// Walks the influenced leaves, and those that are marked as imminent.
    pub(crate) fn all(&mut self) -> Walk {
        let is_long = self.settle(usize::MAX);
        self.walk(u64::MAX, is_long)
    }

    /// As `all`, where `imminent` is the walk that the round began with. It may have a leaf that is not marked.
    #[hot]
    pub(crate) fn all_with(&mut self, imminent: Walk) -> Walk {
        let (word, bits) = self.recent;
        if self.used.is_empty() && (word == imminent.at / 64 || bits == 0) {
            let Walk { mut at, imminent, .. } = imminent;
            // With this as a branch, the sender's transition need not wait for its routes to load.
            if bits & imminent.wrapping_sub(1) != 0 {
                keep_branch();
                at = at & !63 | bits.trailing_zeros() as usize;
            }
            let bits = bits | imminent;
            return Walk { at, bits: bits & bits.wrapping_sub(1), imminent, ..Walk::DONE };
        }
        if self.used.is_empty() && imminent.at != usize::MAX {
            // Of the two words, the first is only in the walk.
            let own = Word { imminent: imminent.imminent, active: imminent.imminent };
            let (own, other) =
                ((imminent.at / 64, own), (word, Word { imminent: 0, active: bits }));
            let ((index, first), second) =
                if own.0 < other.0 { (own, other) } else { (other, own) };
            self.words[second.0] = second.1;
            self.used.push(second.0 as u32);
            let Word { imminent, active } = first;
            let (at, bits) = (index * 64 + active.trailing_zeros() as usize, active & (active - 1));
            return Walk { at, bits, imminent, end: 1, influenced: u64::MAX, ..Walk::DONE };
        }
        let is_long = self.settle(imminent.at);
        self.walk(u64::MAX, is_long)
    }

    /// Puts in the words what is only noted elsewhere, and sorts them.
    #[inline(never)]
    fn settle(&mut self, imminent: usize) -> bool {
        if imminent != usize::MAX {
            self.mark_imminent(imminent, 1);
        }
        if let bits @ 1.. = mem::take(&mut self.recent.1) {
            self.touch(self.recent.0, bits);
        }
        self.sort()
    }

    /// Puts the words in order, and tells whether they have many leaves.
    #[inline]
    pub(super) fn sort(&mut self) -> bool {
        match &mut self.used[..] {
            [] | [_] => {}
            [a, b] => (*a, *b) = (*a.min(b), *a.max(b)),
            used => used.sort_unstable(),
        }
        // Three leaves or fewer are counted as one. That spares most rounds the count.
        let count = |&index: &u32| {
            let bits = self.words[index as usize].active;
            let rest = (0..3).fold(bits, |bits, _| bits & bits.wrapping_sub(1));
            if rest == 0 { 1 } else { bits.count_ones() }
        };
        self.used.len() >= MANY as usize || self.used.iter().map(count).sum::<u32>() >= MANY
    }

    #[hot]
    pub(super) fn walk(&self, influenced: u64, is_long: bool) -> Walk {
        let mut walk = Walk { end: self.used.len(), influenced, is_long, ..Walk::DONE };
        self.advance(&mut walk);
        walk
    }

    /// Moves a walk to its next leaf.
    #[hot]
    pub(crate) fn advance(&self, walk: &mut Walk) {
        if walk.bits == 0 {
            if walk.next == walk.end {
                walk.at = usize::MAX;
                return;
            }
            let index = self.used[walk.next] as usize;
            let word = self.words[index];
            walk.bits = word.imminent | (word.active & walk.influenced);
            (walk.at, walk.imminent, walk.next) = (index * 64, word.imminent, walk.next + 1);
            if walk.bits == 0 {
                return walk.catch_up(&self.skip_influenced(walk.next, walk.end));
            }
        }
        walk.at = walk.at & !63 | walk.bits.trailing_zeros() as usize;
        walk.bits &= walk.bits - 1;
    }

    /// Walks the imminent leaves of some words. As a loop within `advance`, it would slow every round.
    #[cold]
    #[inline(never)]
    fn skip_influenced(&self, next: usize, end: usize) -> Walk {
        let is_idle = |&&index: &&u32| self.words[index as usize].imminent == 0;
        let next = next + self.used[next..end].iter().take_while(is_idle).count();
        let mut walk = Walk { next, end, ..Walk::DONE };
        self.advance(&mut walk);
        walk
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

    /// Takes the rest of the current word's leaves below `end`.
    #[hot]
    pub(crate) fn group(&self, walk: &mut Walk, end: usize) -> Option<Group> {
        let first = Some(walk.at).filter(|&at| at < end)?;
        let below = lowest((end - (first & !63)).min(64));
        let bits = (walk.bits & below) >> (first % 64) | 1;
        walk.bits &= !below;
        self.advance(walk);
        Some(Group { first, bits })
    }

    /// As `group`: how many they are, and the range that they span.
    #[inline]
    pub(crate) fn take_word(&self, walk: &mut Walk, end: usize) -> Option<(usize, Range<usize>)> {
        let group = self.group(walk, end)?;
        Some((
            if group.bits == u64::MAX { 64 } else { group.bits.count_ones() as usize },
            group.span(),
        ))
    }

    /// Moves a walk past the leaves below `end`, and tells how many they were.
    pub(crate) fn skip(&self, walk: &mut Walk, end: usize) -> usize {
        core::iter::from_fn(|| self.take_word(walk, end)).map(|(leaves, _)| leaves).sum()
    }

    /// How many leaves below `end` a walk comes to.
    pub(crate) fn count(&self, mut walk: Walk, end: usize) -> usize {
        self.skip(&mut walk, end)
    }

    /// Takes the next range below `end` in which most leaves are active. It may hold idle ones, which
    /// cost less to look at than a new range costs to begin.
    pub(crate) fn stretch(&self, walk: &mut Walk, end: usize) -> Option<Range<usize>> {
        const GAP: usize = 4;
        let first = Some(walk.at).filter(|&at| at < end)?;
        let mut stretch = first..first;
        while walk.at < end && walk.at - stretch.end <= GAP {
            if walk.bits == !1 && walk.at + 64 <= end {
                (stretch.end, walk.bits) = (walk.at + 64, 0);
                self.advance(walk);
                continue;
            }
            let mut ahead = *walk;
            stretch.end = match self.take_word(&mut ahead, end) {
                Some((count, span)) if 3 * count > span.len() => (span.end, *walk = ahead).0,
                _ => self.run(walk, end)?.end,
            };
        }
        Some(stretch)
    }
}

/// Stops the optimiser from turning a branch into a conditional move.
#[cold]
#[inline]
fn keep_branch() {}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each leaf of a walk, and whether it is imminent.
    fn list(set: &ActiveSet, mut walk: Walk) -> Vec<(usize, bool)> {
        let next = || Some(((walk.leaf()?, walk.is_imminent()), set.advance(&mut walk)).0);
        core::iter::from_fn(next).collect()
    }

    #[test]
    fn a_lone_leaf_is_merged_with_its_receivers_near_and_far() {
        for receivers in [&[][..], &[70], &[127, 64], &[3], &[900, 3, 71, 3]] {
            let mut set = ActiveSet::new(1000);
            receivers.iter().for_each(|&leaf| set.influence(leaf));
            let walk = set.all_with(Walk::only(70));
            let mut expected = Vec::from_iter(receivers.iter().chain(&[70]).map(|&n| (n, n == 70)));
            expected.sort_unstable();
            expected.dedup();
            assert_eq!(list(&set, walk), expected);
        }
    }

    #[test]
    fn a_round_may_have_receivers_only_or_nobody() {
        let mut set = ActiveSet::new(100);
        assert_eq!(set.all_with(Walk::DONE).leaf(), None);
        set.influence(99);
        let walk = set.all_with(Walk::DONE);
        assert_eq!(list(&set, walk), [(99, false)]);
    }

    #[test]
    fn stretches_bridge_short_gaps_only() {
        let mut set = ActiveSet::new(1000);
        [10..200, 202..260, 400..401, 440..441].into_iter().for_each(|run| set.influence_all(run));
        let mut walk = set.all();
        assert_eq!((walk.is_long, set.count(walk, 401)), (true, 249));
        let stretches = Vec::from_iter(core::iter::from_fn(|| set.stretch(&mut walk, 1000)));
        assert_eq!(stretches, [10..260, 400..401, 440..441]);
    }
}

//! Lets the leaves that are due together be imminent one at a time, as in classic DEVS.

use alloc::collections::BinaryHeap;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::clock::Clock;
use crate::model::time::Time;

/// A leaf's place in an order. The least goes first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    /// What `Select` makes of its path.
    pub(crate) priority: u32,
    /// Twice its number, plus one. A leaf that was added during the run has the even place between
    /// two of those, and `added` tells it from the others there.
    pub(crate) place: u32,
    pub(crate) added: Option<Arc<[u64]>>,
}

impl Rank {
    /// That of a leaf whose number follows the order of declaration.
    pub(crate) fn of(leaf: usize) -> Self {
        Self { priority: 0, place: 2 * leaf as u32 + 1, added: None }
    }
}

#[derive(Debug)]
pub(super) struct Chooser<T> {
    /// By leaf.
    ranks: Vec<Rank>,
    /// The leaves that were due at `now` and have not been chosen, and a mark for each of them.
    waiting: BinaryHeap<Reverse<(Rank, usize)>>,
    marks: Vec<bool>,
    now: T,
    /// Whether nobody is chosen in the next round.
    pub(super) passes: bool,
}

impl<T: Time> Chooser<T> {
    pub(super) fn new(ranks: Vec<Rank>) -> Self {
        Self {
            waiting: BinaryHeap::with_capacity(ranks.len()),
            marks: vec![false; ranks.len()],
            ranks,
            now: T::ZERO,
            passes: false,
        }
    }

    /// Ranks the leaf after the last one.
    pub(super) fn push(&mut self, rank: Rank) {
        self.ranks.push(rank);
        self.marks.push(false);
    }

    pub(super) fn add(&mut self, leaf: usize, now: T) {
        self.now = now;
        if !core::mem::replace(&mut self.marks[leaf], true) {
            self.waiting.push(Reverse((self.ranks[leaf].clone(), leaf)));
        }
    }

    /// The time at which a leaf is still waiting.
    #[cold]
    pub(super) fn due(&mut self, clocks: &[Clock<T>]) -> Option<T> {
        while clocks[self.waiting.peek()?.0.1].next != self.now {
            self.pop();
        }
        Some(self.now)
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let Reverse((_, leaf)) = self.waiting.pop()?;
        self.marks[leaf] = false;
        Some(leaf)
    }
}

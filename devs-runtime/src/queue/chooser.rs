//! Lets the leaves that are due together be imminent one at a time, as in classic DEVS.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Clock;
use crate::Time;

#[derive(Debug)]
pub(super) struct Chooser<T> {
    /// By leaf. The least goes first.
    ranks: Vec<u64>,
    /// The leaves that were due at `now` and have not been chosen, and a mark for each of them.
    waiting: BinaryHeap<Reverse<(u64, usize)>>,
    marks: Vec<bool>,
    now: T,
    /// Whether nobody is chosen in the next round.
    pub(super) passes: bool,
}

impl<T: Time> Chooser<T> {
    pub(super) fn new(ranks: Vec<u64>) -> Self {
        Self {
            waiting: BinaryHeap::with_capacity(ranks.len()),
            marks: vec![false; ranks.len()],
            ranks,
            now: T::ZERO,
            passes: false,
        }
    }

    pub(super) fn add(&mut self, leaf: usize, now: T) {
        self.now = now;
        if !core::mem::replace(&mut self.marks[leaf], true) {
            self.waiting.push(Reverse((self.ranks[leaf], leaf)));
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

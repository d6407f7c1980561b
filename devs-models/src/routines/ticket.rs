//! A routine's place in an ordered list.

use core::cmp::Ordering;

use super::task::TaskId;
use crate::sequence::Sequence;

/// Tickets are ordered by their keys, and then by their stamps. No key is NaN, and no two stamps are equal.
#[derive(Clone, Copy)]
pub(super) struct Ticket<K> {
    pub(super) key: K,
    pub(super) stamp: u64,
    pub(super) task: TaskId,
}

impl<K: PartialOrd> Ticket<K> {
    #[inline]
    pub(super) fn is_before(&self, other: &Self) -> bool {
        // Without a branch, which sorting would mispredict.
        (self.key < other.key) | ((self.key <= other.key) & (self.stamp < other.stamp))
    }
}

impl<K> PartialEq for Ticket<K> {
    fn eq(&self, other: &Self) -> bool {
        self.stamp == other.stamp
    }
}

impl<K> Eq for Ticket<K> {}

impl<K: PartialOrd> PartialOrd for Ticket<K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline]
    fn lt(&self, other: &Self) -> bool {
        self.is_before(other)
    }
}

impl<K: PartialOrd> Ord for Ticket<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_key = self.key.partial_cmp(&other.key).unwrap_or(Ordering::Equal);
        by_key.then(self.stamp.cmp(&other.stamp))
    }
}

impl<K: PartialOrd> Sequence<Ticket<K>> {
    /// Adds a ticket that has the latest stamp.
    #[inline]
    pub(super) fn admit(&mut self, ticket: Ticket<K>) {
        self.insert_from_back(ticket, |other, new| other.key <= new.key);
    }

    /// Takes a ticket out, and gives the index that it had, if it was there.
    pub(super) fn withdraw(&mut self, ticket: &Ticket<K>) -> Option<usize> {
        let index = self.partition_point(|other| other < ticket);
        self.get(index).filter(|&found| found == ticket)?;
        self.remove(index).map(|_| index)
    }
}

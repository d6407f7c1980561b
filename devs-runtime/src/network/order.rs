//! The order of declaration among the leaves of a network that has changed.
//!
//! A member that is added takes the next free numbers, wherever it stands. A [`Rank`] tells its place
//! until the leaves are numbered anew, which is done once the disorder has cost as much as that does.

use alloc::vec::Vec;

use super::graph::{Graph, Role};
use super::layout::{Layout, grow};
use crate::schedule::Rank;

#[derive(Default)]
pub(super) struct Order {
    /// How many leaves there were when they were numbered.
    numbered: usize,
    /// By entry, for each network of that time: where its leaves end, and which it is of those that end there.
    ends: Vec<Option<(u32, u64)>>,
    /// The ranks of the leaves since then.
    added: Vec<Rank>,
    /// Whether the numbers do not follow the order of declaration.
    pub(super) is_mixed: bool,
    /// The leaves that have been added, removed or sorted since then.
    pub(super) disorder: usize,
}

impl Order {
    /// That of leaves that have just been numbered. `entries` are all of the graph's, depth first.
    pub(super) fn new(graph: &Graph, layout: &Layout, entries: &[u32]) -> Self {
        let (mut order, mut leaves) = (Self::default(), 0);
        let mut open: Vec<u32> = Vec::new();
        for next in entries.iter().copied().map(Some).chain([None]) {
            let parent = next.map(|entry| graph.entry(entry).parent);
            while let Some(network) = open.pop_if(|network| Some(*network) != parent) {
                *grow(&mut order.ends, network as usize, None) =
                    Some((leaves, order.numbered as u64));
                order.numbered += 1;
            }
            let Some(entry) = next else { break };
            leaves +=
                layout.placement_of(graph, entry).map_or(0, |(.., placement)| placement.leaves);
            open.extend(matches!(graph.entry(entry).role, Role::Scope(_)).then_some(entry));
        }
        Self { numbered: leaves as usize, ..order }
    }

    /// Takes in an entry that has been added, with its `leaves`.
    pub(super) fn add(&mut self, graph: &Graph, entry: u32, leaves: core::ops::Range<usize>) {
        *grow(&mut self.ends, entry as usize, None) = None;
        if leaves.is_empty() {
            return;
        }
        let (mut key, mut place) = (Vec::new(), 0);
        for entry in graph.lineage(entry) {
            if let Some((end, number)) = self.ends[entry as usize] {
                place = 2 * end;
                key.push(number);
                break;
            }
            key.push(graph.serial(entry));
        }
        self.disorder += leaves.len();
        for leaf in leaves {
            let added = key.iter().rev().copied().chain([leaf as u64]).collect();
            let rank = Rank { priority: 0, place, added: Some(added) };
            self.is_mixed |= leaf > 0 && rank < self.rank(leaf - 1);
            self.added.push(rank);
        }
    }

    pub(super) fn rank(&self, leaf: usize) -> Rank {
        leaf.checked_sub(self.numbered).map_or(Rank::of(leaf), |late| self.added[late].clone())
    }

    /// Sorts leaves that are in the order of their numbers.
    pub(super) fn sort(&mut self, leaves: &mut [usize]) {
        if leaves.last().is_some_and(|&last| last >= self.numbered) {
            self.disorder += leaves.len() / 8;
            let key = |leaf: usize| match leaf.checked_sub(self.numbered) {
                Some(late) => (self.added[late].place, self.added[late].added.as_deref()),
                None => (Rank::of(leaf).place, None),
            };
            leaves.sort_unstable_by_key(|&leaf| key(leaf));
        }
    }

    /// Whether it is time to number the leaves anew.
    pub(super) fn needs_renumbering(&self) -> bool {
        self.disorder > self.numbered + 64
    }
}

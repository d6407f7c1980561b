//! The proposals that wait for the components of one field. Each is in one of three places:
//!
//! - A component's first proposal to itself is in `own`.
//! - A proposal to a whole neighbourhood may be in its proposer's [outbox](super::outboxes).
//! - Any other is in a linked list that belongs to its receiver.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use devs_macros::hot;

use super::outboxes::Outboxes;
use super::wiring::Room;
use crate::Bag;

/// The end of a list.
pub(super) const END: u32 = u32::MAX;

/// One proposal in a receiver's list.
pub(super) struct ListEntry<P> {
    pub(super) proposal: P,
    /// The proposer's number among all the components.
    pub(super) proposer: u32,
    /// The position of the next entry, or `END`.
    pub(super) next: u32,
}

/// The positions of the first and the last entry for one receiver.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub(super) first: u32,
    last: u32,
}

impl List {
    pub(super) const EMPTY: Self = Self { first: END, last: END };

    /// Adds the entry at `position`, and tells whether it is the first.
    #[hot]
    fn link<P>(&mut self, entries: &mut [ListEntry<P>], position: u32) -> bool {
        let last = entries.get_mut(mem::replace(&mut self.last, position) as usize);
        let is_first = last.is_none();
        *last.map_or(&mut self.first, |last| &mut last.next) = position;
        is_first
    }
}

pub(super) struct Mailbox<P> {
    pub(super) own: Vec<Option<P>>,
    /// A list for each component, or none at all while no entry is expected.
    pub(super) lists: Vec<List>,
    /// The entries of all the lists. Each round fills it from the start, so memory is touched in
    /// proportion to the activity.
    pub(super) entries: Vec<ListEntry<P>>,
    pub(super) outboxes: Outboxes<P>,
    /// For each binding that writes to this field, room for what one transition proposes.
    pub(super) pending: Vec<Bag<(usize, P)>>,
    /// A worker thread only records proposals, which are linked later. Until then, the `next` of an
    /// entry holds its receiver's index.
    is_worker: bool,
}

impl<P> Default for Mailbox<P> {
    fn default() -> Self {
        Self::new(&Room::default())
    }
}

impl<P> Mailbox<P> {
    pub(super) fn new(room: &Room) -> Self {
        let pending = room.pending.iter().map(|&proposals| {
            let mut bag = Bag::new();
            bag.reserve(proposals);
            bag
        });
        Self {
            own: (0..room.components).map(|_| None).collect(),
            lists: vec![List::EMPTY; if room.entries == 0 { 0 } else { room.components }],
            entries: Vec::with_capacity(room.entries),
            outboxes: Outboxes::new(room.outboxes, room.values),
            pending: pending.collect(),
            is_worker: false,
        }
    }

    /// An empty mailbox for a worker thread.
    #[cfg(feature = "rayon")]
    pub(super) fn for_worker(bindings: usize) -> Self {
        Self {
            is_worker: true,
            ..Self::new(&Room { pending: vec![0; bindings], ..Room::default() })
        }
    }

    /// Adds a proposal to the list of each target at one of `steps` from `origin`. It calls `mark`
    /// with each target whose list was empty.
    #[hot]
    pub(super) fn add(
        &mut self,
        origin: usize,
        steps: &[usize],
        proposer: usize,
        proposal: &P,
        mut mark: impl FnMut(usize),
    ) where
        P: Clone,
    {
        let (start, targets) =
            (self.entries.len(), steps.iter().map(|step| origin.wrapping_add(*step)));
        let entry =
            |next| ListEntry { proposal: proposal.clone(), proposer: proposer as u32, next };
        if cfg!(feature = "rayon") && self.is_worker {
            self.entries.extend(targets.clone().map(|target| entry(target as u32)));
            return targets.for_each(mark);
        }
        match steps {
            [_] => self.entries.push(entry(END)),
            _ => self.entries.extend(steps.iter().map(|_| entry(END))),
        }
        let (entries, lists) = (self.entries.as_mut_slice(), self.lists.as_mut_slice());
        for (position, target) in (start as u32..).zip(targets) {
            if lists[target].link(entries, position) {
                mark(target);
            }
        }
    }

    /// Adds the proposals of the component at `index` to itself, after its first. It returns the
    /// emptied vector.
    #[cold]
    #[inline(never)]
    pub(super) fn add_more_own(
        &mut self,
        index: usize,
        components: usize,
        proposer: usize,
        mut proposals: Vec<P>,
    ) -> Vec<P>
    where
        P: Clone,
    {
        self.lists.resize(if self.is_worker { 0 } else { components }, List::EMPTY);
        for proposal in proposals.drain(..) {
            self.add(index, &[0], proposer, &proposal, |_| {});
        }
        proposals
    }

    /// Moves what a worker has recorded behind the proposals that are here.
    #[cfg(feature = "rayon")]
    pub(super) fn append(&mut self, worker: &mut Self, components: usize) {
        self.outboxes.append(&mut worker.outboxes);
        if !worker.entries.is_empty() {
            self.lists.resize(components, List::EMPTY);
        }
        for entry in worker.entries.drain(..) {
            let (receiver, position) = (entry.next as usize, self.entries.len() as u32);
            self.entries.push(ListEntry { next: END, ..entry });
            self.lists[receiver].link(&mut self.entries, position);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mailbox() -> Mailbox<char> {
        Mailbox::new(&Room { components: 3, entries: 1, ..Room::default() })
    }

    fn list(mailbox: &Mailbox<char>, receiver: usize) -> Vec<(u32, char)> {
        let at = |position: u32| mailbox.entries.get(position as usize);
        core::iter::successors(at(mailbox.lists[receiver].first), |entry| at(entry.next))
            .map(|entry| (entry.proposer, entry.proposal))
            .collect()
    }

    #[test]
    fn lists_keep_the_order_of_proposing_and_mark_a_receiver_once() {
        let (mut mailbox, mut marked) = (mailbox(), Vec::new());
        mailbox.add(1, &[1, usize::MAX], 7, &'a', |target| marked.push(target));
        mailbox.add(2, &[0], 8, &'b', |target| marked.push(target));
        assert_eq!(marked, [2, 0]);
        let lists = [0, 1, 2].map(|receiver| list(&mailbox, receiver));
        assert_eq!(lists, [&[(7, 'a')][..], &[], &[(7, 'a'), (8, 'b')]]);
    }

    #[cfg(feature = "rayon")]
    #[test]
    fn the_proposals_of_a_worker_follow_the_earlier_ones() {
        let (mut mailbox, mut worker) = (mailbox(), Mailbox::for_worker(0));
        worker.add(1, &[0], 8, &'b', |_| {});
        mailbox.add(1, &[0], 7, &'a', |_| {});
        mailbox.append(&mut worker, 3);
        assert_eq!(list(&mailbox, 1), [(7, 'a'), (8, 'b')]);
        assert!(worker.entries.is_empty());
    }
}

//! The proposals that wait for the components of one field.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use devs_macros::hot;

use super::outboxes::Outboxes;
use crate::limits;

/// The end of a list.
pub(super) const END: u32 = u32::MAX;

pub(super) struct Letter<P> {
    pub(super) proposal: P,
    /// The proposer's number among all the components.
    pub(super) from: u32,
    pub(super) next: u32,
}

#[derive(Clone, Copy)]
pub(super) struct List {
    pub(super) first: u32,
    last: u32,
}

impl List {
    pub(super) const EMPTY: Self = Self { first: END, last: END };

    /// Adds the letter at `position`, and tells whether it is the first.
    #[hot]
    fn link<P>(&mut self, pool: &mut [Letter<P>], position: u32) -> bool {
        let last = pool.get_mut(mem::replace(&mut self.last, position) as usize);
        let is_first = last.is_none();
        *last.map_or(&mut self.first, |last| &mut last.next) = position;
        is_first
    }
}

/// A place for what each component proposes to itself, and lists in one pool for the rest. A
/// round uses the pool from its start, so memory is touched in proportion to the activity.
pub(super) struct Mailbox<P> {
    pub(super) own: Vec<Option<P>>,
    /// The letters of each component. Empty until any letter is expected.
    pub(super) lists: Vec<List>,
    pub(super) pool: Vec<Letter<P>>,
    pub(super) outboxes: Outboxes<P>,
    /// A bench only notes what is proposed. There, the `next` of a letter is its receiver.
    is_bench: bool,
}

impl<P> Default for Mailbox<P> {
    fn default() -> Self {
        Self {
            own: Vec::new(),
            lists: Vec::new(),
            pool: Vec::new(),
            outboxes: Outboxes::new(0, 0),
            is_bench: false,
        }
    }
}

impl<P> Mailbox<P> {
    pub(super) fn new(components: usize, letters: usize) -> Self {
        Self {
            own: (0..components).map(|_| None).collect(),
            lists: vec![List::EMPTY; if letters == 0 { 0 } else { components }],
            pool: Vec::with_capacity(letters.min(limits::FAN_IN)),
            ..Self::default()
        }
    }

    /// Adds a letter for each target at a step from `origin`, and calls `first` if it had none.
    #[hot]
    pub(super) fn post(
        &mut self,
        origin: usize,
        steps: &[usize],
        from: usize,
        proposal: &P,
        mut first: impl FnMut(usize),
    ) where
        P: Clone,
    {
        let (start, targets) =
            (self.pool.len(), steps.iter().map(|step| origin.wrapping_add(*step)));
        let letter = |next| Letter { proposal: proposal.clone(), from: from as u32, next };
        if cfg!(feature = "rayon") && self.is_bench {
            self.pool.extend(targets.clone().map(|target| letter(target as u32)));
            return targets.for_each(first);
        }
        self.pool.extend(steps.iter().map(|_| letter(END)));
        let (pool, lists) = (self.pool.as_mut_slice(), self.lists.as_mut_slice());
        for (position, target) in (start as u32..).zip(targets) {
            if lists[target].link(pool, position) {
                first(target);
            }
        }
    }

    /// An empty bench for the same field.
    #[cfg(feature = "rayon")]
    pub(super) fn bench() -> Self {
        Self { is_bench: true, ..Self::default() }
    }

    /// Files what a bench has noted behind its own proposals.
    #[cfg(feature = "rayon")]
    pub(super) fn append(&mut self, bench: &mut Self, components: usize) {
        self.outboxes.append(&mut bench.outboxes);
        if !bench.pool.is_empty() {
            self.lists.resize(components, List::EMPTY);
        }
        for letter in bench.pool.drain(..) {
            let (receiver, position) = (letter.next as usize, self.pool.len() as u32);
            self.pool.push(Letter { next: END, ..letter });
            self.lists[receiver].link(&mut self.pool, position);
        }
    }

    /// Adds a component's proposals to itself after the first, and gives their room back.
    #[cold]
    #[inline(never)]
    pub(super) fn post_further(
        &mut self,
        index: usize,
        components: usize,
        from: usize,
        mut proposals: Vec<P>,
    ) -> Vec<P>
    where
        P: Clone,
    {
        self.lists.resize(if self.is_bench { 0 } else { components }, List::EMPTY);
        for proposal in proposals.drain(..) {
            self.post(index, &[0], from, &proposal, |_| {});
        }
        proposals
    }
}

//! The proposals that wait for the components of one field.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use devs_macros::hot;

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
}

/// A place for what each component proposes to itself, and lists in one pool for the rest. A
/// round uses the pool from its start, so memory is touched in proportion to the activity.
pub(super) struct Mailbox<P> {
    pub(super) own: Vec<Option<P>>,
    /// The letters of each component. Empty until any letter is expected.
    pub(super) lists: Vec<List>,
    pub(super) pool: Vec<Letter<P>>,
    pub(super) board: Board<P>,
}

impl<P> Default for Mailbox<P> {
    fn default() -> Self {
        Self {
            own: Vec::new(),
            lists: Vec::new(),
            pool: Vec::new(),
            board: Board::new(usize::MAX, 0),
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
        let start = self.pool.len();
        self.pool.extend(steps.iter().map(|_| Letter {
            proposal: proposal.clone(),
            from: from as u32,
            next: END,
        }));
        let (pool, lists) = (self.pool.as_mut_slice(), self.lists.as_mut_slice());
        for (position, step) in (start as u32..).zip(steps) {
            let target = origin.wrapping_add(*step);
            let list = &mut lists[target];
            match pool.get_mut(mem::replace(&mut list.last, position) as usize) {
                Some(last) => last.next = position,
                None => {
                    list.first = position;
                    first(target);
                }
            }
        }
    }

    /// Moves the notices and the letters of `later` behind its own. `receivers` includes all that have letters.
    #[cfg(feature = "rayon")]
    pub(super) fn append(&mut self, later: &mut Self, receivers: impl Iterator<Item = usize>) {
        for (first, bits) in later.board.used.drain(..) {
            let places = first..=first + bits.ilog2() as usize;
            self.board.notices[places.clone()].swap_with_slice(&mut later.board.notices[places]);
            self.board.used.push((first, bits));
        }
        if later.pool.is_empty() {
            return;
        }
        let shift = self.pool.len() as u32;
        self.pool.extend(
            later
                .pool
                .drain(..)
                .map(|letter| Letter { next: letter.next.saturating_add(shift), ..letter }),
        );
        self.lists.resize(later.lists.len(), List::EMPTY);
        for receiver in receivers {
            let (List { first, last }, list) =
                (mem::replace(&mut later.lists[receiver], List::EMPTY), &mut self.lists[receiver]);
            if first != END {
                let before = self.pool.get_mut(mem::replace(&mut list.last, last + shift) as usize);
                *before.map_or(&mut list.first, |letter| &mut letter.next) = first + shift;
            }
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
        self.lists.resize(components, List::EMPTY);
        for proposal in proposals.drain(..) {
            self.post(index, &[0], from, &proposal, |_| {});
        }
        proposals
    }
}

/// A proposal to a whole neighbourhood is kept once, in its proposer's place, where each
/// neighbour looks for it. One binding of a field has the board; any others use letters.
pub(super) struct Board<P> {
    pub(super) binding: usize,
    pub(super) notices: Vec<Option<P>>,
    /// The places in use: a first one, and a bit for each from there.
    pub(super) used: Vec<(usize, u64)>,
}

impl<P> Board<P> {
    pub(super) fn new(binding: usize, proposers: usize) -> Self {
        Self {
            binding,
            notices: (0..proposers).map(|_| None).collect(),
            used: Vec::with_capacity(proposers),
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        for (first, bits) in self.used.drain(..) {
            self.notices[first..][..bits.ilog2() as usize + 1]
                .iter_mut()
                .for_each(|notice| *notice = None);
        }
    }
}

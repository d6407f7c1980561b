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
    pub(super) board: Board<P>,
    /// A bench only notes what is proposed. There, the `next` of a letter is its receiver.
    is_bench: bool,
}

impl<P> Default for Mailbox<P> {
    fn default() -> Self {
        Self {
            own: Vec::new(),
            lists: Vec::new(),
            pool: Vec::new(),
            board: Board::new(usize::MAX, 0),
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
    pub(super) fn bench(&self) -> Self {
        Self { board: Board::new(self.board.binding, 0), is_bench: true, ..Self::default() }
    }

    /// Files what a bench has noted behind its own proposals.
    #[cfg(feature = "rayon")]
    pub(super) fn append(&mut self, bench: &mut Self, components: usize) {
        bench.board.put_up(0, &mut self.board.notices);
        self.board.used.append(&mut bench.board.used);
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

/// A proposal to a whole neighbourhood is kept once, in its proposer's place, where each
/// neighbour looks for it. One binding of a field has the board; any others use letters.
pub(super) struct Board<P> {
    pub(super) binding: usize,
    pub(super) notices: Vec<Option<P>>,
    /// The places in use: a first one, and a bit for each from there.
    pub(super) used: Vec<(usize, u64)>,
    /// The notices of a bench, which has no places.
    noted: Vec<P>,
}

impl<P> Board<P> {
    pub(super) fn new(binding: usize, proposers: usize) -> Self {
        Self {
            binding,
            notices: (0..proposers).map(|_| None).collect(),
            used: Vec::with_capacity(proposers),
            noted: Vec::new(),
        }
    }

    #[hot]
    pub(super) fn post(&mut self, place: usize, proposal: P) {
        match self.notices.get_mut(place) {
            Some(notice) => *notice = Some(proposal),
            None => self.noted.push(proposal),
        }
    }

    /// Moves the notices of a bench to their `places`, which begin with the one at `first`.
    #[cfg(feature = "rayon")]
    pub(super) fn put_up(&mut self, first: usize, places: &mut [Option<P>]) {
        if self.noted.is_empty() {
            return;
        }
        let mut noted = self.noted.drain(..);
        for &(start, mut bits) in &self.used {
            while bits != 0 {
                places[start - first + bits.trailing_zeros() as usize] = noted.next();
                bits &= bits - 1;
            }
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

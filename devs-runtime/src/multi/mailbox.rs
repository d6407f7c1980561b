//! The proposals that wait for the components of one field.

use alloc::vec;
use alloc::vec::Vec;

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

/// A place for what each component proposes to itself, and lists in one pool for the rest. A
/// round uses the pool from its start, so memory is touched in proportion to the activity.
pub(super) struct Mailbox<P> {
    pub(super) own: Vec<Option<P>>,
    /// The first and the last letter of each component. Empty until any letter is expected.
    pub(super) lists: Vec<[u32; 2]>,
    pub(super) pool: Vec<Letter<P>>,
}

impl<P> Default for Mailbox<P> {
    fn default() -> Self {
        Self { own: Vec::new(), lists: Vec::new(), pool: Vec::new() }
    }
}

impl<P> Mailbox<P> {
    pub(super) fn new(components: usize, letters: usize) -> Self {
        Self {
            own: (0..components).map(|_| None).collect(),
            lists: vec![[END; 2]; if letters == 0 { 0 } else { components }],
            pool: Vec::with_capacity(letters.min(limits::FAN_IN)),
        }
    }

    /// Adds a letter, and tells whether it is the first for its target.
    #[hot]
    pub(super) fn post(&mut self, target: usize, from: usize, proposal: P) -> bool {
        let position = self.pool.len() as u32;
        self.pool.push(Letter { proposal, from: from as u32, next: END });
        let [first, last] = &mut self.lists[target];
        let is_first = *first == END;
        if is_first {
            *first = position;
        } else {
            self.pool[*last as usize].next = position;
        }
        *last = position;
        is_first
    }

    /// Adds a component's proposal to itself.
    #[hot]
    pub(super) fn post_own(&mut self, index: usize, from: usize, proposal: P) {
        match &mut self.own[index] {
            place @ None => *place = Some(proposal),
            Some(_) => self.post_further(index, from, proposal),
        }
    }

    #[cold]
    #[inline(never)]
    fn post_further(&mut self, index: usize, from: usize, proposal: P) {
        self.lists.resize(self.own.len(), [END; 2]);
        self.post(index, from, proposal);
    }
}

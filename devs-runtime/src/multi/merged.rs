//! The proposals that wait for one component, in order of proposer.

use devs_macros::hot;

use super::mailbox::{END, Letter};

/// The places on a board where one receiver's notices may be, in order of proposer.
pub(super) struct Notices<'a, P> {
    pub(super) board: &'a [Option<P>],
    pub(super) origin: usize,
    pub(super) steps: &'a [usize],
    /// The number of the component that has the board's first place.
    pub(super) first_poster: usize,
}

impl<'a, P> Notices<'a, P> {
    pub(super) const NONE: Self = Self { board: &[], origin: 0, steps: &[], first_poster: 0 };

    #[hot]
    fn at(&self, step: usize) -> Option<(u32, &'a P)> {
        let place = self.origin.wrapping_add(step);
        Some(((self.first_poster + place) as u32, self.board[place].as_ref()?))
    }
}

impl<P> Clone for Notices<'_, P> {
    #[hot]
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, P> Iterator for Notices<'a, P> {
    type Item = (u32, &'a P);

    #[hot]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let step = *self.steps.split_off_first()?;
            if let Some(notice) = self.at(step) {
                return Some(notice);
            }
        }
    }
}

/// Notices and letters, in order of proposer.
pub(super) struct Merged<'a, P> {
    pub(super) notices: Notices<'a, P>,
    pub(super) pool: &'a [Letter<P>],
    pub(super) next: u32,
}

impl<P> Clone for Merged<'_, P> {
    #[hot]
    fn clone(&self) -> Self {
        Self { notices: self.notices.clone(), ..*self }
    }
}

impl<'a, P> Iterator for Merged<'a, P> {
    type Item = (u32, &'a P);

    #[hot]
    fn next(&mut self) -> Option<Self::Item> {
        if self.next == END {
            return self.notices.next();
        }
        let letter = &self.pool[self.next as usize];
        if self.notices.clone().next().is_some_and(|(from, _)| from <= letter.from) {
            return self.notices.next();
        }
        self.next = letter.next;
        Some((letter.from, &letter.proposal))
    }

    #[hot]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, mut result: B, mut visit: F) -> B {
        while self.next != END
            && let Some(item) = self.next()
        {
            result = visit(result, item);
        }
        for &step in self.notices.steps {
            if let Some(notice) = self.notices.at(step) {
                result = visit(result, notice);
            }
        }
        result
    }
}

/// The same, with the receiver's first proposal to itself in its place.
pub(super) struct WithOwn<'a, P> {
    pub(super) own: Option<(u32, &'a P)>,
    pub(super) others: Merged<'a, P>,
}

impl<P> Clone for WithOwn<'_, P> {
    fn clone(&self) -> Self {
        Self { others: self.others.clone(), ..*self }
    }
}

impl<'a, P> Iterator for WithOwn<'a, P> {
    type Item = (u32, &'a P);

    #[hot]
    fn next(&mut self) -> Option<Self::Item> {
        let mut ahead = self.others.clone();
        match ahead.next() {
            Some(other) if self.own.is_none_or(|own| other.0 < own.0) => {
                self.others = ahead;
                Some(other)
            }
            _ => self.own.take(),
        }
    }
}

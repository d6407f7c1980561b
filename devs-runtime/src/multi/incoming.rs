//! The proposals that wait for one component, merged into order of proposer.

use devs_macros::hot;

use super::mailbox::{END, Letter};
use super::outboxes::Outbox;

/// A proposer's number among all the components, and its proposal.
type Item<'a, P> = (u32, &'a P);

/// What the outboxes of one receiver's neighbours hold for it, in order of proposer.
pub(super) struct FromOutboxes<'a, P> {
    pub(super) outboxes: &'a [Outbox],
    pub(super) values: &'a [P],
    /// The number of the component that has the first outbox.
    pub(super) first_proposer: usize,
    /// The receiver's index, and the step from there to each neighbour.
    pub(super) origin: usize,
    pub(super) steps: &'a [usize],
    /// For each of `steps`, the receiver's column in that neighbour's outbox.
    pub(super) columns: &'a [u32],
    /// How many of `steps` have been taken.
    pub(super) position: usize,
}

impl<'a, P> FromOutboxes<'a, P> {
    #[hot]
    fn at(&self, step: usize, column: u32) -> Option<Item<'a, P>> {
        let index = self.origin.wrapping_add(step);
        let value = self.outboxes[index].get(column, self.values)?;
        Some(((self.first_proposer + index) as u32, value))
    }

    /// The next proposal, unless its proposer comes after `last`.
    #[hot]
    fn next_up_to(&mut self, last: u32) -> Option<Item<'a, P>> {
        loop {
            let item = self.at(*self.steps.get(self.position)?, self.columns[self.position]);
            if item.is_some_and(|(proposer, _)| proposer > last) {
                return None;
            }
            self.position += 1;
            if item.is_some() {
                return item;
            }
        }
    }
}

/// All the proposals for one component. Of one proposer's, that in an outbox or in `own` is first.
pub(super) struct Incoming<'a, P> {
    pub(super) from_outboxes: FromOutboxes<'a, P>,
    /// The receiver's first proposal to itself.
    pub(super) own: Option<&'a P>,
    /// The receiver's number among all the components.
    pub(super) receiver: u32,
    /// The rest of the receiver's list.
    pub(super) next: u32,
    pub(super) pool: &'a [Letter<P>],
    /// Whether the receiver's own proposals in that list are left out.
    pub(super) skips_own: bool,
}

impl<P> Clone for Incoming<'_, P> {
    #[hot]
    fn clone(&self) -> Self {
        Self { from_outboxes: FromOutboxes { ..self.from_outboxes }, ..*self }
    }
}

impl<'a, P> Incoming<'a, P> {
    /// Without the receiver's own. Those are never in an outbox: a cell is not its own neighbour.
    #[hot]
    pub(super) fn others(&self) -> Self {
        Self { own: None, skips_own: true, ..self.clone() }
    }

    #[hot]
    pub(super) fn is_empty(&self) -> bool {
        self.own.is_none() && self.next == END && self.clone().next().is_none()
    }

    /// The proposal, if there is exactly one.
    #[hot]
    pub(super) fn only(&self) -> Option<&'a P> {
        if self.next == END && self.from_outboxes.steps.is_empty() {
            return self.own;
        }
        let mut all = self.clone();
        Some(all.next()?.1).filter(|_| all.next().is_none())
    }
}

impl<'a, P> Iterator for Incoming<'a, P> {
    type Item = Item<'a, P>;

    #[hot]
    fn next(&mut self) -> Option<Self::Item> {
        while self.skips_own
            && self.next != END
            && self.pool[self.next as usize].from == self.receiver
        {
            self.next = self.pool[self.next as usize].next;
        }
        if self.next == END && self.own.is_none() {
            return self.from_outboxes.next_up_to(u32::MAX);
        }
        let listed = self.pool.get(self.next as usize);
        let listed = listed.filter(|listed| self.own.is_none() || listed.from < self.receiver);
        let proposer = listed.map_or(self.receiver, |listed| listed.from);
        if let Some(earlier) = self.from_outboxes.next_up_to(proposer) {
            return Some(earlier);
        }
        let Some(listed) = listed else { return Some((proposer, self.own.take()?)) };
        self.next = listed.next;
        Some((proposer, &listed.proposal))
    }

    /// Once only outboxes are left, there is nothing to merge.
    #[hot]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, mut result: B, mut visit: F) -> B {
        while (self.next != END || self.own.is_some())
            && let Some(item) = self.next()
        {
            result = visit(result, item);
        }
        let rest = self.from_outboxes;
        for (&step, &column) in
            rest.steps[rest.position..].iter().zip(&rest.columns[rest.position..])
        {
            if let Some(item) = rest.at(step, column) {
                result = visit(result, item);
            }
        }
        result
    }
}

//! The proposals that wait for one component, merged into order of proposer.

use devs_macros::hot;

use super::mailbox::{END, ListEntry};
use super::outboxes::{Outbox, Outboxes};
use super::table::{Row, Table};
use super::wiring::Wiring;

/// A proposer's number among all the components, and its proposal.
type Item<'a, P> = (u32, &'a P);

/// Finds the proposals for the components of a field, in ascending order of receiver.
pub(super) struct MailboxReader<'a, P> {
    entries: &'a [ListEntry<P>],
    outboxes: &'a [Outbox],
    values: &'a [P],
    /// The holders whose outboxes the current receiver reads.
    row: Row<'a>,
    first_proposer: usize,
}

impl<'a, P> MailboxReader<'a, P> {
    #[hot]
    pub(super) fn new(
        field: usize,
        wiring: &'a Wiring,
        entries: &'a [ListEntry<P>],
        outboxes: &'a Outboxes<P>,
    ) -> Self {
        let binding = if outboxes.used.is_empty() { None } else { wiring.outbox_binding(field) };
        let reverse = binding.and_then(|binding| binding.reverse.as_ref());
        Self {
            entries,
            outboxes: &outboxes.places,
            values: &outboxes.values,
            row: reverse.map_or(Row::EMPTY, Table::cursor),
            first_proposer: binding.map_or(0, |binding| wiring.range(binding.holders).start),
        }
    }

    #[hot]
    pub(super) fn has_entries(&self) -> bool {
        !self.entries.is_empty()
    }

    /// The proposals for the component at `index` of the field, whose number is `component` and
    /// whose list begins at `first`. `is_written` says whether any role writes to the field.
    /// Where it is a constant `false`, the code for outboxes is left out.
    #[hot]
    pub(super) fn incoming<'r>(
        &mut self,
        is_written: bool,
        index: usize,
        component: usize,
        own: Option<&'r P>,
        first: u32,
    ) -> Incoming<'r, P>
    where
        'a: 'r,
    {
        if is_written {
            self.row.seek(index);
        }
        let Self { entries, outboxes, values, first_proposer, .. } = *self;
        let Row { origin, steps, slots: columns, .. } =
            if is_written { self.row } else { Row::EMPTY };
        let columns = &columns[..steps.len()];
        let from_outboxes =
            FromOutboxes { outboxes, values, first_proposer, origin, steps, columns, position: 0 };
        Incoming {
            from_outboxes,
            own,
            receiver: component as u32,
            next: first,
            entries,
            skips_own: false,
        }
    }
}

impl<P> Clone for MailboxReader<'_, P> {
    #[hot]
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

/// What the outboxes of one receiver's neighbours hold for it, in order of proposer.
struct FromOutboxes<'a, P> {
    outboxes: &'a [Outbox],
    values: &'a [P],
    /// The number of the component that has the first outbox.
    first_proposer: usize,
    /// The receiver's index, and the step from there to each neighbour.
    origin: usize,
    steps: &'a [usize],
    /// For each of `steps`, the receiver's column in that neighbour's outbox.
    columns: &'a [u32],
    /// How many of `steps` have been taken.
    position: usize,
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
    from_outboxes: FromOutboxes<'a, P>,
    /// The receiver's first proposal to itself.
    pub(super) own: Option<&'a P>,
    /// The receiver's number among all the components.
    pub(super) receiver: u32,
    /// The rest of the receiver's list.
    next: u32,
    entries: &'a [ListEntry<P>],
    /// Whether the receiver's own proposals in that list are left out.
    skips_own: bool,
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
    pub(super) fn len(&self) -> usize {
        usize::from(self.own.is_some()) + Self { own: None, ..self.clone() }.count()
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
            && self.entries[self.next as usize].proposer == self.receiver
        {
            self.next = self.entries[self.next as usize].next;
        }
        if self.next == END && self.own.is_none() {
            return self.from_outboxes.next_up_to(u32::MAX);
        }
        let listed = self.entries.get(self.next as usize);
        let listed = listed.filter(|listed| self.own.is_none() || listed.proposer < self.receiver);
        let proposer = listed.map_or(self.receiver, |listed| listed.proposer);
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

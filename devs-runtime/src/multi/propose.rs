//! What a component writes.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::mem;
use core::ops::{Deref, DerefMut};

use devs_macros::hot;

use super::id::ComponentId;
use super::mailbox::Mailbox;
use super::outboxes::{self, Outbox, Outboxes};
use super::roles::Roles;
use super::seeds::Seeds;
use super::table::Row;
use super::wiring::Wiring;
use crate::Bag;
use crate::model::error::{Cause, Fault};
use crate::schedule::ActiveSet;

/// In place of a target: every one in the role.
const EVERY: usize = usize::MAX;
/// In place of a target: one that is not in the role.
const OUTSIDE_ROLE: usize = usize::MAX - 1;

/// Takes a component's proposals. Each role that it writes is a field: `propose.around`.
pub struct Propose<'a, C: Roles + 'a> {
    pub(super) writes: C::Writes<'a>,
    pub(super) own: Option<C::Proposal>,
    /// Proposals to itself after the first.
    pub(super) more_own: Vec<C::Proposal>,
    pub(super) has_more_own: bool,
    pub(super) fault: Option<Box<Fault>>,
    pub(super) seeds: Seeds,
    /// The number of the component, and of the seeds that it has taken in this round.
    pub(super) drawn: (u32, u32),
}

impl<C: Roles> Propose<'_, C> {
    /// Proposes to this component itself, which needs no role.
    #[hot]
    pub fn to_self(&mut self, proposal: C::Proposal) {
        if self.own.is_none() {
            self.own = Some(proposal);
        } else {
            self.more_own.push(proposal);
            self.has_more_own = true;
        }
    }

    /// A seed for a random choice, such as `Stream::from_seed` of `devs-models` takes. Each call gives
    /// another.
    ///
    /// It depends on the run's seed and replication, on the multicomponent's path, on the component's
    /// place in it, and on the time and the round at that time. So it is the same on any number of
    /// threads, after a snapshot, on every platform and in every release.
    #[inline]
    pub fn seed(&mut self) -> u64 {
        let (component, count) = self.drawn;
        self.drawn.1 = count.wrapping_add(1);
        self.seeds.get(component, count)
    }

    /// Ends the simulation after this round, with an error that gives this component's path.
    #[inline]
    pub fn fail(&mut self, reason: impl Display) {
        self.raise(Fault::new(Cause::Failed(reason.to_string())));
    }

    #[hot]
    pub(super) fn raise(&mut self, fault: Box<Fault>) {
        self.fault.get_or_insert(fault);
    }
}

impl<'a, C: Roles> Deref for Propose<'a, C> {
    type Target = C::Writes<'a>;

    #[hot]
    fn deref(&self) -> &Self::Target {
        &self.writes
    }
}

impl<C: Roles> DerefMut for Propose<'_, C> {
    #[hot]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.writes
    }
}

/// One of a role's influencees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    id: ComponentId,
    slot: usize,
}

impl Target {
    /// Which component it is.
    #[inline]
    pub fn id(self) -> ComponentId {
        self.id
    }

    /// Its place in the neighbourhood, in the adjacency list or in the collection.
    #[inline]
    pub fn slot(self) -> usize {
        self.slot
    }
}

/// The components of a role declared as `writes(name[]: C)`. `P` is the proposal type of `C`.
pub struct Influencees<'a, P> {
    /// The number of the binding.
    binding: usize,
    /// The targets' field, and the number of its first component.
    field: usize,
    first_target: usize,
    row: Row<'a>,
    /// The proposals of the current transition, each with the index of its target.
    pending: Bag<(usize, P)>,
    /// Whether `to_all` may use the holder's outbox.
    has_outboxes: bool,
    /// Whether `to_each` may.
    uses_columns: bool,
    /// The values of the outboxes, which are borrowed from the targets' mailbox.
    values: Vec<P>,
    /// The current holder's outbox, if `to_each` has filled it.
    outbox: Option<Outbox>,
    /// The holder of the last `seek`, and a bit for each from there that has filled its outbox.
    first_holder: usize,
    filled: u64,
}

impl<'a, P: Clone> Influencees<'a, P> {
    /// How many there are.
    #[hot]
    pub fn len(&self) -> usize {
        self.row.steps.len()
    }

    /// Whether there are none.
    #[hot]
    pub fn is_empty(&self) -> bool {
        self.row.steps.is_empty()
    }

    /// Each of them, in the order of the binding. One can propose while going through them.
    #[hot]
    pub fn targets(&self) -> impl ExactSizeIterator<Item = Target> + Clone + use<'a, P> {
        let field = self.field;
        let targets = self.row.targets().zip(self.row.slots);
        targets.map(move |(index, &slot)| Target {
            id: ComponentId::new(field, index),
            slot: slot as usize,
        })
    }

    /// The one in a slot. At the edge of a bounded grid, some slots are empty.
    #[inline]
    pub fn get(&self, slot: usize) -> Option<Target> {
        Some(Target {
            id: ComponentId::new(self.field, self.row.target(self.row.find_slot(slot)?)),
            slot,
        })
    }

    /// Proposes the same to all of them.
    #[hot]
    pub fn to_all(&mut self, proposal: P) {
        self.pending.push((EVERY, proposal));
    }

    /// Proposes to each of them what `proposal` gives for it.
    #[hot]
    pub fn to_each(&mut self, mut proposal: impl FnMut(Target) -> P) {
        if !self.uses_columns || self.outbox.is_some() || self.pending.has_messages() {
            let each = self.targets().map(|target| (target.id.index(), proposal(target)));
            return self.pending.append(each);
        }
        let (start, Row { table, slots, .. }) = (self.values.len(), self.row);
        if slots.is_empty() {
            return;
        }
        self.values.extend(self.targets().map(proposal));
        if slots.len() < table.width {
            let columns = slots.iter().map(|&slot| table.columns[slot as usize] as usize);
            outboxes::pad_to_columns(&mut self.values, start, table.width, columns);
        }
        self.outbox = Some(Outbox::by_column(start));
    }

    /// Proposes to one of them. If `id` is not in this role, the run ends with an error.
    #[inline]
    pub fn to(&mut self, id: ComponentId, proposal: P) {
        let belongs = id.field() == self.field && self.row.find_target(id.index()).is_some();
        self.pending.push((if belongs { id.index() } else { OUTSIDE_ROLE }, proposal));
    }
}

/// The engine's side, in the order of its calls. `mailbox` is that of the targets' field.
impl<'a, P: Clone> Influencees<'a, P> {
    #[hot]
    pub(super) fn new(wiring: &'a Wiring, number: usize) -> Self {
        let binding = &wiring.bindings[number];
        Self {
            binding: number,
            field: binding.targets,
            first_target: wiring.range(binding.targets).start,
            row: binding.table.cursor(),
            pending: Bag::new(),
            has_outboxes: binding.has_outboxes,
            uses_columns: binding.has_columns,
            values: Vec::new(),
            outbox: None,
            first_holder: 0,
            filled: 0,
        }
    }

    /// Borrows this binding's buffers from the mailbox, for one pass over the holders.
    #[hot]
    pub(super) fn open(&mut self, mailbox: &mut Mailbox<P>, is_dense: bool) {
        self.uses_columns &= is_dense;
        self.swap_buffers(mailbox);
    }

    /// As [`Row::seek`], but it goes on to at most 64 holders, since `filled` has a bit for each.
    #[hot]
    pub(super) fn seek(&mut self, holder: usize) -> usize {
        self.first_holder = holder;
        self.row.seek(holder).min(holder + 64)
    }

    /// Prepares for the transition of a holder.
    #[hot]
    pub(super) fn move_to(&mut self, holder: usize) {
        self.row.move_to(holder);
        // These are empty already. Saying so lets the compiler resolve `deliver`'s branches.
        self.pending.clear();
        self.outbox = None;
    }

    /// Moves the proposals of one transition to the mailbox. The receivers of lists are marked as
    /// active here, and those of outboxes in `mark_receivers`. If a target is outside the role, it
    /// returns the number of the binding.
    #[hot]
    pub(super) fn deliver(
        &mut self,
        mailbox: &mut Mailbox<P>,
        active: &mut ActiveSet,
        proposer: usize,
    ) -> Option<usize> {
        if let Some(outbox) = self.outbox {
            self.set_outbox(&mut mailbox.outboxes, outbox);
        } else if let Some((_, proposal)) =
            self.pending.take_only(|&(target, _)| self.has_outboxes && target == EVERY)
        {
            let outbox = Outbox::shared(self.values.len());
            self.values.push(proposal);
            self.set_outbox(&mut mailbox.outboxes, outbox);
            return None;
        }
        if !self.pending.has_messages() {
            return None;
        }
        let (row, first_target, mut is_outside) = (self.row, self.first_target, false);
        self.pending.drain(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |(target, proposal)| {
                let mark = |target| active.influence(first_target + target);
                match *target {
                    EVERY => mailbox.add(row.origin, row.steps, proposer, proposal, mark),
                    OUTSIDE_ROLE => is_outside = true,
                    target => mailbox.add(target, &[0], proposer, proposal, mark),
                }
            },
        );
        is_outside.then_some(self.binding)
    }

    /// Marks as active the receivers of the outboxes that have been filled since the last `seek`.
    /// Those holders share a row, so one shifted mask serves for each step.
    #[hot]
    pub(super) fn mark_receivers(&mut self, mailbox: &mut Mailbox<P>, active: &mut ActiveSet) {
        let filled = mem::take(&mut self.filled);
        if filled != 0 {
            let origin = self.first_target + self.first_holder;
            for &step in self.row.steps {
                active.influence_from(origin.wrapping_add(step), filled);
            }
            mailbox.outboxes.used.push((self.first_holder, filled));
        }
    }

    /// Gives back what `open` borrowed.
    #[hot]
    pub(super) fn close(&mut self, mailbox: &mut Mailbox<P>) {
        self.swap_buffers(mailbox);
    }

    #[hot]
    fn swap_buffers(&mut self, mailbox: &mut Mailbox<P>) {
        mem::swap(&mut self.pending, &mut mailbox.pending[self.binding]);
        if self.has_outboxes {
            mem::swap(&mut self.values, &mut mailbox.outboxes.values);
        }
    }

    #[hot]
    fn set_outbox(&mut self, outboxes: &mut Outboxes<P>, outbox: Outbox) {
        outboxes.set(self.row.origin, outbox);
        self.filled |= 1 << (self.row.origin - self.first_holder);
    }
}

/// The component of a role declared as `writes(name: C)`. `P` is the proposal type of `C`.
pub struct Influencee<'a, P>(#[doc(hidden)] pub Influencees<'a, P>);

impl<P: Clone> Influencee<'_, P> {
    /// Proposes to it.
    #[hot]
    pub fn send(&mut self, proposal: P) {
        self.0.to_all(proposal);
    }

    /// Which component it is.
    #[inline]
    pub fn id(&self) -> ComponentId {
        ComponentId::new(self.0.field, self.0.row.target(0))
    }
}

impl<C: Roles> Debug for Propose<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Propose").finish_non_exhaustive()
    }
}

impl<P: Clone> Debug for Influencees<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.targets()).finish()
    }
}

impl<P: Clone> Debug for Influencee<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Influencee").field(&self.id()).finish()
    }
}

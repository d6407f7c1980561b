//! What a component writes.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::mem;
use core::ops::{Deref, DerefMut};

use devs_macros::hot;

use super::glue::{Binds, Member, Post, World};
use super::outboxes::{self, Outbox, Outboxes};
use super::table::Row;
use super::{ComponentId, Roles};
use crate::error::{Cause, Fault};
use crate::{Bag, Time};

/// In place of a target: every one in the role.
const EVERY: usize = usize::MAX;
/// In place of a target: one that is not in the role.
const STRANGER: usize = usize::MAX - 1;

/// Takes a component's proposals. Each role that it writes is a field: `propose.around`.
pub struct Propose<'a, C: Roles + 'a> {
    pub(super) writes: C::Writes<'a>,
    pub(super) own: Option<C::Proposal>,
    /// Proposals to itself after the first.
    pub(super) further: Vec<C::Proposal>,
    pub(super) has_further: bool,
    pub(super) fault: Option<Box<Fault>>,
}

impl<C: Roles> Propose<'_, C> {
    /// Proposes to this component itself, which needs no role.
    #[hot]
    pub fn to_self(&mut self, proposal: C::Proposal) {
        if self.own.is_none() {
            self.own = Some(proposal);
        } else {
            self.further.push(proposal);
            self.has_further = true;
        }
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
    field: usize,
    row: Row<'a>,
    /// The current holder's proposals, each with the index of its target.
    made: Bag<(usize, P)>,
    /// Whether `to_all` and `to_each` may use the holder's outbox.
    has_outboxes: bool,
    uses_columns: bool,
    /// The values of the outboxes, on loan until `__retire`.
    values: Vec<P>,
    /// The current holder's outbox, if `to_each` has filled it.
    outbox: Option<Outbox>,
    /// The holder of the last seek, and a bit for each from there that has filled its outbox.
    first: usize,
    posted: u64,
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
        self.made.push((EVERY, proposal));
    }

    /// Proposes to each of them what `proposal` gives for it.
    #[hot]
    pub fn to_each(&mut self, mut proposal: impl FnMut(Target) -> P) {
        if !self.uses_columns || self.outbox.is_some() || self.made.has_messages() {
            let each = self.targets().map(|target| (target.id.index(), proposal(target)));
            return self.made.append(each);
        }
        let (start, Row { table, slots, .. }) = (self.values.len(), self.row);
        if slots.is_empty() {
            return;
        }
        self.values.extend(self.targets().map(proposal));
        if slots.len() < table.width {
            let columns = slots.iter().map(|&slot| table.columns[slot as usize] as usize);
            outboxes::spread(&mut self.values, start, table.width, columns);
        }
        self.outbox = Some(Outbox::by_column(start));
    }

    /// Proposes to one of them. If `id` is not in this role, the run ends with an error.
    #[inline]
    pub fn to(&mut self, id: ComponentId, proposal: P) {
        let belongs = id.field() == self.field && self.row.find_target(id.index()).is_some();
        self.made.push((if belongs { id.index() } else { STRANGER }, proposal));
    }

    #[doc(hidden)]
    #[hot]
    pub fn __new<F, const ROLE: u64, T: Time>(
        world: &World<'a, F::Parent, T>,
        post: &mut Post<'_, F::Parent>,
    ) -> Self
    where
        F: Binds<ROLE, Target: Member<Component: Roles<Proposal = P>>>,
    {
        let (binding, desk) = (&world.wiring.bindings[F::NUMBER], F::Target::desk(post.desks));
        let values = binding.has_outboxes.then(|| mem::take(&mut desk.mailbox.outboxes.values));
        Self {
            field: F::Target::INDEX,
            row: binding.table.cursor(),
            made: mem::take(&mut desk.drafts[F::NUMBER]),
            has_outboxes: binding.has_outboxes,
            uses_columns: binding.has_columns && post.is_dense,
            values: values.unwrap_or_default(),
            outbox: None,
            first: 0,
            posted: 0,
        }
    }

    /// Gives back the room that `__new` took.
    #[doc(hidden)]
    #[hot]
    pub fn __retire<F, const ROLE: u64>(self, post: &mut Post<'_, F::Parent>)
    where
        F: Binds<ROLE, Target: Member<Component: Roles<Proposal = P>>>,
    {
        let desk = F::Target::desk(post.desks);
        desk.drafts[F::NUMBER] = self.made;
        if self.has_outboxes {
            desk.mailbox.outboxes.values = self.values;
        }
    }

    #[doc(hidden)]
    #[hot]
    pub fn __seek(&mut self, holder: usize) -> usize {
        self.first = holder;
        self.row.seek(holder).min(holder + 64)
    }

    /// Marks the targets of the notices since the last seek, a word of them at a time.
    #[doc(hidden)]
    #[hot]
    pub fn __announce<F, const ROLE: u64>(&mut self, post: &mut Post<'_, F::Parent>)
    where
        F: Binds<ROLE, Target: Member<Component: Roles<Proposal = P>>>,
    {
        let posted = mem::take(&mut self.posted);
        if posted != 0 {
            let origin = post.wiring.range(F::Target::INDEX).start + self.first;
            self.row
                .steps
                .iter()
                .for_each(|&step| post.active.influence_from(origin.wrapping_add(step), posted));
            F::Target::desk(post.desks).mailbox.outboxes.used.push((self.first, posted));
        }
    }

    #[doc(hidden)]
    #[hot]
    pub fn __step(&mut self, holder: usize) {
        self.row.step(holder);
        self.made.clear();
        self.outbox = None;
    }

    #[hot]
    fn set_outbox(&mut self, outboxes: &mut Outboxes<P>, outbox: Outbox) {
        outboxes.set(self.row.origin, outbox);
        self.posted |= 1 << (self.row.origin - self.first);
    }

    #[doc(hidden)]
    #[hot]
    pub fn __deliver<F, const ROLE: u64>(&mut self, post: &mut Post<'_, F::Parent>, proposer: usize)
    where
        F: Binds<ROLE, Target: Member<Component: Roles<Proposal = P>>>,
    {
        if let Some(outbox) = self.outbox {
            self.set_outbox(&mut F::Target::desk(post.desks).mailbox.outboxes, outbox);
        } else if let Some((_, proposal)) =
            self.made.take_only(|&(target, _)| self.has_outboxes && target == EVERY)
        {
            let outbox = Outbox::shared(self.values.len());
            self.values.push(proposal);
            return self.set_outbox(&mut F::Target::desk(post.desks).mailbox.outboxes, outbox);
        }
        if !self.made.has_messages() {
            return;
        }
        let (row, start) = (self.row, post.wiring.range(F::Target::INDEX).start);
        let (mailbox, active, stray) =
            (&mut F::Target::desk(post.desks).mailbox, &mut *post.active, &mut post.stray);
        self.made.drain(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |(target, proposal)| {
                let mut first = |target| active.influence(start + target);
                match *target {
                    EVERY => mailbox.post(row.origin, row.steps, proposer, proposal, first),
                    STRANGER => *stray = stray.or(Some((proposer, F::NUMBER))),
                    target => mailbox.post(target, &[0], proposer, proposal, &mut first),
                }
            },
        );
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

//! What a reaction is given.

use alloc::boxed::Box;
use core::fmt::{self, Debug};
use core::ops::Deref;

use devs_macros::hot;

use super::mailbox::{END, Letter};
use super::merged::{Merged, Notices, WithOwn};
use super::wiring::Wiring;
use super::{ComponentId, Roles};
use crate::error::{Cause, Fault};

/// How many proposers the error of a collision names.
const NAMED: usize = 16;

/// The proposals made to a component in one round (K), each with its proposer.
pub struct Proposals<'a, C: Roles> {
    pub(super) own: Option<&'a C::Proposal>,
    pub(super) first: u32,
    pub(super) pool: &'a [Letter<C::Proposal>],
    pub(super) notices: Notices<'a, C::Proposal>,
    /// The receiver's number among all the components.
    pub(super) receiver: u32,
    pub(super) wiring: &'a Wiring,
}

impl<'a, C: Roles> Proposals<'a, C> {
    /// All of them, in order of proposer. One proposer's come as `to_self` and then role by role,
    /// each in order of proposing.
    #[hot]
    pub fn iter(&self) -> impl Iterator<Item = Proposal<'a, C::Proposal>> + Clone + use<'a, C> {
        let own = self.own.map(|value| (self.receiver, value));
        self.wrap(WithOwn { own, others: self.merged() })
    }

    /// What this component proposed to itself; the first, if it did so more than once.
    #[hot]
    pub fn own(&self) -> Option<&'a C::Proposal> {
        self.own.or_else(|| self.letters().find(Proposal::is_own).map(|own| own.value))
    }

    /// Those of other components, in the same order.
    #[hot]
    pub fn others(&self) -> impl Iterator<Item = Proposal<'a, C::Proposal>> + Clone + use<'a, C> {
        self.letters().filter(|letter| !letter.is_own())
    }

    /// How many there are, which is at least one.
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        usize::from(self.own.is_some()) + self.letters().count()
    }

    /// The component that they are made to.
    #[inline]
    pub fn receiver(&self) -> ComponentId {
        self.wiring.id(self.receiver as usize)
    }

    /// All but the one in `own`.
    #[hot]
    fn letters(&self) -> impl Iterator<Item = Proposal<'a, C::Proposal>> + Clone + use<'a, C> {
        self.wrap(self.merged())
    }

    #[hot]
    fn merged(&self) -> Merged<'a, C::Proposal> {
        Merged { notices: self.notices.clone(), pool: self.pool, next: self.first }
    }

    #[hot]
    fn wrap<I: Iterator<Item = (u32, &'a C::Proposal)> + Clone>(
        &self,
        proposals: I,
    ) -> impl Iterator<Item = Proposal<'a, C::Proposal>> + Clone + use<'a, C, I> {
        let Self { receiver, wiring, .. } = *self;
        proposals.map(move |(from, value)| Proposal { value, from, receiver, wiring })
    }

    /// The proposal, if there is exactly one.
    #[hot]
    pub(super) fn only(&self) -> Option<&'a C::Proposal> {
        if self.first == END && self.notices.steps.is_empty() {
            return self.own;
        }
        let mut letters = self.merged();
        self.own.or_else(|| Some(letters.next()?.1)).filter(|_| letters.next().is_none())
    }

    /// Adds the proposers to the error of a collision. The default reaction does not do so itself,
    /// which lets the compiler keep its proposals out of memory.
    #[cold]
    #[inline(never)]
    pub(super) fn explain(self, mut fault: Box<Fault>) -> Box<Fault> {
        if let Cause::Collision { proposers } = &mut fault.cause {
            proposers.extend(
                self.iter().take(NAMED).map(|proposal| self.wiring.path(proposal.from as usize)),
            );
        }
        fault
    }
}

/// One proposal. It reads as the proposed value.
pub struct Proposal<'a, P> {
    value: &'a P,
    from: u32,
    receiver: u32,
    wiring: &'a Wiring,
}

impl<'a, P> Proposal<'a, P> {
    /// The proposed value, for longer than this lasts.
    #[hot]
    pub fn value(&self) -> &'a P {
        self.value
    }

    /// The component that made it.
    #[inline]
    pub fn proposer(&self) -> ComponentId {
        self.wiring.id(self.from as usize)
    }

    /// Whether the receiver made it itself.
    #[hot]
    pub fn is_own(&self) -> bool {
        self.from == self.receiver
    }
}

impl<P> Clone for Proposal<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Proposal<'_, P> {}

impl<P> Deref for Proposal<'_, P> {
    type Target = P;

    #[hot]
    fn deref(&self) -> &P {
        self.value
    }
}

impl<P: Debug> Debug for Proposal<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proposal")
            .field("value", self.value)
            .field("proposer", &self.proposer())
            .finish()
    }
}

impl<C: Roles<Proposal: Debug>> Debug for Proposals<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

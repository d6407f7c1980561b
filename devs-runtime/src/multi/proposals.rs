//! What a reaction is given.

use alloc::boxed::Box;
use core::fmt::{self, Debug};
use core::ops::Deref;

use devs_macros::hot;

use super::id::ComponentId;
use super::incoming::Incoming;
use super::roles::Roles;
use super::seeds::{REACTION, Seeds};
use super::wiring::Wiring;
use crate::model::error::{Cause, Fault};

/// How many proposers the error of a collision names.
const NAMED: usize = 16;

/// The proposals made to a component in one round (K), each with its proposer.
pub struct Proposals<'a, C: Roles> {
    pub(super) incoming: Incoming<'a, C::Proposal>,
    pub(super) wiring: &'a Wiring,
    pub(super) seeds: Seeds,
}

impl<'a, C: Roles> Proposals<'a, C> {
    /// All of them, in order of proposer. One proposer's come as `to_self` and then role by role,
    /// each in order of proposing.
    #[hot]
    pub fn iter(&self) -> impl Iterator<Item = Proposal<'a, C::Proposal>> + Clone + use<'a, C> {
        self.wrap(self.incoming.clone())
    }

    /// What this component proposed to itself; the first, if it did so more than once.
    #[hot]
    pub fn own(&self) -> Option<&'a C::Proposal> {
        self.incoming.own.or_else(|| self.iter().find(Proposal::is_own).map(|own| own.value))
    }

    /// Those of other components, in the same order.
    #[hot]
    pub fn others(&self) -> impl Iterator<Item = Proposal<'a, C::Proposal>> + Clone + use<'a, C> {
        self.wrap(self.incoming.others())
    }

    /// How many there are, which is at least one.
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.incoming.len()
    }

    /// The component that they are made to.
    #[inline]
    pub fn receiver(&self) -> ComponentId {
        self.wiring.id(self.incoming.receiver as usize)
    }

    /// The seed for this reaction's random choices, as [`Propose::seed`](super::Propose::seed). A
    /// reaction has only one, so draw all its numbers from one stream.
    #[inline]
    pub fn seed(&self) -> u64 {
        self.seeds.get(self.incoming.receiver, REACTION)
    }

    #[hot]
    fn wrap(
        &self,
        incoming: Incoming<'a, C::Proposal>,
    ) -> impl Iterator<Item = Proposal<'a, C::Proposal>> + Clone + use<'a, C> {
        let (receiver, wiring) = (incoming.receiver, self.wiring);
        incoming.map(move |(proposer, value)| Proposal { value, proposer, receiver, wiring })
    }

    /// Adds the proposers to the error of a collision. The default reaction does not do so itself,
    /// which lets the compiler keep its proposals out of memory.
    #[cold]
    #[inline(never)]
    pub(super) fn explain(self, mut fault: Box<Fault>) -> Box<Fault> {
        if let Cause::Collision { proposers } = &mut fault.cause {
            proposers.extend(
                self.iter()
                    .take(NAMED)
                    .map(|proposal| self.wiring.path(proposal.proposer as usize)),
            );
        }
        fault
    }
}

/// One proposal. It reads as the proposed value.
pub struct Proposal<'a, P> {
    value: &'a P,
    proposer: u32,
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
        self.wiring.id(self.proposer as usize)
    }

    /// Whether the receiver made it itself.
    #[hot]
    pub fn is_own(&self) -> bool {
        self.proposer == self.receiver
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

//! Where a message's way up ends.

use core::marker::PhantomData;

use devs_macros::hot;

use super::mode::{Mode, Outside};
use super::model::{Model, Place, Routing};
use crate::description::Trail;
use crate::description::part::Slot;
use crate::description::sharing::SharedMessage;
use crate::model::ports;
use crate::{Message, Ports};

/// The place of the root itself. A member of a network is a root whose leaves start at `B`.
pub struct Top<M, B = ()>(B, PhantomData<fn() -> M>);

impl<M> Top<M> {
    pub(crate) const PLACE: Self = Self((), PhantomData);
}

impl<M> Top<M, usize> {
    #[hot]
    pub(crate) fn member(base: usize) -> Self {
        Self(base, PhantomData)
    }
}

/// The trail of a member of a network, which is its first leaf.
pub(crate) fn member_trail(base: usize) -> Trail {
    Trail::from_slice(&[(usize::MAX, base)])
}

impl<M, B: Copy> Clone for Top<M, B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M, B: Copy> Copy for Top<M, B> {}

impl<M: Model, B: Slot> Place for Top<M, B> {
    type Root = M;
    type Model = M;

    #[hot]
    fn model<'a>(&'a self, root: &'a M) -> &'a M {
        root
    }

    #[hot]
    fn node<'a>(&'a self, root: &'a mut M::Node) -> (&'a mut M::Node, usize) {
        (root, self.0.index())
    }

    #[inline]
    fn trail(self) -> Trail {
        if B::SINGLE { Trail::new() } else { member_trail(self.0.index()) }
    }

    #[hot]
    fn emit<X: Mode, const PORT: u64, T: Message>(
        self,
        routing: &mut Routing<'_, M, X>,
        lane: usize,
        message: &T,
    ) {
        if const { X::WATCHES || M::Output::__DOMAINS } {
            routing.cross::<M::Output, PORT, T>(self, false, lane, message);
        }
        if const { X::Outside::EXISTS } {
            let port = const { ports::position(M::Output::PORTS, PORT) };
            let lane = M::Output::PORTS[port].is_indexed().then_some(lane);
            routing.outside.output(routing.round.reborrow(), port, lane, message);
        } else {
            routing.round.arrive();
            ports::put::<PORT, T>(routing.output, lane, message);
        }
    }

    fn to_owner<X: Mode>(self, routing: &mut Routing<'_, M, X>, message: SharedMessage<'_>) {
        if routing.reached.admit(message.arrival([0, message.name as usize])) {
            let from = message.from.filter(|_| routing.reached.is_from_outside());
            routing.outside.to_shared(routing.round.reborrow(), SharedMessage { from, ..message });
        }
    }
}

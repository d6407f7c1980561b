//! Where a model stands in the root, as a type.

use alloc::vec::Vec;
use core::marker::PhantomData;

use devs_macros::hot;

use super::coupling::Origin;
use super::part::{self, KindOf, NodeOf, Slot};
use super::shared::{Arrival, Tenure};
use super::{Kind, Link, Part, Sink, Spans, Wire, shared};
use crate::{Interface, Model, Ports, ports};

/// The way from the root to a model: a field and an element at each level.
pub(crate) type Trail = Vec<(usize, usize)>;

/// The position of a model in the root. Its value holds only the indices of collections.
pub trait Place: Copy {
    type Root: Model;
    type Model: Model;

    fn model<'a>(&'a self, root: &'a Self::Root) -> &'a Self::Model;

    /// The model's node and the number of its first leaf.
    fn node<'a>(&'a self, root: &'a mut NodeOf<Self::Root>)
    -> (&'a mut NodeOf<Self::Model>, usize);

    fn trail(self) -> Vec<(usize, usize)>;

    /// Delivers to a child, unless a coupling between two shared instances has been taken already.
    #[hot]
    fn enter<L: Link<Parent = Self::Model>, S: Sink, const PORT: u64, T: 'static>(
        self,
        wire: &mut Wire<'_, Self::Root, S>,
        from: Origin,
        index: usize,
        lane: usize,
        message: Option<&T>,
    ) {
        if const { L::SHARED != 0 } && from.shared != 0 {
            let owner = L::address(self.node(wire.node).0);
            if !wire.reached.insert(Arrival::new(owner, from, L::SHARED, PORT, lane)) {
                return;
            }
        }
        let child = At::<Self, L>::new(self, index);
        KindOf::<L::Child>::deliver::<_, S, PORT, T>(child, wire, lane, message);
    }

    /// Takes a message to the input `PORT` of the shared instance `NAME`, which an ancestor owns.
    /// Build refuses an occurrence without an owner, so no message comes to the root.
    #[hot]
    fn to_owner<const NAME: u64, S: Sink, const PORT: u64, T: 'static>(
        self,
        _wire: &mut Wire<'_, Self::Root, S>,
        _from: Origin,
        _lane: usize,
        _message: Option<&T>,
    ) {
    }

    /// Takes a message on the model's output port `PORT` to wherever it goes.
    #[hot]
    fn emit<S: Sink, const PORT: u64, T: 'static>(
        self,
        _wire: &mut Wire<'_, Self::Root, S>,
        _lane: usize,
        _message: Option<&T>,
    ) {
    }
}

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

    /// That of a member starts with its first leaf.
    fn trail(self) -> Trail {
        if B::SINGLE { Trail::new() } else { Trail::from([(usize::MAX, self.0.index())]) }
    }

    #[hot]
    fn emit<S: Sink, const PORT: u64, T: 'static>(
        self,
        wire: &mut Wire<'_, M, S>,
        lane: usize,
        message: Option<&T>,
    ) {
        if const { S::WATCHES || M::Output::__DOMAINS } {
            wire.cross::<M::Output, PORT, T>(self, false, lane, message);
        }
        if const { S::PROBES } {
            wire.sink.reach(wire.output, None, PORT, lane);
        } else if let Some(message) = message {
            if const { S::EXITS } {
                wire.sink.leave::<PORT, T>(lane, message);
            } else {
                ports::put::<PORT, T>(wire.output, lane, message);
            }
        }
    }
}

/// The place of a model `M` in the root `R`.
///
/// rustc remembers that a type has a trait, but proves an equality of associated types afresh each
/// time. This trait and the parameter `R` of [`At`] spare it a walk to the root for every function.
pub trait PlaceOf<M, R>: Place<Model = M, Root = R> {}

impl<P: Place> PlaceOf<P::Model, P::Root> for P {}

/// The place of an element of the field `L`, in the model at `P`.
pub struct At<P, L: Link, R = <P as Place>::Root> {
    parent: P,
    slot: <L::Part as Part>::Slot,
    root: PhantomData<fn() -> R>,
}

impl<P, L: Link, R> At<P, L, R> {
    #[hot]
    pub(crate) fn new(parent: P, index: usize) -> Self {
        Self { parent, slot: Slot::new(index), root: PhantomData }
    }
}

impl<P: Copy, L: Link, R> Clone for At<P, L, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Copy, L: Link, R> Copy for At<P, L, R> {}

impl<P: PlaceOf<L::Parent, R>, L: Link, R: Model> Place for At<P, L, R> {
    type Root = R;
    type Model = L::Child;

    #[inline]
    fn model<'a>(&'a self, root: &'a R) -> &'a L::Child {
        &L::part(self.parent.model(root)).elements()[self.slot.index()]
    }

    // Forced inlining would copy the way from the root before it is folded into one offset.
    #[inline]
    fn node<'a>(&'a self, root: &'a mut NodeOf<R>) -> (&'a mut NodeOf<L::Child>, usize) {
        let (parent, base) = self.parent.node(root);
        let base = base + L::start(parent);
        let (nodes, index) = (L::nodes(parent), self.slot.index());
        let base = base + part::start::<L::Part>(nodes, index);
        (&mut L::Part::nodes_mut(nodes)[index], base)
    }

    #[inline(never)]
    fn trail(self) -> Trail {
        let mut trail = self.parent.trail();
        trail.push((L::INDEX, self.slot.index()));
        trail
    }

    #[hot]
    fn to_owner<const NAME: u64, S: Sink, const PORT: u64, T: 'static>(
        self,
        wire: &mut Wire<'_, R, S>,
        from: Origin,
        lane: usize,
        message: Option<&T>,
    ) {
        shared::find::<NAME, P, S, PORT, T>(self.parent, wire, from, lane, message);
    }

    #[hot]
    fn emit<S: Sink, const PORT: u64, T: 'static>(
        self,
        wire: &mut Wire<'_, R, S>,
        lane: usize,
        message: Option<&T>,
    ) {
        if const { S::WATCHES || <L::Child as Interface>::Output::__DOMAINS } {
            wire.cross::<<L::Child as Interface>::Output, PORT, T>(self, false, lane, message);
        }
        L::Tenure::emit::<L, P, S, PORT, T>(self.parent, wire, self.slot.index(), lane, message);
    }
}

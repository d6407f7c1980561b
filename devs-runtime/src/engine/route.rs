//! Takes a message up, across and down the hierarchy. Where a model stands is a type, so the compiler
//! resolves and inlines the whole path.

use core::marker::PhantomData;
use core::ops::Deref;

use devs_macros::hot;

use super::coupled::{ChildField, Coupled, FieldVisitor, Router, Spans, Taken, element_start};
use super::leaf::pass_any;
use super::mode::Mode;
use super::model::{Kind, KindOf, Model, NodeOf, Place, Routing};
use super::note::Site;
use crate::description::part::{Part, Slot};
use crate::description::sharing::{Current, SharedMessage};
use crate::description::{Problem, Trail};
use crate::{Interface, Message, Ports};

/// The place of a model `M` in the root `R`.
///
/// rustc remembers that a type has a trait, but proves an equality of associated types afresh each
/// time. This trait and the parameter `R` of [`At`] spare it a walk to the root for every function.
pub trait PlaceOf<M, R>: Place<Model = M, Root = R> {}

impl<P: Place> PlaceOf<P::Model, P::Root> for P {}

/// The place of an element of the field `L`, in the model at `P`. With `GATHERS`, the messages on its
/// gatherable couplings are kept for their receivers.
pub struct At<P, L: ChildField, R = <P as Place>::Root, const GATHERS: bool = false> {
    parent: P,
    slot: <L::Part as Part>::Slot,
    root: PhantomData<fn() -> R>,
}

impl<P, L: ChildField, R, const GATHERS: bool> At<P, L, R, GATHERS> {
    #[hot]
    pub(super) fn new(parent: P, index: usize) -> Self {
        Self { parent, slot: Slot::new(index), root: PhantomData }
    }
}

impl<P: Copy, L: ChildField, R, const GATHERS: bool> Clone for At<P, L, R, GATHERS> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Copy, L: ChildField, R, const GATHERS: bool> Copy for At<P, L, R, GATHERS> {}

impl<P: PlaceOf<L::Parent, R>, L: ChildField, R: Model, const GATHERS: bool> Place
    for At<P, L, R, GATHERS>
{
    type Root = R;
    type Model = L::Child;

    #[inline]
    fn model<'a>(&'a self, root: &'a R) -> &'a L::Child {
        L::part(self.parent.model(root)).at(self.slot.index())
    }

    // Forced inlining would copy the way from the root before it is folded into one offset.
    #[inline]
    fn node<'a>(&'a self, root: &'a mut NodeOf<R>) -> (&'a mut NodeOf<L::Child>, usize) {
        let (parent, base) = self.parent.node(root);
        let base = base + L::start(parent);
        let (nodes, index) = (L::nodes(parent), self.slot.index());
        let base = base + element_start::<L::Part>(nodes, index);
        (L::Part::node_at(nodes, index), base)
    }

    #[inline(never)]
    fn trail(self) -> Trail {
        let mut trail = self.parent.trail();
        trail.push((L::INDEX, self.slot.index()));
        trail
    }

    #[hot]
    fn emit<X: Mode, const PORT: u64, T: Message>(
        self,
        routing: &mut Routing<'_, R, X>,
        lane: usize,
        message: &T,
    ) {
        if const { X::WATCHES || <L::Child as Interface>::Output::__DOMAINS } {
            routing.cross::<<L::Child as Interface>::Output, PORT, T>(self, false, lane, message);
        }
        let (mut router, index) = (MessageRouter(self.parent, routing), self.slot.index());
        if const { GATHERS } {
            L::route::<_, PORT, T>(
                &mut Keeping::<_, L>(router, PhantomData),
                index,
                lane,
                Some(message),
            );
        } else {
            L::route::<_, PORT, T>(&mut router, index, lane, Some(message));
        }
    }

    #[hot]
    fn to_owner<X: Mode>(self, routing: &mut Routing<'_, R, X>, message: SharedMessage<'_>) {
        let mut find = FindOwner(self.parent, routing, Some(message));
        L::Parent::fields(&mut find);
        if find.2.is_some() {
            self.parent.to_owner(routing, message);
        }
    }
}

/// Delivers a message if the model at `P` owns its instance, and takes it.
struct FindOwner<'a, 'w, 'm, P: Place, X: Mode>(
    P,
    &'a mut Routing<'w, P::Root, X>,
    Option<SharedMessage<'m>>,
);

impl<M: Coupled, P: Place<Model = M>, X: Mode> FieldVisitor<M> for FindOwner<'_, '_, '_, P, X> {
    #[hot]
    fn field<L: ChildField<Parent = M>>(&mut self) {
        if const { L::FIELD.shared != 0 }
            && let Some(message) = self.2.take_if(|message| message.name == L::FIELD.shared)
            && is_first_arrival::<L, P, X>(self.0, self.1, message)
        {
            let SharedMessage { port, lane, value, .. } = message;
            pass_any::<_, X, true>(At::<P, L>::new(self.0, 0), self.1, (port, lane), value);
        }
    }
}

/// False if a message has come to the shared field `L` straight from another instance, in the same way before.
#[hot]
fn is_first_arrival<L: ChildField, P: Place<Model = L::Parent>, X: Mode>(
    owner: P,
    routing: &mut Routing<'_, P::Root, X>,
    message: SharedMessage<'_>,
) -> bool {
    // Nested owners may have one first leaf, but no two have this address.
    let owner = L::Parent::starts(owner.node(routing.node).0).as_ptr().addr();
    routing.reached.admit(message.arrival([owner, L::INDEX]))
}

/// Takes a message of a shared instance to its occurrences within the children of the model at `place`.
#[hot]
pub(super) fn relay_below<P: Place<Model: Coupled>, X: Mode>(
    place: P,
    routing: &mut Routing<'_, P::Root, X>,
    message: SharedMessage<'_>,
) {
    struct Relay<'a, 'w, 'm, P: Place, X: Mode>(
        P,
        &'a mut Routing<'w, P::Root, X>,
        SharedMessage<'m>,
    );
    impl<M: Coupled, P: Place<Model = M>, X: Mode> FieldVisitor<M> for Relay<'_, '_, '_, P, X> {
        #[hot]
        fn field<L: ChildField<Parent = M>>(&mut self) {
            if const { L::FIELD.child.may_use } {
                for index in 0..L::part(self.0.model(self.1.model)).elements().len() {
                    KindOf::<L::Child>::relay(At::<P, L>::new(self.0, index), self.1, self.2);
                }
            }
        }
    }
    P::Model::fields(&mut Relay(place, routing, message));
}

/// The model at a place.
pub struct ModelAt<'w, P: Place>(P, &'w P::Root);

impl<P: Place> Deref for ModelAt<'_, P> {
    type Target = P::Model;

    #[hot]
    fn deref(&self) -> &P::Model {
        self.0.model(self.1)
    }
}

/// The router that takes messages along the couplings of the model at `P`.
pub(super) struct MessageRouter<'a, 'w, P: Place, X: Mode>(
    pub(super) P,
    pub(super) &'a mut Routing<'w, P::Root, X>,
);

#[hot]
fn shared<'m, T: Message>(
    (origin, from_lane): Taken,
    (name, port): (u64, u64),
    lane: usize,
    value: &'m T,
) -> SharedMessage<'m> {
    let from = origin.shared.map(|translation| (from_lane, translation));
    SharedMessage { name, port, lane, value, from }
}

impl<'w, M: Coupled, P: Place<Model = M>, X: Mode> Router<M> for MessageRouter<'_, 'w, P, X> {
    type Model = ModelAt<'w, P>;

    #[hot]
    fn model(&self) -> ModelAt<'w, P> {
        ModelAt(self.0, self.1.model)
    }

    #[hot]
    fn to_child<L: ChildField<Parent = M>, const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        index: usize,
        lane: usize,
        message: Option<&T>,
    ) {
        let Some(message) = message else { return };
        if const { L::FIELD.shared != 0 }
            && !is_first_arrival::<L, P, X>(self.0, self.1, shared(from, (0, PORT), lane, message))
        {
            return;
        }
        let child = At::<P, L>::new(self.0, index);
        KindOf::<L::Child>::deliver::<_, X, PORT, T>(child, self.1, lane, message);
    }

    #[hot]
    fn to_output<const PORT: u64, T: Message>(
        &mut self,
        _: Taken,
        lane: usize,
        message: Option<&T>,
    ) {
        if let Some(message) = message {
            self.0.emit::<X, PORT, T>(self.1, lane, message);
        }
    }

    #[hot]
    fn to_occurrence<const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        name: u64,
        lane: usize,
        message: Option<&T>,
    ) {
        self.1.round.arrive();
        if let Some(message) = message {
            self.0.to_owner(self.1, shared(from, (name, PORT), lane, message));
        }
    }

    #[hot]
    fn refuse(&mut self, text: &'static str, problem: Problem) {
        self.1.round.status.fail(Site::Trail(self.0.trail()), problem.fault(text));
    }

    #[hot]
    fn filtered(&mut self) {
        self.1.round.arrive();
    }

    #[hot]
    fn begin_shared(&mut self) -> Current {
        self.1.reached.begin(false)
    }

    #[hot]
    fn end_shared<T: 'static>(
        &mut self,
        outer: Current,
        (name, port): (u64, u64),
        lane: usize,
        message: Option<&T>,
    ) {
        if let Some(value) = message {
            relay_below(self.0, self.1, SharedMessage { name, port, lane, value, from: None });
        }
        self.1.reached.end(outer);
    }
}

/// As [`MessageRouter`], but it keeps the messages on the gatherable couplings of the field `L`.
struct Keeping<S, L>(S, PhantomData<L>);

impl<'w, F: ChildField, P: Place<Model = F::Parent>, X: Mode> Router<F::Parent>
    for Keeping<MessageRouter<'_, 'w, P, X>, F>
{
    const GATHERS: bool = true;
    type Model = ModelAt<'w, P>;

    #[hot]
    fn model(&self) -> ModelAt<'w, P> {
        self.0.model()
    }

    #[hot]
    fn to_child<L: ChildField<Parent = F::Parent>, const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        index: usize,
        lane: usize,
        message: Option<&T>,
    ) {
        self.0.to_child::<L, PORT, T>(from, index, lane, message);
    }

    #[hot]
    fn to_output<const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        lane: usize,
        message: Option<&T>,
    ) {
        self.0.to_output::<PORT, T>(from, lane, message);
    }

    #[hot]
    fn to_occurrence<const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        name: u64,
        lane: usize,
        message: Option<&T>,
    ) {
        self.0.to_occurrence::<PORT, T>(from, name, lane, message);
    }

    #[hot]
    fn refuse(&mut self, text: &'static str, problem: Problem) {
        self.0.refuse(text, problem);
    }

    #[hot]
    fn filtered(&mut self) {
        self.0.filtered();
    }

    #[hot]
    fn keeps(&mut self, coupling: usize) -> bool {
        F::gather(self.0.0.node(self.0.1.node).0).1.keeps(coupling)
    }

    #[hot]
    fn keep<const PORT: u64, T: Message>(
        &mut self,
        coupling: usize,
        sender: usize,
        lane: usize,
        message: Option<&T>,
    ) {
        self.0.1.round.arrive();
        if let Some(message) = message {
            let gather = F::gather(self.0.0.node(self.0.1.node).0).1;
            gather.strips[0][coupling].keep::<PORT, T>(sender, lane, message);
        }
    }
}

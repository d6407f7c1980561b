//! A coupled model as the range of its children's leaves. It has no coordinator.

use devs_macros::hot;

use super::coupled::{ChildField, Coupled, FieldVisitor, Spans, element_of, element_start};
use super::dense;
use super::mode::Mode;
use super::model::{Kind, KindOf, Model, Place, Routing, describe, swept_leaves};
use super::route::{At, MessageRouter, relay_below};
use super::start::{InnerTimes, Preparation, Starter};
use super::transitions::Transitions;
use crate::description::part::Slot;
use crate::description::sharing::{self, SharedMessage};
use crate::description::{Description, Outline, Part, Shape};
use crate::model::domain::Verdict;
use crate::{Message, Ports, Time};

const fn outline<M: Coupled>() -> &'static Outline {
    M::OUTLINE
}

/// Whether a model is prefetched as a whole, by its first cache line.
const fn is_near(outline: &Outline) -> bool {
    matches!(outline.leaves, Some(..=256))
}

/// The visit of the fields of an `M`, or one that does nothing. Callers choose in a constant, because
/// the compiler also looks at all that the dead branch of an `if const` mentions.
const fn fields_if<M: Coupled, V: FieldVisitor<M>>(is_needed: bool) -> fn(&mut V) {
    if is_needed { M::fields::<V> } else { |_| {} }
}

/// The `Kind` of a `coupled!` model.
pub struct CoupledKind;

impl<M: Coupled> Kind<M> for CoupledKind {
    const OUTLINE: &'static Outline = (M::__DESCENDANTS, outline::<M>()).1;

    #[inline]
    fn describe(model: &M) -> Description<'_> {
        Description::Coupled(model)
    }

    #[inline]
    fn node(model: &M) -> M::Node {
        M::node(model)
    }

    #[inline]
    fn leaves(node: &M::Node) -> usize {
        M::starts(node)[M::FIELDS.len()]
    }

    fn prepare(
        model: &M,
        (node, scratch): (&mut M::Node, &mut M::Scratch),
        (shape, base): (&Shape, usize),
        preparation: &mut Preparation,
    ) -> Verdict {
        let mut prepare =
            Prepare { model, node, scratch, shape, base, preparation, result: Ok(()) };
        let visit = const { fields_if::<M, _>(M::OUTLINE.has_compounds || M::OUTLINE.gathers) };
        visit(&mut prepare);
        prepare.result
    }

    #[inline(never)]
    fn start<T: Time>(
        model: &mut M,
        node: &mut M::Node,
        scratch: &mut M::Scratch,
        starter: &mut Starter<'_, T>,
    ) {
        starter.enter();
        M::fields(&mut StartFields { model, node, scratch, starter });
    }

    fn inner_times<T: Time>(model: &M, node: &M::Node, base: usize, times: &mut InnerTimes<T>) {
        let visit = const { fields_if::<M, _>(M::OUTLINE.has_compounds) };
        visit(&mut Times { model, node, base, times });
    }

    #[hot]
    fn send<P: Place<Model = M>, X: Mode>(
        place: P,
        scratch: &mut M::Scratch,
        base: usize,
        routing: &mut Routing<'_, P::Root, X>,
    ) {
        M::fields(&mut SendFields { place, scratch, base, routing });
    }

    #[hot]
    fn deliver<P: Place<Model = M>, X: Mode, const PORT: u64, T: Message>(
        place: P,
        routing: &mut Routing<'_, P::Root, X>,
        lane: usize,
        message: &T,
    ) {
        if const { X::WATCHES || M::Input::__DOMAINS } {
            routing.cross::<M::Input, PORT, T>(place, true, lane, message);
        }
        M::route::<_, PORT, T>(&mut MessageRouter(place, routing), lane, Some(message));
    }

    #[hot]
    fn relay<P: Place<Model = M>, X: Mode>(
        place: P,
        routing: &mut Routing<'_, P::Root, X>,
        message: SharedMessage<'_>,
    ) {
        M::relay(&mut MessageRouter(place, routing), message);
        if M::OUTLINE.shared_field(message.name).is_none() {
            relay_below(place, routing, message);
        }
    }

    #[hot]
    fn transit<T: Time, X: Mode>(
        model: &mut M,
        node: &mut M::Node,
        base: usize,
        round: &mut Transitions<'_, T>,
    ) {
        M::fields(&mut Transit::<M, T, X> {
            model,
            node,
            base,
            round,
            mode: core::marker::PhantomData,
        });
    }

    #[inline]
    fn prefetch(model: &M, node: &M::Node, leaf: usize) {
        if const { is_near(M::OUTLINE) } {
            crate::base::cache::prefetch(model);
            crate::base::cache::prefetch(node);
        } else {
            let visit = const { fields_if::<M, _>(!is_near(M::OUTLINE)) };
            visit(&mut Prefetch { model, node, leaf });
        }
    }
}

/// A visit as a call. The compiler puts a provided method in the codegen unit of `Self`.
trait Called: Model {
    #[inline(never)]
    fn send<P: Place<Model = Self>, X: Mode>(
        place: P,
        scratch: &mut Self::Scratch,
        base: usize,
        routing: &mut Routing<'_, P::Root, X>,
    ) {
        Self::Kind::send(place, scratch, base, routing);
    }

    #[inline(never)]
    fn transit<T: Time, X: Mode>(
        model: &mut Self,
        node: &mut Self::Node,
        base: usize,
        round: &mut Transitions<'_, T>,
    ) {
        Self::Kind::transit::<T, X>(model, node, base, round);
    }
}

impl<M: Model> Called for M {}

/// Visits an element of the field `$field` with the function `$visit` of [`Kind`].
macro_rules! enter {
    ($field:ident, $visit:ident$(::<$($parameter:ty),*>)?($($argument:expr),*)) => {
        if $field::CALLED {
            <$field::Child as Called>::$visit$(::<$($parameter),*>)?($($argument),*)
        } else {
            KindOf::<$field::Child>::$visit$(::<$($parameter),*>)?($($argument),*)
        }
    };
}

struct SendFields<'a, 'w, P: Place, X: Mode> {
    place: P,
    scratch: &'a mut <P::Model as Model>::Scratch,
    base: usize,
    routing: &'a mut Routing<'w, P::Root, X>,
}

impl<M: Coupled, P: Place<Model = M>, X: Mode> FieldVisitor<M> for SendFields<'_, '_, P, X> {
    #[hot]
    fn enters<Last: ChildField<Parent = M>>(&mut self) -> bool {
        let end =
            if Last::HAS_END { Last::END } else { Last::end(self.place.node(self.routing.node).0) };
        self.routing.reaches(self.base + end)
    }

    #[hot]
    fn field<L: ChildField<Parent = M>>(&mut self) {
        let Self { place, scratch, base, routing } = self;
        let (start, end) = if L::HAS_END {
            (L::START, L::END)
        } else {
            let node = place.node(routing.node).0;
            (L::start(node), L::end(node))
        };
        if routing.reaches(*base + end) {
            enter!(
                L,
                send(At::<P, L>::new(*place, 0), L::scratch(scratch), *base + start, routing)
            );
        }
    }

    #[hot]
    fn collection<L: ChildField<Parent = M>>(&mut self) {
        let (place, scratch, routing) = (self.place, L::scratch(self.scratch), &mut *self.routing);
        let node = place.node(routing.node).0;
        let (start, end) = (self.base + L::start(node), self.base + L::end(node));
        if const { X::SCANS } {
            for index in 0..L::Part::LEN.unwrap_or(0) {
                let base =
                    start + element_start::<L::Part>(L::nodes(place.node(routing.node).0), index);
                enter!(L, send(At::<P, L>::new(place, index), scratch, base, routing));
            }
            return;
        }
        if const { L::FIELD.gathers } && routing.walk.is_long && routing.reaches(end) {
            let walk = dense::send::<L, P, X>(place, scratch, start..end, routing.reborrow());
            routing.walk.catch_up(&walk);
        }
        #[cfg(feature = "rayon")]
        if const { X::THREADS && KindOf::<L::Child>::ATOMIC }
            && routing.walk.is_long
            && routing.reaches(end)
        {
            let walk =
                super::threaded::send::<L, P, X>(place, scratch, start..end, routing.reborrow());
            routing.walk.catch_up(&walk);
        }
        while routing.reaches(end) {
            let nodes = L::nodes(place.node(routing.node).0);
            let index = element_of::<L::Part>(nodes, routing.walk.at - start);
            let base = start + element_start::<L::Part>(nodes, index);
            enter!(L, send(At::<P, L>::new(place, index), scratch, base, routing));
        }
    }
}

struct Transit<'a, 'r, M: Model, T, X> {
    model: &'a mut M,
    node: &'a mut M::Node,
    base: usize,
    round: &'a mut Transitions<'r, T>,
    mode: core::marker::PhantomData<X>,
}

impl<M: Coupled, T: Time, X: Mode> FieldVisitor<M> for Transit<'_, '_, M, T, X> {
    #[hot]
    fn enters<Last: ChildField<Parent = M>>(&mut self) -> bool {
        self.round.reaches::<X>(self.base + Last::end(self.node))
    }

    #[hot]
    fn field<L: ChildField<Parent = M>>(&mut self) {
        if self.round.reaches::<X>(self.base + L::end(self.node)) {
            let (base, model) =
                (self.base + L::start(self.node), L::Part::at_mut(L::part_mut(self.model), 0));
            let node = L::Part::node_at(L::nodes(self.node), 0);
            enter!(L, transit::<T, X>(model, node, base, self.round));
        }
    }

    #[hot]
    fn collection<L: ChildField<Parent = M>>(&mut self) {
        let (start, end) = (self.base + L::start(self.node), self.base + L::end(self.node));
        let (models, round) = (L::part_mut(self.model).elements_mut(), &mut *self.round);
        if const { X::SCANS } {
            let nodes = L::nodes(self.node);
            for (index, model) in models.iter_mut().enumerate() {
                let base = start + element_start::<L::Part>(nodes, index);
                enter!(
                    L,
                    transit::<T, X>(model, &mut L::Part::nodes_mut(nodes)[index], base, round)
                );
            }
            return;
        }
        if !round.reaches::<X>(end) {
            return;
        }
        if const { swept_leaves::<L::Child>().is_some() || X::THREADS }
            && (round.walk.is_long || X::THREADS)
        {
            let walk = dense::transit::<L, T, X>(models, self.node, start..end, round.reborrow());
            round.walk.catch_up(&walk);
        }
        let nodes = L::nodes(self.node);
        while round.reaches::<X>(end) {
            let index = element_of::<L::Part>(nodes, round.walk.at - start);
            let base = start + element_start::<L::Part>(nodes, index);
            let node = &mut L::Part::nodes_mut(nodes)[index];
            enter!(L, transit::<T, X>(&mut models[index], node, base, round));
        }
    }
}

struct Prepare<'a, M: Model> {
    model: &'a M,
    node: &'a mut M::Node,
    scratch: &'a mut M::Scratch,
    shape: &'a Shape,
    base: usize,
    preparation: &'a mut Preparation,
    result: Verdict,
}

impl<M: Coupled> FieldVisitor<M> for Prepare<'_, M> {
    fn field<L: ChildField<Parent = M>>(&mut self) {
        let Self { model, node, scratch, shape, base, preparation, result } = self;
        if const { L::FIELD.child.has_compounds || L::FIELD.child.gathers } && result.is_ok() {
            let (field, inherited) = (&shape.fields[L::INDEX], preparation.visible.len());
            sharing::enter(&mut preparation.visible, M::OUTLINE, L::INDEX);
            let mut elements = L::part(model)
                .elements()
                .iter()
                .zip(L::Part::nodes_mut(L::nodes(node)))
                .enumerate();
            *result = elements.try_for_each(|(index, (model, node))| {
                let (shape, start) = field.element(index);
                KindOf::<L::Child>::prepare(
                    model,
                    (node, L::scratch(scratch)),
                    (shape, *base + start),
                    preparation,
                )
                .map_err(|fault| fault.under(&field.step(index)))
            });
            preparation.visible.truncate(inherited);
        }
    }

    fn collection<L: ChildField<Parent = M>>(&mut self) {
        self.field::<L>();
        if const { L::FIELD.gathers } {
            let (parent, field) = ((describe(self.model), self.shape), (L::INDEX, &L::GATHERABLE));
            L::gather(self.node).1.prepare(parent, field, self.preparation);
        }
    }
}

struct StartFields<'a, 's, M: Model, T> {
    model: &'a mut M,
    node: &'a mut M::Node,
    scratch: &'a mut M::Scratch,
    starter: &'a mut Starter<'s, T>,
}

impl<M: Coupled, T: Time> FieldVisitor<M> for StartFields<'_, '_, M, T> {
    #[hot]
    fn field<L: ChildField<Parent = M>>(&mut self) {
        let (model, node) = (L::part_mut(self.model), L::nodes(self.node));
        let (model, node) = (L::Part::at_mut(model, 0), L::Part::node_at(node, 0));
        KindOf::<L::Child>::start(model, node, L::scratch(self.scratch), self.starter);
    }

    #[inline]
    fn collection<L: ChildField<Parent = M>>(&mut self) {
        let (models, nodes) =
            (L::part_mut(self.model).elements_mut(), L::Part::nodes_mut(L::nodes(self.node)));
        let mut index = 0;
        while index < models.len() {
            KindOf::<L::Child>::start(
                &mut models[index],
                &mut nodes[index],
                L::scratch(self.scratch),
                self.starter,
            );
            index += 1;
        }
    }
}

struct Times<'a, M: Model, T> {
    model: &'a M,
    node: &'a M::Node,
    base: usize,
    times: &'a mut InnerTimes<T>,
}

impl<M: Coupled, T: Time> FieldVisitor<M> for Times<'_, M, T> {
    fn field<L: ChildField<Parent = M>>(&mut self) {
        if const { L::FIELD.child.has_compounds } {
            let (nodes, start) = (L::nodes_ref(self.node), self.base + L::start(self.node));
            for (index, model) in L::part(self.model).elements().iter().enumerate() {
                let base = start + element_start::<L::Part>(nodes, index);
                KindOf::<L::Child>::inner_times(
                    model,
                    &L::Part::nodes(nodes)[index],
                    base,
                    self.times,
                );
            }
        }
    }
}

struct Prefetch<'a, M: Model> {
    model: &'a M,
    node: &'a M::Node,
    leaf: usize,
}

impl<M: Coupled> FieldVisitor<M> for Prefetch<'_, M> {
    #[hot]
    fn field<L: ChildField<Parent = M>>(&mut self) {
        if const { !is_near(KindOf::<L::Child>::OUTLINE) } {
            self.collection::<L>();
        }
    }

    #[hot]
    fn collection<L: ChildField<Parent = M>>(&mut self) {
        if (L::start(self.node)..L::end(self.node)).contains(&self.leaf) {
            let (nodes, leaf) = (L::nodes_ref(self.node), self.leaf - L::start(self.node));
            let index = if const { <L::Part as Part>::Slot::SINGLE } {
                0
            } else {
                element_of::<L::Part>(nodes, leaf)
            };
            let (model, node) =
                (&L::part(self.model).elements()[index], &L::Part::nodes(nodes)[index]);
            KindOf::<L::Child>::prefetch(
                model,
                node,
                leaf - element_start::<L::Part>(nodes, index),
            );
        }
    }
}

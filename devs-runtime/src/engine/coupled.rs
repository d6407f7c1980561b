//! What `coupled!` generates, as traits.

use core::ops::Deref;

use devs_macros::hot;

use super::gather::{Gather, Gatherable};
use super::model::{Kind, KindOf, Model, NodeOf};
use crate::description::part::{Part, Slot};
use crate::description::sharing::{Current, SharedMessage};
use crate::description::{Description, FieldOutline, ModelKind, Origin, Outline, Problem, Use};
use crate::model::path::Extent;
use crate::model::ports::{self, Port, Reader};
use crate::{Interface, Message};

/// A coupled model as a whole.
pub trait Coupled: Model {
    const USES: &'static [Use] = &[];
    /// Whether a coupling from one of its inputs has a translation.
    const TRANSLATES_INPUT: bool;
    const FIELDS: &'static [FieldOutline];
    const OUTLINE: &'static Outline = &Outline::leaf::<Self>(ModelKind::Coupled).with_fields(
        Self::USES,
        Self::FIELDS,
        !Self::TRANSLATES_INPUT,
    );

    fn node(model: &Self) -> Self::Node;

    /// The first leaf of each field, and then the total.
    fn starts(node: &Self::Node) -> &[usize];

    /// The extent of a field, and the description of its element at `index` if it has one.
    fn element(&self, field: usize, index: usize) -> (Extent, Description<'_>);

    /// Shows each field to the visitor, in order.
    fn fields<V: FieldVisitor<Self>>(visitor: &mut V);

    /// The couplings that start at the model's own input `PORT`. The message is `None` while they are traced.
    fn route<R: Router<Self>, const PORT: u64, T: Message>(
        router: &mut R,
        lane: usize,
        message: Option<&T>,
    );

    /// The couplings that start at the output `PORT` of an occurrence of the shared instance `name`.
    #[hot]
    fn route_shared<R: Router<Self>, const PORT: u64, T: Message>(
        _: &mut R,
        _name: u64,
        _lane: usize,
        _: Option<&T>,
    ) {
    }

    /// Calls [`from_occurrence`] for each of its occurrences.
    #[hot]
    fn relay<R: Router<Self>>(_: &mut R, _: SharedMessage<'_>) {}
}

/// Takes a message along the couplings of an `M` from its occurrence of `name`, if it is that
/// instance's. The instance is an `I`, which gives the message its type back.
#[hot]
pub fn from_occurrence<M: Coupled, I: Model, R: Router<M>>(
    router: &mut R,
    name: u64,
    message: SharedMessage<'_>,
) {
    struct Retype<'a, 'm, M, R>(&'a mut R, SharedMessage<'m>, core::marker::PhantomData<M>);
    impl<M: Coupled, R: Router<M>> Reader<'_> for Retype<'_, '_, M, R> {
        #[hot]
        fn port<const ID: u64, Q: Port>(&mut self, _: usize, _: &Q) {
            let SharedMessage { name, port, lane, value, .. } = self.1;
            if ID == port {
                M::route_shared::<R, ID, Q::Message>(self.0, name, lane, value.downcast_ref());
            }
        }
    }
    if message.name == name {
        ports::read_types::<I::Output>(&mut Retype::<M, R>(
            router,
            message,
            core::marker::PhantomData,
        ));
    }
}

/// A field of a coupled model that holds children.
pub trait ChildField: Sized {
    type Parent: Coupled;
    type Child: Model<Time: SameTime<<Self::Parent as Interface>::Time>>;
    type Part: Part<Element = Self::Child, Slot: Pick>;
    const INDEX: usize;

    fn part(parent: &Self::Parent) -> &Self::Part;
    fn part_mut(parent: &mut Self::Parent) -> &mut Self::Part;
    fn nodes_ref(node: &NodeOf<Self::Parent>) -> &NodesOf<Self>;
    fn nodes(node: &mut NodeOf<Self::Parent>) -> &mut NodesOf<Self>;
    fn scratch(scratch: &mut <Self::Parent as Model>::Scratch) -> &mut ScratchOf<Self>;

    /// The couplings that start at the output `PORT` of the element `index`.
    #[hot]
    fn route<R: Router<Self::Parent>, const PORT: u64, T: Message>(
        _: &mut R,
        _index: usize,
        _lane: usize,
        _message: Option<&T>,
    ) {
    }

    /// The couplings among its elements whose messages the receivers can gather.
    const GATHERABLE: Gatherable = Gatherable::NONE;

    /// The nodes of a field that has such couplings, and their tables.
    fn gather(_: &mut NodeOf<Self::Parent>) -> (&mut NodesOf<Self>, &mut GatherOf<Self>) {
        unreachable!("nothing is gathered in this field")
    }

    /// How a collection runs on threads, as far as its types allow that.
    #[cfg(feature = "rayon")]
    fn threads<T: crate::Time>() -> super::jobs::Shareable<Self::Parent, Self::Child, T> {
        Default::default()
    }
}

pub type ScratchOf<L> = <<L as ChildField>::Child as Model>::Scratch;
pub type NodesOf<L> = <<L as ChildField>::Part as Part>::Nodes<NodeOf<<L as ChildField>::Child>>;
pub type GatherOf<L> = Gather<<<L as ChildField>::Child as Interface>::Input>;

/// A field's part of its parent's outline.
pub const fn field<L: ChildField>(name: &'static str, is_shared: bool) -> FieldOutline {
    let child = KindOf::<L::Child>::OUTLINE;
    FieldOutline {
        name,
        shared: if is_shared { crate::base::hash::id(name) } else { 0 },
        child,
        len: L::Part::LEN,
        is_single: <L::Part as Part>::Slot::SINGLE,
        // Messages that pass through an occurrence would not keep their order, and several large
        // ones would not fit on the stack.
        gathers: !L::GATHERABLE.couplings.is_empty()
            && !child.may_use
            && size_of::<<L::Child as Interface>::Input>() <= crate::model::bag::LARGE,
    }
}

/// Where the leaves of a field lie among those of its parent.
pub trait Spans: ChildField {
    const FIELD: &'static FieldOutline = &Self::Parent::FIELDS[Self::INDEX];
    /// Whether the types fix its first leaf, and if so that leaf. As one `Option`, the constant would
    /// leave both branches of each use for the optimiser.
    const HAS_START: bool = Self::Parent::OUTLINE.start(Self::INDEX).is_some();
    const START: usize = or_zero(Self::Parent::OUTLINE.start(Self::INDEX));
    /// The same for the leaf after its last.
    const HAS_END: bool = Self::Parent::OUTLINE.start(Self::INDEX + 1).is_some();
    const END: usize = or_zero(Self::Parent::OUTLINE.start(Self::INDEX + 1));
    const CALLED: bool = Self::Parent::OUTLINE.calls(Self::INDEX);

    #[hot]
    fn start(node: &NodeOf<Self::Parent>) -> usize {
        if Self::HAS_START { Self::START } else { Self::Parent::starts(node)[Self::INDEX] }
    }

    #[hot]
    fn end(node: &NodeOf<Self::Parent>) -> usize {
        if Self::HAS_END { Self::END } else { Self::Parent::starts(node)[Self::INDEX + 1] }
    }
}

const fn or_zero(leaf: Option<usize>) -> usize {
    if let Some(leaf) = leaf { leaf } else { 0 }
}

impl<L: ChildField> Spans for L {}

/// The first leaf of an element, counted from that of its field.
#[hot]
pub(super) fn element_start<P: Part<Element: Model>>(
    nodes: &P::Nodes<NodeOf<P::Element>>,
    index: usize,
) -> usize {
    if const { P::Slot::SINGLE } {
        0
    } else if let Some(each) = const { KindOf::<P::Element>::LEAVES } {
        index * each
    } else {
        P::starts(nodes)[index]
    }
}

/// The element that holds a leaf, counted from the first leaf of its collection.
#[hot]
pub(super) fn element_of<P: Part<Element: Model>>(
    nodes: &P::Nodes<NodeOf<P::Element>>,
    leaf: usize,
) -> usize {
    match const { KindOf::<P::Element>::LEAVES } {
        Some(each) => leaf / each.max(1),
        None => P::starts(nodes).partition_point(|&start| start <= leaf) - 1,
    }
}

/// Makes the nodes of the field at `position`, and sets where the next one starts.
#[inline]
pub fn nodes<P: Part<Element: Model>>(
    part: &P,
    position: usize,
    starts: &mut [usize],
) -> P::Nodes<NodeOf<P::Element>> {
    if const { P::Slot::SINGLE && KindOf::<P::Element>::ATOMIC } {
        add_leaves(starts, position, 1);
        return part.make(KindOf::<P::Element>::node, None);
    }
    let varies = KindOf::<P::Element>::LEAVES.is_none();
    let leaves = if varies { Some(KindOf::<P::Element>::leaves as _) } else { None };
    let nodes = part.make(KindOf::<P::Element>::node, leaves);
    let leaves = if const { P::Slot::SINGLE } {
        KindOf::<P::Element>::leaves(&P::nodes(&nodes)[0])
    } else {
        element_start::<P>(&nodes, P::nodes(&nodes).len())
    };
    add_leaves(starts, position, leaves);
    nodes
}

#[inline]
fn add_leaves(starts: &mut [usize], position: usize, leaves: usize) {
    starts[position + 1] = starts[position] + leaves;
}

/// Holds between a child's time type and its parent's.
#[diagnostic::on_unimplemented(
    message = "this child's time is `{Self}`, but its parent's is `{Parent}`",
    label = "time types cannot be mixed",
    note = "give both the same type: `time = ..` in `#[atomic(..)]`, `time = ..;` after the struct in `coupled!`"
)]
pub trait SameTime<Parent> {}

#[diagnostic::do_not_recommend]
impl<T> SameTime<T> for T {}

/// Sees the fields of a coupled model.
pub trait FieldVisitor<M: Coupled> {
    /// A field with one child, and by default any other.
    fn field<L: ChildField<Parent = M>>(&mut self);

    #[hot]
    fn collection<L: ChildField<Parent = M>>(&mut self) {
        self.field::<L>();
    }

    /// Whether to enter a group of fields that ends with `Last`. Wide models are split in halves.
    #[hot]
    fn enters<Last: ChildField<Parent = M>>(&mut self) -> bool {
        true
    }
}

/// Tells a single child from a collection. This is done by type, because the compiler also looks at
/// all that the dead branch of an `if const` mentions.
pub trait Pick {
    fn visit<L: ChildField, V: FieldVisitor<L::Parent>>(visitor: &mut V);
}

impl Pick for () {
    #[hot]
    fn visit<L: ChildField, V: FieldVisitor<L::Parent>>(visitor: &mut V) {
        visitor.field::<L>();
    }
}

impl Pick for usize {
    #[hot]
    fn visit<L: ChildField, V: FieldVisitor<L::Parent>>(visitor: &mut V) {
        visitor.collection::<L>();
    }
}

/// Shows a field to a visitor.
#[hot]
pub fn visit<L: ChildField, V: FieldVisitor<L::Parent>>(visitor: &mut V) {
    <L::Part as Part>::Slot::visit::<L, V>(visitor);
}

/// A coupling that a message is taking: its declaration, and the lane that it starts on.
pub type Taken = (&'static Origin, usize);

/// Is told where the couplings of an `M` lead. One delivers messages, another only lists the couplings.
pub trait Router<M: Coupled> {
    /// Whether there is no message, and so no lane either.
    const TRACES: bool = false;
    /// Whether it wants the messages of gatherable couplings through `keep`, once for all their receivers.
    const GATHERS: bool = false;
    type Model: Deref<Target = M>;

    fn model(&self) -> Self::Model;

    /// Whether it wants the couplings from a port, among those that the route is compiled for.
    #[hot]
    fn wants(&self, _port: u64) -> bool {
        true
    }

    /// Ends a coupling at the input `PORT` of an element of the field `L`.
    fn to_child<L: ChildField<Parent = M>, const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        index: usize,
        lane: usize,
        message: Option<&T>,
    );

    /// Ends a coupling at the model's own output `PORT`.
    fn to_output<const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        lane: usize,
        message: Option<&T>,
    );

    /// Ends a coupling at the input `PORT` of an occurrence of the instance `name`.
    fn to_occurrence<const PORT: u64, T: Message>(
        &mut self,
        from: Taken,
        name: u64,
        lane: usize,
        message: Option<&T>,
    );

    /// The coupling that is written as `text` cannot be taken.
    fn refuse(&mut self, text: &'static str, problem: Problem);

    /// A `filter_map` has dropped the message.
    #[hot]
    fn filtered(&mut self) {}

    /// Called ahead of the owner's couplings from a shared field.
    #[hot]
    fn begin_shared(&mut self) -> Current {
        Current::default()
    }

    /// Called after them, to take the message to the field's occurrences.
    #[hot]
    fn end_shared<T: 'static>(
        &mut self,
        _: Current,
        _name_and_port: (u64, u64),
        _: usize,
        _: Option<&T>,
    ) {
    }

    /// Whether the sender has any receiver on the gatherable coupling with this number.
    #[hot]
    fn keeps(&mut self, _coupling: usize) -> bool {
        false
    }

    /// Keeps a message of the element `sender`, as that coupling brings it to the input `PORT`.
    #[hot]
    fn keep<const PORT: u64, T: Message>(
        &mut self,
        _coupling: usize,
        _sender: usize,
        _: usize,
        _: Option<&T>,
    ) {
    }
}

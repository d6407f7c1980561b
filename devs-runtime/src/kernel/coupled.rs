//! A coupled model as the range of its children's leaves. It has no coordinator.

use devs_macros::hot;

use super::check::{self, Check};
use super::descend::{Send, Update};
use super::lattice::{LatticeOf, Weave};
use super::part::{self, KindOf, NodeOf, Slot};
use super::shared::{self, Name, Tenure};
use super::{Inspector, Kind, Part, Place, Sender, Sink, Updater, Wire, survey};
use crate::shape::{Detail, Shape};
use crate::shape::{FieldOutline, Outline};
use crate::{Interface, Model, Ports};

/// What `coupled!` generates for the model as a whole.
pub trait Coupled: Model {
    const OUTLINE: &'static Outline;

    fn node(model: &Self) -> Self::Node;

    /// The first leaf of each child, and then the total.
    fn starts(node: &Self::Node) -> &[usize];

    /// Shows each child's [`Link`] to the visitor, in order.
    fn children<V: ChildVisitor<Self>>(visitor: &mut V);

    /// The couplings that start at the output `PORT` of an occurrence of the shared instance `Shared`.
    /// With `EVERY_PORT`, those of all occurrences.
    #[hot]
    fn route_shared<Shared: Name, P: Place<Model = Self>, S: Sink, const PORT: u64, T: 'static>(
        _place: P,
        _wire: &mut Wire<'_, P::Root, S>,
        _lane: usize,
        _message: Option<&T>,
    ) {
    }

    /// The couplings that start at the model's own input port `PORT`.
    fn route<P: Place<Model = Self>, S: Sink, const PORT: u64, T: 'static>(
        place: P,
        wire: &mut Wire<'_, P::Root, S>,
        lane: usize,
        message: Option<&T>,
    );
}

/// What `coupled!` generates for each child field.
pub trait Link: Sized {
    type Parent: Coupled;
    type Child: Model<Time: SameTime<<Self::Parent as Interface>::Time>>;
    type Part: Part<Element = Self::Child>;
    type Tenure: Tenure;
    const INDEX: usize;

    fn part(parent: &Self::Parent) -> &Self::Part;
    fn part_mut(parent: &mut Self::Parent) -> &mut Self::Part;
    fn nodes_ref(node: &NodeOf<Self::Parent>) -> &NodesOf<Self>;
    fn nodes(node: &mut NodeOf<Self::Parent>) -> &mut NodesOf<Self>;
    fn scratch(scratch: &mut <Self::Parent as Model>::Scratch) -> &mut ScratchOf<Self>;

    /// The couplings among its elements whose messages can be gathered.
    const WEAVE: Option<Weave> = None;

    /// The nodes and the lattice of a field that has a weave.
    #[hot]
    fn lattice(_: &mut NodeOf<Self::Parent>) -> Option<(&mut NodesOf<Self>, &mut LatticeOf<Self>)> {
        None
    }

    #[cfg(feature = "rayon")]
    fn lattice_threads<T: crate::Time>() -> Option<super::lattice::threaded::SpreadSweep<Self, T>> {
        None
    }

    /// How the field runs on threads, if it is a collection that can.
    #[cfg(feature = "rayon")]
    fn threads() -> Option<crate::kernel::round::threaded::Spread<Self::Child>> {
        None
    }

    /// The couplings that start at the output port `PORT` of the element `index`.
    fn route<P: Place<Model = Self::Parent>, S: Sink, const PORT: u64, T: 'static>(
        place: P,
        wire: &mut Wire<'_, P::Root, S>,
        index: usize,
        lane: usize,
        message: Option<&T>,
    );
}

pub const fn field<L: Link>(name: &'static str, shared: u64) -> FieldOutline {
    let is_single = <L::Part as Part>::Slot::SINGLE;
    FieldOutline::new(name, shared, KindOf::<L::Child>::OUTLINE, L::Part::LEN, is_single)
}

pub type ScratchOf<L> = <<L as Link>::Child as Model>::Scratch;
pub type NodesOf<L> = <<L as Link>::Part as Part>::Nodes<NodeOf<<L as Link>::Child>>;

/// A field's part of its parent's outline, and where its leaves lie among the parent's.
pub trait Spans: Link {
    const FIELD: &'static FieldOutline = &Self::Parent::OUTLINE.fields[Self::INDEX];
    const NAME: &'static str = Self::FIELD.name;
    const SHARED: u64 = Self::FIELD.shared;
    const START: Option<usize> = Self::Parent::OUTLINE.start(Self::INDEX);
    const END: Option<usize> = Self::Parent::OUTLINE.start(Self::INDEX + 1);
    const CALLED: bool = Self::Parent::OUTLINE.calls(Self::INDEX);

    #[hot]
    fn start(node: &NodeOf<Self::Parent>) -> usize {
        match Self::START {
            Some(start) => start,
            None => Self::Parent::starts(node)[Self::INDEX],
        }
    }

    #[hot]
    fn end(node: &NodeOf<Self::Parent>) -> usize {
        match Self::END {
            Some(end) => end,
            None => Self::Parent::starts(node)[Self::INDEX + 1],
        }
    }

    /// An address within the parent's node, which no other model has.
    #[hot]
    fn address(node: &NodeOf<Self::Parent>) -> usize {
        Self::Parent::starts(node).as_ptr().addr()
    }

    #[inline]
    fn make(parent: &Self::Parent, starts: &mut [usize]) -> NodesOf<Self> {
        part::make(Self::part(parent), &mut starts[Self::INDEX..])
    }
}

impl<L: Link> Spans for L {}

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
pub trait ChildVisitor<M: Coupled> {
    fn child<L: Link<Parent = M>>(&mut self);

    /// Whether to enter a group of fields that ends with `Last`. Wide models are split in halves.
    #[inline(always)]
    fn enters<Last: Link<Parent = M>>(&mut self) -> bool {
        true
    }
}

/// The `Kind` of a `coupled!` model.
pub struct CoupledKind;

impl<M: Coupled> Kind<M> for CoupledKind {
    const OUTLINE: &'static Outline = M::OUTLINE;

    #[inline]
    fn node(model: &M) -> M::Node {
        M::node(model)
    }

    fn leaves(node: &M::Node) -> usize {
        M::starts(node).last().copied().unwrap_or(0)
    }

    fn shape(model: &M, detail: Detail) -> Shape {
        survey::shape(model, detail)
    }

    fn fits(model: &M, shape: &Shape) -> bool {
        survey::fits(model, shape)
    }

    fn check(model: &M, node: &mut M::Node, check: &mut Check<'_, '_>) {
        check::coupled(model, node, check);
    }

    fn inspect<V: Inspector>(model: &M, node: &M::Node, base: usize, visitor: &mut V) {
        survey::inspect(model, node, base, visitor);
    }

    #[hot]
    fn relay<Shared: Link, P: Place<Model = M>, S: Sink, const PORT: u64, T: 'static>(
        place: P,
        wire: &mut Wire<'_, P::Root, S>,
        lane: usize,
        message: Option<&T>,
    ) {
        M::route_shared::<Shared, P, S, PORT, T>(place, wire, lane, message);
        shared::spread::<Shared, P, S, PORT, T>(place, wire, lane, message);
    }

    #[hot]
    fn deliver<P: Place<Model = M>, S: Sink, const PORT: u64, T: 'static>(
        place: P,
        wire: &mut Wire<'_, P::Root, S>,
        lane: usize,
        message: Option<&T>,
    ) {
        if const { S::WATCHES || M::Input::__DOMAINS } {
            wire.cross::<M::Input, PORT, T>(place, true, lane, message);
        }
        M::route::<P, S, PORT, T>(place, wire, lane, message);
    }

    #[hot]
    fn send<P: Place<Model = M>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut M::Scratch,
        base: usize,
        visitor: &mut V,
    ) {
        M::children(&mut Send { place, scratch, base, visitor });
    }

    #[hot]
    fn update<V: Updater>(model: &mut M, node: &mut M::Node, base: usize, visitor: &mut V) {
        M::children(&mut Update { model, node, base, visitor });
    }
}

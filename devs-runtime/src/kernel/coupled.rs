//! A coupled model as the range of its children's leaves. It has no coordinator.

use devs_macros::hot;

use super::nested::Nested;
use super::part::{self, KindOf, NodeOf, Slot};
use super::shared::{self, Name, Sharing};
use super::{At, Inspector, Kind, Part, Place, Sender, Sink, Updater, Wire, survey};
use crate::structure::{Detail, Shape};
use crate::{Interface, Model};

/// What `coupled!` generates for the model as a whole.
pub trait Coupled: Model {
    const LEAVES: Option<usize>;

    /// The sum of `bulk` over its fields.
    const BULK: usize;

    const SHARING: &'static Sharing;

    fn node(model: &Self) -> Self::Node;

    /// The first leaf of each child, and then the total.
    fn starts(node: &Self::Node) -> &[usize];

    /// Shows each child's [`Link`] to the visitor, in order.
    fn children<V: ChildVisitor<Self>>(visitor: &mut V);

    /// The couplings that start at the output `PORT` of an occurrence of the shared instance `Shared`.
    /// With `EVERY_PORT`, those of all occurrences.
    fn route_shared<Shared: Name, P: Place<Model = Self>, S: Sink, const PORT: u64, T: 'static>(
        place: P,
        wire: &mut Wire<'_, P::Root, S>,
        lane: usize,
        message: Option<&T>,
    );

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
    const NAME: &'static str;
    const INDEX: usize;
    /// The hash of its name if it is `#[shared]`, and otherwise 0.
    const SHARED: u64;
    /// The field's first leaf, if the types of the fields before it fix it.
    const START: Option<usize>;

    fn part(parent: &Self::Parent) -> &Self::Part;
    fn part_mut(parent: &mut Self::Parent) -> &mut Self::Part;
    fn nodes_ref(node: &NodeOf<Self::Parent>) -> &NodesOf<Self>;
    fn nodes(node: &mut NodeOf<Self::Parent>) -> &mut NodesOf<Self>;
    fn scratch(scratch: &mut <Self::Parent as Model>::Scratch) -> &mut ScratchOf<Self>;

    /// How the field runs on threads, if it is a collection that can.
    #[cfg(feature = "rayon")]
    fn threads() -> Option<crate::threads::collection::Spread<Self::Child>>;

    /// The couplings that start at the output port `PORT` of the element `index`.
    fn route<P: Place<Model = Self::Parent>, S: Sink, const PORT: u64, T: 'static>(
        place: P,
        wire: &mut Wire<'_, P::Root, S>,
        index: usize,
        lane: usize,
        message: Option<&T>,
    );
}

pub type ScratchOf<L> = <<L as Link>::Child as Model>::Scratch;
pub type NodesOf<L> = <<L as Link>::Part as Part>::Nodes<NodeOf<<L as Link>::Child>>;

/// Where a field's leaves lie among those of its parent.
pub trait Spans: Link {
    const LEAVES: Option<usize> = match (Self::Part::LEN, KindOf::<Self::Child>::LEAVES) {
        (Some(len), Some(each)) => Some(len * each),
        _ => None,
    };
    const END: Option<usize> = total(&[Self::START, Self::LEAVES]);

    #[hot]
    fn start(node: &NodeOf<Self::Parent>) -> usize {
        match const { Self::START } {
            Some(start) => start,
            None => Self::Parent::starts(node)[Self::INDEX],
        }
    }

    #[hot]
    fn end(node: &NodeOf<Self::Parent>) -> usize {
        match const { Self::END } {
            Some(end) => end,
            None => Self::Parent::starts(node)[Self::INDEX + 1],
        }
    }

    #[inline]
    fn make(parent: &Self::Parent, starts: &mut [usize]) -> NodesOf<Self> {
        let varies = KindOf::<Self::Child>::LEAVES.is_none();
        let nodes = Self::part(parent)
            .make(KindOf::<Self::Child>::node, varies.then_some(KindOf::<Self::Child>::leaves));
        starts[Self::INDEX + 1] = starts[Self::INDEX] + part::leaves::<Self::Part>(&nodes);
        nodes
    }
}

impl<L: Link> Spans for L {}

/// The sum, if every term is known.
pub const fn total(mut terms: &[Option<usize>]) -> Option<usize> {
    let mut sum = 0;
    while let [Some(term), rest @ ..] = terms {
        (sum, terms) = (sum + *term, rest);
    }
    if terms.is_empty() { Some(sum) } else { None }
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
    const LEAVES: Option<usize> = M::LEAVES;
    const BULK: usize = M::BULK;
    const SHARING: &'static Sharing = M::SHARING;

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
        wire.cross::<M::Input, PORT, T>(place, true, lane, message);
        M::route::<P, S, PORT, T>(place, wire, lane, message);
    }

    #[hot]
    fn send<P: Place<Model = M>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut M::Scratch,
        base: usize,
        visitor: &mut V,
    ) {
        visitor.coupled(place);
        M::children(&mut Send { place, scratch, base, visitor });
    }

    #[hot]
    fn update<V: Updater>(model: &mut M, node: &mut M::Node, base: usize, visitor: &mut V) {
        M::children(&mut Update { model, node, base, visitor });
    }
}

struct Send<'a, P: Place, V> {
    place: P,
    scratch: &'a mut <P::Model as Model>::Scratch,
    base: usize,
    visitor: &'a mut V,
}

impl<M: Coupled, P: Place<Model = M>, V: Sender<P::Root>> ChildVisitor<M> for Send<'_, P, V> {
    #[hot]
    fn enters<Last: Link<Parent = M>>(&mut self) -> bool {
        V::SCANS || {
            let end = Last::end(self.place.node(self.visitor.nodes()).0);
            self.visitor.reaches(self.base + end)
        }
    }

    #[hot]
    fn child<L: Link<Parent = M>>(&mut self) {
        let (place, scratch) = (self.place, L::scratch(self.scratch));
        let node = place.node(self.visitor.nodes()).0;
        let (start, end) = (self.base + L::start(node), self.base + L::end(node));
        if const { <L::Part as Part>::Slot::SINGLE } {
            if self.visitor.reaches(end) {
                <L::Child as Nested>::send(At::<P, L>::new(place, 0), scratch, start, self.visitor);
            }
        } else if const { V::SCANS } {
            for index in 0..L::Part::LEN.unwrap_or(L::Part::nodes(L::nodes(node)).len()) {
                let base = start
                    + part::start::<L::Part>(L::nodes(place.node(self.visitor.nodes()).0), index);
                <L::Child as Nested>::send(
                    At::<P, L>::new(place, index),
                    scratch,
                    base,
                    self.visitor,
                );
            }
        } else {
            self.visitor.collection::<P, L>(place, start..end);
            while self.visitor.reaches(end) {
                let leaf = self.visitor.next_leaf() - start;
                let nodes = L::nodes(place.node(self.visitor.nodes()).0);
                let index = part::owner::<L::Part>(nodes, leaf);
                let base = start + part::start::<L::Part>(nodes, index);
                <L::Child as Nested>::send(
                    At::<P, L>::new(place, index),
                    scratch,
                    base,
                    self.visitor,
                );
            }
        }
    }
}

struct Update<'a, M: Model, V> {
    model: &'a mut M,
    node: &'a mut M::Node,
    base: usize,
    visitor: &'a mut V,
}

impl<M: Coupled, V: Updater> ChildVisitor<M> for Update<'_, M, V> {
    #[hot]
    fn enters<Last: Link<Parent = M>>(&mut self) -> bool {
        self.visitor.reaches(self.base + Last::end(self.node))
    }

    #[hot]
    fn child<L: Link<Parent = M>>(&mut self) {
        let (start, end) = (self.base + L::start(self.node), self.base + L::end(self.node));
        let (models, nodes) = (L::part_mut(self.model).elements_mut(), L::nodes(self.node));
        if const { <L::Part as Part>::Slot::SINGLE } {
            if self.visitor.reaches(end) {
                <L::Child as Nested>::update(
                    &mut models[0],
                    &mut L::Part::nodes_mut(nodes)[0],
                    start,
                    self.visitor,
                );
            }
        } else if const { V::SCANS } {
            for (index, model) in models.iter_mut().enumerate() {
                let base = start + part::start::<L::Part>(nodes, index);
                <L::Child as Nested>::update(
                    model,
                    &mut L::Part::nodes_mut(nodes)[index],
                    base,
                    self.visitor,
                );
            }
        } else {
            self.visitor.collection::<L>(models, nodes, start..end);
            while self.visitor.reaches(end) {
                let index = part::owner::<L::Part>(nodes, self.visitor.next_leaf() - start);
                let base = start + part::start::<L::Part>(nodes, index);
                <L::Child as Nested>::update(
                    &mut models[index],
                    &mut L::Part::nodes_mut(nodes)[index],
                    base,
                    self.visitor,
                );
            }
        }
    }
}

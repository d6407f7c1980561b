//! Takes a visit from a coupled model down to its children.
//!
//! Cases are told apart by types where they can be, because the compiler also instantiates what
//! the dead branch of an `if const` mentions.

use devs_macros::hot;

use super::lattice;
use super::part::{self, KindOf, NodeOf};
use super::{
    At, ChildVisitor, Coupled, Kind, Link, Part, Place, ScratchOf, Sender, Spans, Updater,
};
use crate::Model;

/// The compiler puts a provided method in the codegen unit of `Self`.
trait Called: Model {
    #[inline(never)]
    fn send<P: Place<Model = Self>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut Self::Scratch,
        base: usize,
        visitor: &mut V,
    ) {
        Self::Kind::send(place, scratch, base, visitor);
    }

    #[inline(never)]
    fn update<V: Updater>(model: &mut Self, node: &mut Self::Node, base: usize, visitor: &mut V) {
        Self::Kind::update(model, node, base, visitor);
    }
}

impl<M: Model> Called for M {}

/// Visits an element of the field `$link` with the function `$visit` of [`Kind`].
macro_rules! enter {
    ($link:ident, $visit:ident($($argument:expr),*)) => {
        if $link::CALLED {
            <$link::Child as Called>::$visit($($argument),*)
        } else {
            KindOf::<$link::Child>::$visit($($argument),*)
        }
    };
}

/// Visits the elements of a field, whose leaves are `start..end`. `Self` is its [`Slot`].
pub trait Descend {
    /// Prepares a field whose couplings have been checked.
    #[hot]
    fn fit<L: Link>(_: &L::Parent, _: &mut NodeOf<L::Parent>) {}

    fn send<L: Link, P: Place<Model = L::Parent>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut ScratchOf<L>,
        start: usize,
        end: usize,
        visitor: &mut V,
    );

    fn update<L: Link, V: Updater>(
        models: &mut [L::Child],
        parent: &mut NodeOf<L::Parent>,
        start: usize,
        end: usize,
        visitor: &mut V,
    );
}

impl Descend for () {
    #[hot]
    fn send<L: Link, P: Place<Model = L::Parent>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut ScratchOf<L>,
        start: usize,
        end: usize,
        visitor: &mut V,
    ) {
        if visitor.reaches(end) {
            enter!(L, send(At::<P, L>::new(place, 0), scratch, start, visitor));
        }
    }

    #[hot]
    fn update<L: Link, V: Updater>(
        models: &mut [L::Child],
        parent: &mut NodeOf<L::Parent>,
        start: usize,
        end: usize,
        visitor: &mut V,
    ) {
        if visitor.reaches(end) {
            let node = &mut L::Part::nodes_mut(L::nodes(parent))[0];
            enter!(L, update(&mut models[0], node, start, visitor));
        }
    }
}

impl Descend for usize {
    #[hot]
    fn fit<L: Link>(model: &L::Parent, node: &mut NodeOf<L::Parent>) {
        if const { lattice::weave::<L>().is_some() } {
            lattice::fit::<L>(model, node);
        }
    }

    #[hot]
    fn send<L: Link, P: Place<Model = L::Parent>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut ScratchOf<L>,
        start: usize,
        end: usize,
        visitor: &mut V,
    ) {
        if const { V::SCANS } {
            let len = L::Part::nodes(L::nodes(place.node(visitor.nodes()).0)).len();
            for index in 0..L::Part::LEN.unwrap_or(len) {
                let nodes = L::nodes(place.node(visitor.nodes()).0);
                let base = start + part::start::<L::Part>(nodes, index);
                enter!(L, send(At::<P, L>::new(place, index), scratch, base, visitor));
            }
            return;
        }
        visitor.collection::<P, L>(place, scratch, start..end);
        while visitor.reaches(end) {
            let leaf = visitor.next_leaf() - start;
            let nodes = L::nodes(place.node(visitor.nodes()).0);
            let index = part::owner::<L::Part>(nodes, leaf);
            let base = start + part::start::<L::Part>(nodes, index);
            enter!(L, send(At::<P, L>::new(place, index), scratch, base, visitor));
        }
    }

    #[hot]
    fn update<L: Link, V: Updater>(
        models: &mut [L::Child],
        parent: &mut NodeOf<L::Parent>,
        start: usize,
        end: usize,
        visitor: &mut V,
    ) {
        if const { V::SCANS } {
            let nodes = L::nodes(parent);
            for (index, model) in models.iter_mut().enumerate() {
                let base = start + part::start::<L::Part>(nodes, index);
                enter!(L, update(model, &mut L::Part::nodes_mut(nodes)[index], base, visitor));
            }
            return;
        }
        visitor.collection::<L>(models, parent, start..end);
        let nodes = L::nodes(parent);
        while visitor.reaches(end) {
            let index = part::owner::<L::Part>(nodes, visitor.next_leaf() - start);
            let base = start + part::start::<L::Part>(nodes, index);
            let node = &mut L::Part::nodes_mut(nodes)[index];
            enter!(L, update(&mut models[index], node, base, visitor));
        }
    }
}

pub(super) type SlotOf<L> = <<L as Link>::Part as Part>::Slot;

/// [`Kind::send`] for each field.
pub(super) struct Send<'a, P: Place, V> {
    pub(super) place: P,
    pub(super) scratch: &'a mut <P::Model as Model>::Scratch,
    pub(super) base: usize,
    pub(super) visitor: &'a mut V,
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
        let node = self.place.node(self.visitor.nodes()).0;
        let (start, end) = (self.base + L::start(node), self.base + L::end(node));
        SlotOf::<L>::send::<L, P, V>(
            self.place,
            L::scratch(self.scratch),
            start,
            end,
            self.visitor,
        );
    }
}

/// [`Kind::update`] for each field.
pub(super) struct Update<'a, M: Model, V> {
    pub(super) model: &'a mut M,
    pub(super) node: &'a mut NodeOf<M>,
    pub(super) base: usize,
    pub(super) visitor: &'a mut V,
}

impl<M: Coupled, V: Updater> ChildVisitor<M> for Update<'_, M, V> {
    #[hot]
    fn enters<Last: Link<Parent = M>>(&mut self) -> bool {
        self.visitor.reaches(self.base + Last::end(self.node))
    }

    #[hot]
    fn child<L: Link<Parent = M>>(&mut self) {
        let (start, end) = (self.base + L::start(self.node), self.base + L::end(self.node));
        let models = L::part_mut(self.model).elements_mut();
        SlotOf::<L>::update::<L, V>(models, self.node, start, end, self.visitor);
    }
}

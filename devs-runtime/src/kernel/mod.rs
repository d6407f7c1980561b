//! The flat scheduler, and the traits through which generated code joins it.
//!
//! Leaves are numbered depth first, in order of declaration. One round at time t is:
//!
//! 1. The queue marks the leaves that are due at t as imminent.
//! 2. [`Kind::send`] goes down to each imminent leaf in order and runs its output function. Each
//!    message goes up through [`Place::emit`], across a coupling in [`Link::route`], and down
//!    through [`Kind::deliver`] into the bag of each receiving leaf, which is marked as influenced.
//!    A place is a type, so all of that is resolved at compile time and inlined.
//! 3. [`Kind::update`] goes down to each imminent or influenced leaf, makes its one transition,
//!    empties its bags and sets its clock.
//!
//! Build runs the same routing code without messages, to check it and to count each bag's fan-in.

mod check;
mod coupled;
pub(crate) mod coupling;
mod descend;
pub(crate) mod lattice;
mod leaf;
mod model;
pub(crate) mod note;
pub(crate) mod part;
mod place;
pub(crate) mod prefetch;
pub(crate) mod probe;
pub(crate) mod reflect;
pub(crate) mod round;
pub(crate) mod shared;
mod start;
mod survey;
pub(crate) mod tokens;
mod wire;

pub use coupled::{
    ChildVisitor, Coupled, CoupledKind, Link, NodesOf, SameTime, ScratchOf, Spans, field,
};
pub use leaf::{Behaviour, Event, LeafKind, LeafNode, Report};
pub use model::Model;
pub use part::Part;
pub use place::Place;
pub(crate) use place::{At, Top, Trail};
pub use start::Start;
pub(crate) use start::{Setting, start, timing};
pub use wire::{Sink, Wire};

use alloc::boxed::Box;
use core::any::Any;
use core::ops::Range;

use crate::Time;
use crate::shape::Outline;
use crate::shape::{Detail, Shape};
use round::Pace;

/// How a model is run as a range of leaves.
pub trait Kind<M: Model> {
    const OUTLINE: &'static Outline = Outline::LEAF;

    /// The number of leaves, if the type fixes it.
    const LEAVES: Option<usize> = Self::OUTLINE.leaves;

    /// Whether it is an atomic model, whose node holds nothing but its bags.
    const ATOMIC: bool = false;

    fn node(model: &M) -> M::Node;

    fn leaves(node: &M::Node) -> usize;

    fn shape(model: &M, detail: Detail) -> Shape;

    /// The graph of a model that is a network, which another network merges into its own.
    fn dissolve(model: M) -> Result<Box<dyn Any>, M> {
        Err(model)
    }

    /// The output function of an atomic model.
    fn output(_: &M, _now: M::Time, _last: M::Time, _: &mut M::Output) {}

    /// The scratch of a leaf, which is its output.
    #[inline(always)]
    fn own_output(_: &mut M::Scratch) -> Option<&mut M::Output> {
        None
    }

    /// The bags in the node of a leaf.
    #[inline(always)]
    fn own_input(_: &mut M::Node) -> Option<&mut M::Input> {
        None
    }

    /// Whether, as the root, it runs rounds by itself.
    const DRIVES: bool = false;

    /// Runs rounds for as long as `pace` allows and nothing needs the simulation: no output, error
    /// or stop. Returns the time of the next event. (Bisgambiglia and Bisgambiglia 2021, algorithm 6.)
    fn drive(
        _: &mut M,
        _: &mut M::Node,
        _: &mut M::Output,
        _: &mut Pace<M::Time>,
        _: &mut Report<'_>,
    ) -> M::Time {
        M::Time::INFINITY
    }

    /// Whether `shape` is still the model's.
    fn fits(model: &M, shape: &Shape) -> bool;

    /// Checks its states and its couplings.
    fn check(model: &M, node: &mut M::Node, check: &mut check::Check<'_, '_>);

    /// Takes a message of the shared instance `Shared` to its occurrences in the model.
    #[inline(always)]
    fn relay<Shared: Link, P: Place<Model = M>, S: Sink, const PORT: u64, T: 'static>(
        _place: P,
        _wire: &mut Wire<'_, P::Root, S>,
        _lane: usize,
        _message: Option<&T>,
    ) {
    }

    /// Takes a message on the input port `PORT` to the leaves that it reaches.
    /// The message is `None` while build probes the couplings.
    fn deliver<P: Place<Model = M>, S: Sink, const PORT: u64, T: 'static>(
        place: P,
        wire: &mut Wire<'_, P::Root, S>,
        lane: usize,
        message: Option<&T>,
    );

    /// Visits leaves that may send messages. `base` is the number of the model's first leaf.
    fn send<P: Place<Model = M>, V: Sender<P::Root>>(
        place: P,
        scratch: &mut M::Scratch,
        base: usize,
        visitor: &mut V,
    );

    /// Visits leaves that may change.
    fn update<V: Updater>(model: &mut M, node: &mut M::Node, base: usize, visitor: &mut V);

    /// Visits every leaf.
    fn inspect<V: Inspector>(model: &M, node: &M::Node, base: usize, visitor: &mut V);
}

/// Chooses the leaves of a visit.
pub trait Cursor {
    /// Whether every leaf is visited. If not, the visitor moves `next_leaf` on at each leaf.
    const SCANS: bool;

    /// The next leaf to visit, or `usize::MAX`.
    fn next_leaf(&self) -> usize {
        0
    }

    /// Whether a leaf below `end` is still to be visited.
    #[inline(always)]
    fn reaches(&self, end: usize) -> bool {
        Self::SCANS || self.next_leaf() < end
    }
}

/// The visitor of [`Kind::send`].
pub trait Sender<Root: Model>: Cursor {
    fn nodes(&mut self) -> &mut Root::Node;

    fn leaf<P, B>(
        &mut self,
        place: P,
        out: &mut <P::Model as crate::Interface>::Output,
        leaf: usize,
    ) where
        P: Place<
                Root = Root,
                Model: Model<Node = LeafNode<<P::Model as crate::Interface>::Input, B::Engine>>,
            >,
        B: Behaviour<P::Model>;

    /// Called ahead of the elements of a collection, any number of which it may visit itself.
    #[inline(always)]
    fn collection<P: Place<Root = Root, Model = L::Parent>, L: Link>(
        &mut self,
        _: P,
        _: &mut ScratchOf<L>,
        _leaves: Range<usize>,
    ) {
    }
}

/// The visitor of [`Kind::update`].
pub trait Updater: Cursor {
    /// As [`Sender::collection`].
    #[inline(always)]
    fn collection<L: Link>(
        &mut self,
        _: &mut [L::Child],
        _: &mut <L::Parent as Model>::Node,
        _leaves: Range<usize>,
    ) {
    }

    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
    );
}

/// The visitor of [`Kind::inspect`].
pub trait Inspector {
    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &M,
        node: &LeafNode<M::Input, B::Engine>,
        leaf: usize,
    );
}

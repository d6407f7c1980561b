//! The traits through which every kind of model joins a round. They refer to each other.

use alloc::boxed::Box;
use core::any::Any;

use devs_macros::hot;

use super::driver::Run;
use super::mode::Mode;
use super::note::Site;
use super::start::{InnerTimes, Preparation, Starter};
use super::status::{Crossing, Round};
use super::transitions::Transitions;
use crate::description::reflect::Whole;
use crate::description::sharing::{Reached, SharedMessage};
use crate::description::{Described, Description, Outline, Part, Shape, Trail};
use crate::model::domain::{Domains, Verdict};
use crate::model::ports;
use crate::schedule::{Clock, Walk};
use crate::{Interface, Message, Ports, Time};

/// Anything that can be the root of a [`Simulation`](crate::Simulation) or a child of another model.
///
/// The macros implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model",
    note = "declare it with `#[atomic]` and `impl Atomic`, or with `coupled!`"
)]
pub trait Model: Interface<Input: Ports, Output: Ports> + Whole + Domains + Sized {
    /// The bags of one instance, in a tree that mirrors the model.
    #[doc(hidden)]
    type Node;
    /// Where outputs are written. The elements of a collection share one.
    #[doc(hidden)]
    type Scratch: Default;
    #[doc(hidden)]
    type Kind: Kind<Self>;
    /// Has the outlines of its descendants worked out from the bottom up. From the top down, each level
    /// of nesting would use up several steps of the compiler's recursion limit, and not one.
    #[doc(hidden)]
    const __DESCENDANTS: () = ();
}

/// One term of `Model::__DESCENDANTS`.
pub const fn outline_after<M: Model>(_descendants: ()) {
    let _ = M::Kind::OUTLINE;
}

pub(crate) type NodeOf<M> = <M as Model>::Node;
pub(crate) type KindOf<M> = <M as Model>::Kind;

pub(crate) fn describe<M: Model>(model: &M) -> Described<'_> {
    Described { outline: M::Kind::OUTLINE, value: M::Kind::describe(model) }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model, nor an array, `Vec` or `Grid` of models",
    label = "every field is a child, unless it is marked `#[param]`",
    note = "declare a model with `#[atomic]` or `coupled!`; put components in a `multicomponent!`; put `#[param]` on a field that holds plain data"
)]
pub trait HoldsModels {}

#[diagnostic::do_not_recommend]
impl<P: Part<Element: Model>> HoldsModels for P {}

/// Generated constants call this to check the type of a field.
pub const fn child<P: HoldsModels>() -> bool {
    true
}

/// How a model is run as a range of leaves. `base` is always the number of its first leaf.
pub trait Kind<M: Model> {
    const OUTLINE: &'static Outline;
    /// The number of leaves, if the type fixes it.
    const LEAVES: Option<usize> = Self::OUTLINE.leaves;
    /// Whether it is an atomic model, whose node is its input and whose scratch is its output.
    const ATOMIC: bool = false;

    fn describe(model: &M) -> Description<'_>;

    fn node(model: &M) -> M::Node;

    #[hot]
    fn leaves(_: &M::Node) -> usize {
        1
    }

    /// Makes the engines of its compound leaves, and the tables of its collections.
    fn prepare(
        _: &M,
        _: (&mut M::Node, &mut M::Scratch),
        _: (&Shape, usize),
        _: &mut Preparation,
    ) -> Verdict {
        Ok(())
    }

    fn start<T: Time>(
        model: &mut M,
        node: &mut M::Node,
        scratch: &mut M::Scratch,
        starter: &mut Starter<'_, T>,
    );

    fn inner_times<T: Time>(_: &M, _: &M::Node, _base: usize, _: &mut InnerTimes<T>) {}

    /// Runs the output functions of its imminent leaves, and sends their messages on their way.
    fn send<P: Place<Model = M>, X: Mode>(
        place: P,
        scratch: &mut M::Scratch,
        base: usize,
        routing: &mut Routing<'_, P::Root, X>,
    );

    /// Takes a message on the input `PORT` to the leaves that it reaches.
    fn deliver<P: Place<Model = M>, X: Mode, const PORT: u64, T: Message>(
        place: P,
        routing: &mut Routing<'_, P::Root, X>,
        lane: usize,
        message: &T,
    );

    /// Takes a message of a shared instance to its occurrences in the model.
    #[hot]
    fn relay<P: Place<Model = M>, X: Mode>(
        _: P,
        _: &mut Routing<'_, P::Root, X>,
        _: SharedMessage<'_>,
    ) {
    }

    /// Makes the transitions of its imminent and its influenced leaves.
    fn transit<T: Time, X: Mode>(
        model: &mut M,
        node: &mut M::Node,
        base: usize,
        round: &mut Transitions<'_, T>,
    );

    /// Starts to load the state and the bags of one of its leaves, counted from its first.
    #[hot]
    fn prefetch(model: &M, node: &M::Node, _leaf: usize) {
        crate::base::cache::prefetch(model);
        crate::base::cache::prefetch(node);
    }

    /// The output function of an atomic model.
    fn output(_: &M, _now: M::Time, _last: M::Time, _: &mut M::Output) {}

    /// For an atomic model: its scratch, its nodes and its inputs under their other names.
    #[hot]
    fn as_output(_: &mut M::Scratch) -> Option<&mut M::Output> {
        None
    }

    #[hot]
    fn as_inputs(_: &mut [M::Node]) -> &mut [M::Input] {
        &mut []
    }

    #[hot]
    fn as_nodes(_: &mut [M::Input]) -> &mut [M::Node] {
        &mut []
    }

    /// The graph of a model that is a network, which another network merges into its own.
    fn dissolve(model: M) -> Result<Box<dyn Any>, M> {
        Err(model)
    }

    /// The first leaf of the model at `path` within a root that is a network. Adds the way there to `trail`.
    fn find_within(_: &M, _: &M::Node, _path: &str, _trail: &mut Trail) -> Option<usize> {
        None
    }

    /// Lets a root that is a network drive its members itself, without a round of its own around each
    /// of theirs (Bisgambiglia and Bisgambiglia 2021, algorithm 6). Returns false if it has run no round.
    #[hot]
    fn drive(
        _: &mut M,
        _: &mut M::Node,
        _: &mut M::Output,
        _: &mut Run<'_, '_, M::Time, M::Output>,
    ) -> bool {
        false
    }
}

/// The position of a model in the root. Its value holds only the indices of collections.
pub trait Place: Copy {
    type Root: Model;
    type Model: Model;

    fn model<'a>(&'a self, root: &'a Self::Root) -> &'a Self::Model;

    /// The model's node and the number of its first leaf.
    fn node<'a>(&'a self, root: &'a mut NodeOf<Self::Root>)
    -> (&'a mut NodeOf<Self::Model>, usize);

    fn trail(self) -> Trail;

    /// Takes a message on the model's output `PORT` to wherever it goes.
    fn emit<X: Mode, const PORT: u64, T: Message>(
        self,
        routing: &mut Routing<'_, Self::Root, X>,
        lane: usize,
        message: &T,
    );

    /// Takes a message to a shared instance that is owned further up.
    fn to_owner<X: Mode>(
        self,
        routing: &mut Routing<'_, Self::Root, X>,
        message: SharedMessage<'_>,
    );
}

/// The first half of a round: the root's state, which routing reads, and its bags, which routing fills.
pub struct Routing<'a, Root: Model, X: Mode> {
    pub(crate) model: &'a Root,
    pub(crate) node: &'a mut Root::Node,
    pub(crate) output: &'a mut Root::Output,
    pub(crate) reached: &'a mut Reached,
    pub(crate) outside: &'a mut X::Outside,
    pub(crate) now: Root::Time,
    pub(crate) clocks: &'a [Clock<Root::Time>],
    /// The imminent leaves that have not sent yet.
    pub(crate) walk: Walk,
    pub(crate) round: Round<'a>,
}

impl<'a, Root: Model, X: Mode> Routing<'a, Root, X> {
    /// One that only takes messages into the root, and so needs no time, clocks or senders.
    #[hot]
    pub(crate) fn inward(
        model: &'a Root,
        node: &'a mut Root::Node,
        output: &'a mut Root::Output,
        reached: &'a mut Reached,
        outside: &'a mut X::Outside,
        round: Round<'a>,
    ) -> Self {
        let (now, walk) = (Root::Time::ZERO, Walk::DONE);
        Self { model, node, output, reached, outside, now, clocks: &[], walk, round }
    }

    /// A copy for a function that is not inlined, so that the original can stay in registers.
    #[hot]
    pub(crate) fn reborrow(&mut self) -> Routing<'_, Root, X> {
        Routing {
            node: self.node,
            output: self.output,
            reached: self.reached,
            outside: self.outside,
            round: self.round.reborrow(),
            ..*self
        }
    }

    /// Whether a leaf below `end` is still to be visited.
    #[hot]
    pub(crate) fn reaches(&self, end: usize) -> bool {
        X::SCANS || self.walk.at < end
    }

    /// Goes on to the next leaf.
    #[hot]
    pub(crate) fn advance(&mut self) {
        if !X::SCANS {
            self.round.active.advance(&mut self.walk);
        }
    }

    #[hot]
    pub(crate) fn delivers(&self) -> bool {
        !X::WATCHES || self.round.options.delivers
    }

    /// Checks and observes a message that crosses the port `PORT`, among the ports `Q` of the model at
    /// `place`. Callers test `X::WATCHES || Q::__DOMAINS` first, so that it is seldom compiled.
    #[hot]
    pub(super) fn cross<Q: Ports, const PORT: u64, T: 'static>(
        &mut self,
        place: impl Place<Root = Root>,
        is_input: bool,
        lane: usize,
        message: &T,
    ) {
        if const { X::WATCHES }
            && self.round.options.watch.covers(place.node(self.node).1)
            && let Some(port) = Q::PORTS.get(const { ports::position(Q::PORTS, PORT) })
        {
            let crossing = Crossing { port, is_input, lane, message };
            observe(self.round.reborrow(), place, self.model, crossing);
        }
        if const { Q::__DOMAINS }
            && self.round.options.checks
            && let Err(fault) = Q::__check::<PORT, T>(message)
        {
            self.round.status.fail(Site::Trail(place.trail()), fault);
        }
    }
}

/// Apart from `cross`, where looking up the model would slow the messages that are not observed.
#[inline(never)]
fn observe<P: Place>(round: Round<'_>, place: P, root: &P::Root, crossing: Crossing<'_>) {
    round.observe(place.trail(), super::note::address(place.model(root)), crossing);
}

/// A sweep looks at every leaf of an active element, so it is for elements with at most this many.
const SMALL: usize = 8;

/// The number of leaves of an `M`, if it can be swept.
pub(crate) const fn swept_leaves<M: Model>() -> Option<usize> {
    match M::Kind::LEAVES {
        Some(each @ 1..=SMALL) => Some(each),
        _ => None,
    }
}

/// Whether an `M` is a small coupled model, and all the messages on one of its inputs go the same way.
pub(super) const fn passes_bags_on<M: Model>() -> bool {
    !M::Kind::ATOMIC && swept_leaves::<M>().is_some() && M::Kind::OUTLINE.passes_input_on
}

/// Whether an `M` can gather its input just before its transition, without the routes of its parent.
pub(super) const fn gathers_late<M: Model>() -> bool {
    M::Kind::ATOMIC || passes_bags_on::<M>()
}

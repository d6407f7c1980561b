//! A model that is one leaf in its parent's schedule.

use alloc::boxed::Box;
use core::any::Any;
use core::marker::PhantomData;

use devs_macros::hot;

use super::check::Check;
use super::probe::Recorder;
use super::round::{Halt, Pace};
use super::{Inspector, Kind, Place, Sender, Sink, Start, Updater, Wire};
use crate::domain::{Domains, Verdict};
use crate::error::Fault;
use crate::kernel::note::Log;
use crate::queue::Clock;
use crate::shape::Timing;
use crate::shape::{Detail, ModelKind, Shape};
use crate::{Context, Counts, Model, Ports, Time, Transition, ports};

/// What a leaf does. `Engine` is what it needs to run, beside its state.
pub trait Behaviour<M: Model> {
    type Engine: Default;
    const ATOMIC: bool = false;

    fn shape(_: &M, _: Detail) -> Shape {
        Shape::leaf::<M>(ModelKind::Atomic)
    }

    fn dissolve(model: M) -> Result<Box<dyn Any>, M> {
        Err(model)
    }

    /// As in `Kind`.
    const DRIVES: bool = false;

    fn drive(
        _: &mut M,
        _: &mut Self::Engine,
        _: &mut M::Output,
        _: &mut Pace<M::Time>,
        _: &mut Report<'_>,
    ) -> M::Time {
        M::Time::INFINITY
    }

    /// Whether `shape` is still the model's.
    fn fits(_: &M, _: &Shape) -> bool {
        true
    }

    /// Checks the state against its domains.
    fn check(model: &M) -> Verdict {
        M::check_domains(model)
    }

    /// The times of the leaf's parts, if it has any.
    fn timing(_: &M, _: &Self::Engine) -> Option<Timing<M::Time>> {
        None
    }

    /// Called before the bags are reserved. Tells how many messages the leaf's parts may send on
    /// one port in one round.
    fn prepare(_: &M, _: &mut Self::Engine) -> Result<usize, Box<Fault>> {
        Ok(1)
    }

    /// Lists the couplings or influences within the leaf.
    fn describe(_: &M, _leaf: usize, _: &mut dyn Recorder) -> Result<(), Box<Fault>> {
        Ok(())
    }

    /// Sets the first clock. `input` is empty, and has the room that build has reserved.
    fn start(
        model: &mut M,
        engine: &mut Self::Engine,
        input: &M::Input,
        start: &Start<'_, M::Time>,
    ) -> Result<Clock<M::Time>, Box<Fault>>;

    /// The output function of an atomic model, which has no engine and cannot fail.
    fn atomic_output(_: &M, _now: M::Time, _last: M::Time, _: &mut M::Output) {}

    /// `halt` has the options of the round, and its log.
    fn output<const MODE: u8>(
        model: &M,
        engine: &mut Self::Engine,
        now: M::Time,
        last: M::Time,
        out: &mut M::Output,
        halt: &mut Halt,
    ) -> Verdict;

    /// Makes one transition, and returns the time of the next event.
    fn transition<const MODE: u8>(
        model: &mut M,
        engine: &mut Self::Engine,
        input: &M::Input,
        event: Event<M::Time>,
        report: &mut Report<'_>,
    ) -> M::Time;
}

/// The occasion of a transition.
#[derive(Clone, Copy)]
pub struct Event<T> {
    pub(crate) now: T,
    pub(crate) clock: Clock<T>,
    pub(crate) transition: Transition,
}

/// What a transition tells the scheduler, beside the time of its next event.
pub struct Report<'a> {
    pub(crate) counts: &'a mut Counts,
    /// Whether domains are checked while running.
    pub(crate) checks: bool,
    pub(crate) stop: bool,
    pub(crate) fault: Option<Box<Fault>>,
    /// Where a leaf with parts notes what they do, if the round is observed.
    pub(crate) log: Option<&'a mut Log>,
    #[cfg(feature = "rayon")]
    pub(crate) crew: Option<&'a crate::threads::Crew>,
}

impl<'a> Report<'a> {
    #[hot]
    pub(crate) fn new(counts: &'a mut Counts, checks: bool) -> Self {
        Self {
            counts,
            checks,
            stop: false,
            fault: None,
            log: None,
            #[cfg(feature = "rayon")]
            crew: None,
        }
    }

    /// Checks a state that has just changed.
    #[hot]
    pub(crate) fn check<S: Domains>(&self, state: &S) -> Verdict {
        if S::ANY && self.checks { S::check_domains(state) } else { Ok(()) }
    }

    #[hot]
    pub(crate) fn absorb<T>(&mut self, cx: Context<T>) {
        self.stop |= cx.stop;
        if self.fault.is_none() {
            self.fault = cx.fault;
        }
    }
}

/// The input bags of a leaf, and its engine.
#[derive(Default)]
pub struct LeafNode<Input, Engine> {
    pub(crate) input: Input,
    pub(crate) engine: Engine,
}

/// The `Kind` of a leaf with behaviour `B`.
pub struct LeafKind<B>(PhantomData<B>);

impl<M, B> Kind<M> for LeafKind<B>
where
    M: Model<
            Node = LeafNode<<M as crate::Interface>::Input, B::Engine>,
            Scratch = <M as crate::Interface>::Output,
        >,
    B: Behaviour<M>,
{
    const ATOMIC: bool = B::ATOMIC;
    const DRIVES: bool = B::DRIVES;

    #[hot]
    fn drive(
        model: &mut M,
        node: &mut M::Node,
        out: &mut M::Output,
        pace: &mut Pace<M::Time>,
        report: &mut Report<'_>,
    ) -> M::Time {
        B::drive(model, &mut node.engine, out, pace, report)
    }

    #[hot]
    fn output(model: &M, now: M::Time, last: M::Time, out: &mut M::Output) {
        B::atomic_output(model, now, last, out);
    }

    #[hot]
    fn own_output(out: &mut M::Output) -> Option<&mut M::Output> {
        Some(out)
    }

    #[hot]
    fn own_input(node: &mut M::Node) -> Option<&mut M::Input> {
        Some(&mut node.input)
    }

    #[inline]
    fn node(_: &M) -> M::Node {
        LeafNode::default()
    }

    #[hot]
    fn leaves(_: &M::Node) -> usize {
        1
    }

    fn shape(model: &M, detail: Detail) -> Shape {
        B::shape(model, detail)
    }

    fn dissolve(model: M) -> Result<Box<dyn Any>, M> {
        B::dissolve(model)
    }

    fn fits(model: &M, shape: &Shape) -> bool {
        B::fits(model, shape)
    }

    fn check(model: &M, _: &mut M::Node, check: &mut Check<'_, '_>) {
        if !check.lists()
            && let Err(fault) = B::check(model)
        {
            check.blame(fault);
        }
    }

    fn inspect<V: Inspector>(model: &M, node: &M::Node, leaf: usize, visitor: &mut V) {
        visitor.leaf::<M, B>(model, node, leaf);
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
        let (node, leaf) = place.node(wire.node);
        if const { S::PROBES } {
            wire.sink.reach(&mut node.input, Some(leaf), PORT, lane);
        } else if let Some(message) = message
            && const { S::DELIVERS }
            && ports::put::<PORT, T>(&mut node.input, lane, message)
        {
            wire.sink.influence(leaf);
        }
    }

    #[hot]
    fn send<P: Place<Model = M>, V: Sender<P::Root>>(
        place: P,
        out: &mut M::Output,
        leaf: usize,
        visitor: &mut V,
    ) {
        visitor.leaf::<P, B>(place, out, leaf);
    }

    #[hot]
    fn update<V: Updater>(model: &mut M, node: &mut M::Node, leaf: usize, visitor: &mut V) {
        visitor.leaf::<M, B>(model, node, leaf);
    }
}

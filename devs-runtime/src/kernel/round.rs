//! The two halves of a round: outputs, then transitions.

use alloc::boxed::Box;

use devs_macros::hot;

use super::probe::Finding;
use super::shared::Reached;
use super::{
    Behaviour, Cursor, Event, Kind, LeafNode, Place, Report, Sender, Sink, Top, Trail, Updater,
    Wire,
};
use crate::error::Fault;
use crate::ports::{self, Port, Reader};
use crate::queue::{Agenda, Clock, Walk};
use crate::structure::Shape;
use crate::time::{Time, same};
use crate::{Counts, Interface, Model, Ports, Transition};

/// Everything that a root model needs in order to route messages.
pub(crate) struct Parts<M: Model> {
    pub(crate) node: M::Node,
    pub(crate) scratch: M::Scratch,
    pub(crate) output: M::Output,
    pub(crate) reached: Reached,
}

impl<M: Model> Parts<M> {
    pub(crate) fn new(model: &M) -> Self {
        Self {
            node: M::Kind::node(model),
            scratch: Default::default(),
            output: Default::default(),
            reached: Reached::default(),
        }
    }
}

/// Why a run must end after the current round.
pub(crate) struct Halt {
    /// Whether domains are checked while running.
    checks: bool,
    pub(crate) raised: bool,
    pub(crate) stopped: bool,
    failure: Option<Finding>,
}

impl Halt {
    pub(crate) fn new(checks: bool) -> Self {
        Self { checks, raised: false, stopped: false, failure: None }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn raise(&mut self, leaf: usize, stop: bool, fault: Option<Box<Fault>>) {
        self.raised = true;
        self.stopped |= stop;
        if let Some(fault) = fault {
            self.failure.get_or_insert(Finding::Leaf(Some(leaf), fault));
        }
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, trail: Trail, fault: Box<Fault>) {
        self.raised = true;
        self.failure.get_or_insert(Finding::Within(trail, fault));
    }

    pub(crate) fn take_fault(&mut self, shape: &Shape) -> Option<Box<Fault>> {
        Some(self.failure.take()?.locate(shape))
    }
}

impl Finding {
    pub(crate) fn locate(self, shape: &Shape) -> Box<Fault> {
        match self {
            Self::Within(trail, fault) => fault.under(&shape.path_of_trail(&trail)),
            Self::Leaf(Some(leaf), fault) => fault.under(&shape.path_of_leaf(leaf)),
            Self::Leaf(None, fault) => fault,
        }
    }
}

/// The state of the first half of a round. Without `DELIVERS`, it only finds the root's output.
struct Outputs<'a, T, A, const DELIVERS: bool> {
    now: T,
    agenda: &'a mut A,
    walk: Walk,
    halt: &'a mut Halt,
}

impl<T: Time, A: Agenda<T>, const DELIVERS: bool> Sink for Outputs<'_, T, A, DELIVERS> {
    const DELIVERS: bool = DELIVERS;

    #[hot]
    fn influence(&mut self, leaf: usize) {
        self.agenda.influence(leaf);
    }

    #[hot]
    fn checks(&self) -> bool {
        self.halt.checks
    }

    #[hot]
    fn fail(&mut self, trail: Trail, fault: Box<Fault>) {
        self.halt.fail(trail, fault);
    }
}

impl<R: Model, A: Agenda<R::Time>, const DELIVERS: bool> Cursor
    for Wire<'_, R, Outputs<'_, R::Time, A, DELIVERS>>
{
    const SCANS: bool = A::SCANS;

    #[hot]
    fn next_leaf(&self) -> usize {
        self.sink.walk.at
    }
}

impl<R: Model, A: Agenda<R::Time>, const DELIVERS: bool> Sender<R>
    for Wire<'_, R, Outputs<'_, R::Time, A, DELIVERS>>
{
    #[hot]
    fn nodes(&mut self) -> &mut R::Node {
        self.node
    }

    #[hot]
    fn leaf<P, B>(&mut self, place: P, out: &mut <P::Model as Interface>::Output, leaf: usize)
    where
        P: Place<
                Root = R,
                Model: Model<Node = LeafNode<<P::Model as Interface>::Input, B::Engine>>,
            >,
        B: Behaviour<P::Model>,
    {
        let (now, clock) = (self.sink.now, self.sink.agenda.clock(leaf));
        if A::SCANS && clock.next > now {
            return;
        }
        let engine = &mut place.node(self.node).0.engine;
        ports::clear(out);
        if let Err(fault) = B::output(
            place.model(self.model),
            engine,
            same(now),
            same(clock.last),
            out,
            self.sink.halt.checks,
        ) {
            self.sink.halt.raise(leaf, false, Some(fault));
        }
        out.__write(&mut Emit(place, self));
        self.sink.agenda.advance(&mut self.sink.walk);
    }
}

/// Sends what a leaf has put on its output ports, and empties them.
struct Emit<'a, P, W>(P, &'a mut W);

impl<P: Place, S: Sink> ports::Writer for Emit<'_, P, Wire<'_, P::Root, S>> {
    #[hot]
    fn port<const ID: u64, Q: Port>(&mut self, _: usize, port: &mut Q) {
        port.bag_mut().drain(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| {
                let (lane, message) = Q::unpack(item);
                self.0.emit::<S, ID, Q::Message>(self.1, lane, Some(message));
            },
        );
    }
}

/// Sends what is on the root's input ports.
struct Enter<'a, W>(&'a mut W);

impl<R: Model, S: Sink> Reader for Enter<'_, Wire<'_, R, S>> {
    #[inline]
    fn port<const ID: u64, Q: Port>(&mut self, _: usize, port: &Q) {
        for item in port.bag() {
            let (lane, message) = Q::unpack(item);
            R::Kind::deliver::<_, S, ID, Q::Message>(Top::PLACE, self.0, lane, Some(message));
        }
    }
}

/// The state of the second half of a round.
struct Transitions<'a, T, A> {
    now: T,
    agenda: &'a mut A,
    walk: Walk,
    counts: &'a mut Counts,
    halt: &'a mut Halt,
}

impl<T: Time, A: Agenda<T>> Cursor for Transitions<'_, T, A> {
    const SCANS: bool = A::SCANS;

    #[hot]
    fn next_leaf(&self) -> usize {
        self.walk.at
    }
}

impl<T: Time, A: Agenda<T>> Transitions<'_, T, A> {
    #[hot]
    fn make<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
        clock: Clock<T>,
        transition: Transition,
    ) {
        let clock = clock.retyped();
        let event = Event { now: same(self.now), clock, transition };
        let mut report =
            Report { counts: self.counts, checks: self.halt.checks, stop: false, fault: None };
        let next = B::transition(model, &mut node.engine, &node.input, event, &mut report);
        if report.stop || report.fault.is_some() {
            self.halt.raise(leaf, report.stop, report.fault);
        }
        if transition != Transition::Internal {
            ports::clear(&mut node.input);
        }
        self.agenda.set(
            leaf,
            Clock { last: self.now, next: same(next) },
            transition != Transition::External,
        );
    }
}

impl<T: Time, A: Agenda<T>> Updater for Transitions<'_, T, A> {
    #[hot]
    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
    ) {
        let (now, clock) = (self.now, self.agenda.clock(leaf));
        // Each case has its own copy of what follows, so the optimiser sees which one it is in.
        match (clock.next <= now, ports::any(&node.input)) {
            (true, false) => self.make::<M, B>(model, node, leaf, clock, Transition::Internal),
            (false, true) => self.make::<M, B>(model, node, leaf, clock, Transition::External),
            (true, true) => self.make::<M, B>(model, node, leaf, clock, Transition::Confluent),
            (false, false) => {}
        }
        self.agenda.advance(&mut self.walk);
    }
}

/// Delivers input from outside, ahead of the round that it joins.
pub(crate) fn inject<M: Model, A: Agenda<M::Time>>(
    model: &M,
    parts: &mut Parts<M>,
    agenda: &mut A,
    input: &M::Input,
    halt: &mut Halt,
) {
    let sink = Outputs::<_, _, true> { now: M::Time::ZERO, agenda, walk: Walk::DONE, halt };
    input.__read(&mut Enter(&mut Wire {
        model,
        node: &mut parts.node,
        output: &mut parts.output,
        reached: &mut parts.reached,
        sink,
    }));
}

/// Opens the round at `now`, and runs the output functions of the imminent leaves.
#[hot]
pub(crate) fn outputs<M: Model, A: Agenda<M::Time>, const DELIVERS: bool>(
    model: &M,
    parts: &mut Parts<M>,
    agenda: &mut A,
    now: M::Time,
    halt: &mut Halt,
) {
    let walk = agenda.open(now);
    let sink = Outputs::<_, _, DELIVERS> { now, agenda, walk, halt };
    let mut wire = Wire {
        model,
        node: &mut parts.node,
        output: &mut parts.output,
        reached: &mut parts.reached,
        sink,
    };
    if wire.reaches(usize::MAX) {
        M::Kind::send(Top::PLACE, &mut parts.scratch, 0, &mut wire);
    }
}

/// Makes the transitions of the imminent and the influenced leaves, and closes the round.
#[hot]
pub(crate) fn transitions<M: Model, A: Agenda<M::Time>>(
    model: &mut M,
    node: &mut M::Node,
    agenda: &mut A,
    now: M::Time,
    counts: &mut Counts,
    halt: &mut Halt,
) {
    let walk = agenda.active();
    let mut visitor = Transitions { now, agenda, walk, counts, halt };
    if visitor.reaches(usize::MAX) {
        M::Kind::update(model, node, 0, &mut visitor);
    }
    agenda.close();
}

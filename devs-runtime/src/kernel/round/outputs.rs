//! The first half of a round: output functions, and the delivery of their messages.

use alloc::boxed::Box;
use core::ops::Range;

use devs_macros::hot;

use super::{BEYOND, Halt, PEEK, Parts, WATCH, Wiring, dense};
use crate::error::Fault;
use crate::kernel::note::{self, Log, Site, What};
use crate::kernel::{
    Behaviour, Cursor, Kind, LeafNode, Link, Place, ScratchOf, Sender, Sink, Top, Trail, Wire,
    lattice,
};
use crate::ports::{self, Port, Reader};
use crate::queue::{Agenda, Walk};
use crate::time::{Time, same};
use crate::{Interface, Model, Ports};

/// Takes the messages that leave a root. Without one, they stay on its output ports.
pub(crate) trait Exit<A> {
    const TAKES: bool = false;

    #[inline(always)]
    fn leave<const PORT: u64, T: 'static>(
        &mut self,
        _: &mut A,
        _: &mut Halt,
        _lane: usize,
        _message: &T,
    ) {
    }
}

impl<A> Exit<A> for () {}

/// The state of the first half of a round.
pub(super) struct Outputs<'a, T, A, X, const MODE: u8> {
    pub(super) now: T,
    pub(super) agenda: &'a mut A,
    pub(super) walk: Walk,
    pub(super) halt: &'a mut Halt,
    pub(super) exit: X,
}

impl<T: Time, A: Agenda<T>, X: Exit<A>, const MODE: u8> Sink for Outputs<'_, T, A, X, MODE> {
    const DELIVERS: bool = MODE != PEEK;
    const WATCHES: bool = MODE == WATCH;
    const GATHERS: bool = MODE == BEYOND;
    const EXITS: bool = X::TAKES;

    #[hot]
    fn leave<const PORT: u64, M: 'static>(&mut self, lane: usize, message: &M) {
        self.exit.leave::<PORT, M>(self.agenda, self.halt, lane, message);
    }

    #[hot]
    fn influence(&mut self, leaf: usize) {
        self.agenda.influence(leaf);
    }

    #[hot]
    fn log(&mut self) -> Option<&mut Log> {
        self.halt.log::<MODE>()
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

impl<R: Model, A: Agenda<R::Time>, X: Exit<A>, const MODE: u8> Cursor
    for Wire<'_, R, Outputs<'_, R::Time, A, X, MODE>>
{
    const SCANS: bool = A::SCANS;

    #[hot]
    fn next_leaf(&self) -> usize {
        self.sink.walk.at
    }
}

impl<R: Model, A: Agenda<R::Time>, X: Exit<A>, const MODE: u8> Sender<R>
    for Wire<'_, R, Outputs<'_, R::Time, A, X, MODE>>
{
    #[hot]
    fn nodes(&mut self) -> &mut R::Node {
        self.node
    }

    #[hot]
    fn collection<P: Place<Root = R, Model = L::Parent>, L: Link>(
        &mut self,
        place: P,
        scratch: &mut ScratchOf<L>,
        leaves: Range<usize>,
    ) {
        #[cfg(feature = "rayon")]
        if const { MODE == super::THREADS && <L::Child as Model>::Kind::ATOMIC } {
            self.send_on_threads::<P, L>(place, leaves.clone());
        }
        if const { lattice::weave::<L>().is_some() && !X::TAKES && MODE != PEEK && MODE != WATCH }
            && self.sink.walk.is_dense()
        {
            dense::send::<P, L, A, X, MODE>(self, place, scratch, leaves);
        }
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
        let halt = &mut *self.sink.halt;
        let (model, first) =
            (place.model(self.model), halt.log::<MODE>().map_or(0, |log| log.len()));
        if let Err(fault) = B::output::<MODE>(model, engine, same(now), same(clock.last), out, halt)
        {
            halt.raise(leaf, false, Some(fault));
        }
        if let Some(log) = halt.log::<MODE>() {
            note::sign(&mut log[first..], leaf);
            log.push(What::Sender(true).on(Site::Leaf(leaf)));
        }
        out.__write(&mut Emit(place, self));
        self.sink.agenda.advance(&mut self.sink.walk);
    }
}

#[cfg(feature = "rayon")]
impl<R: Model, A: Agenda<R::Time>, X: Exit<A>, const MODE: u8>
    Wire<'_, R, Outputs<'_, R::Time, A, X, MODE>>
{
    /// Runs the output functions of a collection of atomic models, if they are worth sharing out.
    #[hot]
    fn send_on_threads<P: Place<Root = R, Model = L::Parent>, L: Link>(
        &mut self,
        place: P,
        leaves: Range<usize>,
    ) {
        use crate::kernel::{At, Part};
        let Outputs { now, agenda, walk, halt, .. } = &mut self.sink;
        let (true, Some(crew), Some(queue)) =
            (walk.at < leaves.end, halt.crew::<MODE>(), agenda.whole())
        else {
            return;
        };
        let models = L::part(place.model(self.model)).elements();
        for mut due in crate::kernel::round::threaded::outputs::<L, _>(
            crew, models, queue, *walk, leaves, *now,
        ) {
            due.output.__write(&mut Emit(At::<P, L>::new(place, due.index), self));
            self.sink.agenda.advance(&mut self.sink.walk);
        }
    }
}

/// Sends what a leaf has put on its output ports, and empties them.
pub(super) struct Emit<'a, P, W>(pub(super) P, pub(super) &'a mut W);

impl<P: Place, S: Sink> ports::Writer for Emit<'_, P, Wire<'_, P::Root, S>> {
    #[hot]
    fn port<const ID: u64, Q: Port>(&mut self, _: usize, port: &mut Q) {
        // The short way for a lone message is a second copy of each route.
        if const { <P::Root as Model>::Kind::OUTLINE.is_large() } {
            for item in port.bag() {
                let (lane, message) = Q::unpack(item);
                self.0.emit::<S, ID, Q::Message>(self.1, lane, Some(message));
            }
            return port.bag_mut().clear();
        }
        port.bag_mut().drain(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| {
                let (lane, message) = Q::unpack(item);
                self.0.emit::<S, ID, Q::Message>(self.1, lane, Some(message));
            },
        );
    }
}

/// Delivers one message to the input `PORT` of a root.
#[hot]
pub(crate) fn deliver<M: Model, A: Agenda<M::Time>, const PORT: u64, T: 'static, const MODE: u8>(
    wiring: Wiring<'_, M>,
    top: impl Place<Root = M, Model = M>,
    agenda: &mut A,
    halt: &mut Halt,
    lane: usize,
    message: &T,
) {
    let sink =
        Outputs::<_, _, _, MODE> { now: M::Time::ZERO, agenda, walk: Walk::DONE, halt, exit: () };
    M::Kind::deliver::<_, _, PORT, T>(top, &mut wiring.with(sink), lane, Some(message));
}

/// Delivers input from outside, ahead of the round that it joins.
pub(crate) fn inject<M: Model, A: Agenda<M::Time>, const MODE: u8>(
    model: &M,
    parts: &mut Parts<M>,
    agenda: &mut A,
    input: &M::Input,
    halt: &mut Halt,
) {
    struct Enter<'a, M: Model, A, const MODE: u8>(Wiring<'a, M>, &'a mut A, &'a mut Halt);
    impl<M: Model, A: Agenda<M::Time>, const MODE: u8> Reader for Enter<'_, M, A, MODE> {
        #[inline]
        fn port<const ID: u64, Q: Port>(&mut self, _: usize, port: &Q) {
            for (lane, message) in port.bag().iter().map(Q::unpack) {
                deliver::<M, A, ID, _, MODE>(
                    self.0.reborrow(),
                    Top::PLACE,
                    self.1,
                    self.2,
                    lane,
                    message,
                );
            }
        }
    }
    input.__read(&mut Enter::<M, A, MODE>(parts.split(model).0, agenda, halt));
}

/// Runs the output functions of those leaves of a root that `walk` comes to, and returns the rest of the walk.
#[hot]
#[allow(clippy::too_many_arguments, reason = "each is borrowed from somewhere else")]
pub(crate) fn send<
    M: Model,
    P: Place<Root = M, Model = M>,
    A: Agenda<M::Time>,
    X: Exit<A>,
    const MODE: u8,
>(
    wiring: Wiring<'_, M>,
    scratch: &mut M::Scratch,
    top: P,
    agenda: &mut A,
    now: M::Time,
    walk: Walk,
    halt: &mut Halt,
    exit: X,
) -> Walk {
    let base = top.node(wiring.node).1;
    let mut wire = wiring.with(Outputs::<_, _, _, MODE> { now, agenda, walk, halt, exit });
    M::Kind::send(top, scratch, base, &mut wire);
    wire.sink.walk
}

/// Opens the round at `now`, and runs the output functions of the imminent leaves.
#[hot]
pub(crate) fn outputs<M: Model, A: Agenda<M::Time>, const MODE: u8>(
    model: &M,
    parts: &mut Parts<M>,
    agenda: &mut A,
    now: M::Time,
    halt: &mut Halt,
) {
    let (walk, (wiring, scratch)) = (agenda.open(now), parts.split(model));
    if A::SCANS || walk.leaf().is_some() {
        send::<M, _, A, (), MODE>(wiring, scratch, Top::PLACE, agenda, now, walk, halt, ());
    }
}

/// Empties the bags of one leaf.
pub(crate) fn discard<M: Model>(wiring: Wiring<'_, M>, scratch: &mut M::Scratch, leaf: usize) {
    struct Discard<'a, M: Model>(&'a mut M::Node, usize);
    impl<M: Model> Cursor for Discard<'_, M> {
        const SCANS: bool = false;

        fn next_leaf(&self) -> usize {
            self.1
        }
    }
    impl<M: Model> Sender<M> for Discard<'_, M> {
        fn nodes(&mut self) -> &mut M::Node {
            self.0
        }

        fn leaf<P, B>(&mut self, place: P, _: &mut <P::Model as Interface>::Output, _: usize)
        where
            P: Place<
                    Root = M,
                    Model: Model<Node = LeafNode<<P::Model as Interface>::Input, B::Engine>>,
                >,
            B: Behaviour<P::Model>,
        {
            ports::clear(&mut place.node(self.0).0.input);
            self.1 = usize::MAX;
        }
    }
    M::Kind::send(Top::PLACE, scratch, 0, &mut Discard::<M>(wiring.node, leaf));
}

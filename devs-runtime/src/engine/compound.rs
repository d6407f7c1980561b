//! A multicomponent or a network as one leaf of its parent, with a schedule of its own.

use alloc::boxed::Box;
use core::any::Any;
use core::mem;

use devs_macros::hot;

use super::driver::Run;
use super::leaf::{Emit, note_sender, pass_any};
use super::mode::Mode;
use super::model::{Kind, Model, Place, Routing};
use super::note::{self, Log};
use super::start::{InnerTimes, Preparation, Start, Starter};
use super::status::CompoundReport;
use super::transitions::Transitions;
use crate::description::sharing::{Instance, SharedMessage};
use crate::description::{
    CompoundDescription, Description, ModelKind, Outline, Shape, Timing, Trail,
};
use crate::model::domain::Verdict;
use crate::model::error::Fault;
use crate::model::panic::{Call, Function};
use crate::model::ports;
use crate::model::time::{Time, same};
use crate::{Counts, Interface, Message, Ports, Transition};

/// What a compound leaf does. `Engine` is what it needs to run, beside its state.
pub trait Compound: Interface<Input: Ports, Output: Ports> + CompoundDescription + Sized {
    type Engine: Default;
    const KIND: ModelKind;

    /// Called before the bags are reserved, with the shared instances above it. Tells how many
    /// messages its parts may send on one port in one round.
    fn prepare(&self, engine: &mut Self::Engine, visible: &[Instance])
    -> Result<usize, Box<Fault>>;

    /// Gives the time of its first event. `input` is empty, and has the room that build has reserved.
    fn start(
        &mut self,
        engine: &mut Self::Engine,
        input: &Self::Input,
        start: &Start<'_, Self::Time>,
    ) -> Result<Self::Time, Box<Fault>>;

    fn timing(&self, engine: &Self::Engine) -> Option<Timing<Self::Time>>;

    /// Its output function. It may be asked more than once, or for a round that is not made.
    fn output<X: Mode>(
        &self,
        engine: &mut Self::Engine,
        now: Self::Time,
        out: &mut Self::Output,
        report: &mut CompoundReport<'_>,
        parent: &mut dyn Parent,
    );

    /// Makes one transition, and returns the time of the next event.
    fn transition<X: Mode>(
        &mut self,
        engine: &mut Self::Engine,
        now: Self::Time,
        kind: Transition,
        input: &Self::Input,
        report: &mut CompoundReport<'_>,
    ) -> Self::Time;

    /// Whether it has occurrences of shared instances that are owned further up. Messages can then
    /// pass through it, in a round in which it is not imminent.
    fn has_occurrences(_: &Self::Engine) -> bool {
        false
    }

    /// Whether, at any depth within it, a `coupled!` model and a network share an instance.
    fn shares_across(_: &Self::Engine) -> bool {
        false
    }

    /// Takes a message along the couplings from those occurrences, or from an input to them.
    fn pass(
        &self,
        _: &mut Self::Engine,
        _: Passing<'_>,
        _: &mut CompoundReport<'_>,
        _: &mut dyn Parent,
    ) {
    }

    /// Whether `pass` has left messages with its parts.
    fn has_messages(_: &Self::Engine) -> bool {
        false
    }

    /// As [`Kind::dissolve`].
    fn dissolve(self) -> Result<Box<dyn Any>, Self> {
        Err(self)
    }

    /// As [`Kind::find_within`].
    fn find_within(&self, _: &Self::Engine, _path: &str, _: &mut Trail) -> Option<usize> {
        None
    }

    /// As [`Kind::drive`].
    fn drive(
        &mut self,
        _: &mut Self::Engine,
        _: &mut Self::Output,
        _: &mut Run<'_, '_, Self::Time, Self::Output>,
    ) -> bool {
        false
    }
}

/// A message that may pass through a compound leaf.
pub enum Passing<'a> {
    /// On the input with this number and this lane.
    Input(usize, usize, &'a dyn Any),
    Shared(SharedMessage<'a>),
}

/// Where a compound leaf sends the messages that do not wait on its output ports.
pub trait Parent {
    /// Takes a message on the output whose name has the hash `port`.
    fn output(&mut self, port: u64, lane: usize, message: &dyn Any);
    fn to_shared(&mut self, message: SharedMessage<'_>);
}

/// The input bags of a compound leaf, and its engine.
#[derive(Default)]
pub struct CompoundNode<Input, Engine> {
    input: Input,
    engine: Engine,
    /// Whether the engine has been taken out, while it sends.
    is_sending: bool,
}

type NodeOf<M> = CompoundNode<<M as Interface>::Input, <M as Compound>::Engine>;

struct Around<'a, 'w, P: Place, X: Mode>(P, &'a mut Routing<'w, P::Root, X>);

impl<P: Place<Model: Compound>, X: Mode> Parent for Around<'_, '_, P, X> {
    fn output(&mut self, port: u64, lane: usize, message: &dyn Any) {
        if const { matches!(P::Model::KIND, ModelKind::Network) } {
            pass_any::<P, X, false>(self.0, self.1, (port, lane), message);
        }
    }

    fn to_shared(&mut self, message: SharedMessage<'_>) {
        if const { matches!(P::Model::KIND, ModelKind::Network) } {
            self.0.to_owner(self.1, message);
        }
    }
}

/// Lets the leaf at `place` send. Its engine is taken out meanwhile, as its messages may go to any other node.
#[inline(never)]
fn sending<M: Compound + Model<Node = NodeOf<M>>, P: Place<Model = M>, X: Mode>(
    place: P,
    mut routing: Routing<'_, P::Root, X>,
    send: impl FnOnce(&M, &mut M::Engine, &mut CompoundReport<'_>, &mut dyn Parent),
) {
    let (model, options) = (place.model(routing.model), routing.round.options);
    let (node, leaf) = place.node(routing.node);
    let (mut engine, mut counts, mut log) =
        (mem::take(&mut node.engine), Counts::default(), Log::new());
    let mut report = CompoundReport::new(&mut counts, options);
    report.log = (X::WATCHES && options.logs).then_some(&mut log);
    node.is_sending = true;
    send(model, &mut engine, &mut report, &mut Around(place, &mut routing));
    let node = place.node(routing.node).0;
    (node.engine, node.is_sending) = (engine, false);
    routing.round.status.absorb(leaf, false, report.fault);
    if X::WATCHES {
        note::sign(&mut log, leaf);
        routing.round.status.log.append(&mut log);
    }
}

/// Lets a message pass through the leaf at `place`, if it has occurrences.
#[hot]
fn pass<M: Compound + Model<Node = NodeOf<M>>, P: Place<Model = M>, X: Mode>(
    place: P,
    routing: &mut Routing<'_, P::Root, X>,
    message: Passing<'_>,
) {
    let (node, leaf) = place.node(routing.node);
    if node.is_sending {
        routing.round.status.absorb(
            leaf,
            false,
            Some(crate::description::sharing::self_coupling()),
        );
    } else if M::has_occurrences(&node.engine) {
        routing.round.arrive();
        sending(
            place,
            Routing { clocks: &[], ..routing.reborrow() },
            |model, engine, report, parent| model.pass(engine, message, report, parent),
        );
        if !X::SCANS && M::has_messages(&place.node(routing.node).0.engine) {
            routing.round.active.influence(leaf);
        }
    }
}

/// The `Kind` of a `Compound`.
pub struct CompoundKind;

impl<M> Kind<M> for CompoundKind
where
    M: Compound + Model<Node = NodeOf<M>, Scratch = <M as Interface>::Output>,
{
    const OUTLINE: &'static Outline = &Outline::leaf::<M>(M::KIND);

    fn describe(model: &M) -> Description<'_> {
        Description::Compound(model)
    }

    fn node(_: &M) -> M::Node {
        CompoundNode::default()
    }

    fn prepare(
        model: &M,
        (node, out): (&mut M::Node, &mut M::Output),
        (_, leaf): (&Shape, usize),
        preparation: &mut Preparation,
    ) -> Verdict {
        let senders = model.prepare(&mut node.engine, &preparation.visible)?;
        preparation.fan_in_counter.compounds.push((leaf, senders));
        preparation.shares_across |=
            M::has_occurrences(&node.engine) || M::shares_across(&node.engine);
        ports::reserve(out, senders);
        Ok(())
    }

    fn start<T: Time>(
        model: &mut M,
        node: &mut M::Node,
        out: &mut M::Output,
        starter: &mut Starter<'_, T>,
    ) {
        starter.reserve(&mut node.input, out);
        starter.start(&mut |start| {
            let next = model.start(&mut node.engine, &node.input, start)?;
            Ok(crate::schedule::Clock { last: start.now, next })
        });
    }

    fn inner_times<T: Time>(model: &M, node: &M::Node, leaf: usize, times: &mut InnerTimes<T>) {
        times.extend(model.timing(&node.engine).map(|timing| (leaf, timing.retyped().clone())));
    }

    #[hot]
    fn send<P: Place<Model = M>, X: Mode>(
        place: P,
        out: &mut M::Output,
        leaf: usize,
        routing: &mut Routing<'_, P::Root, X>,
    ) {
        if X::SCANS && routing.clocks[leaf].next > routing.now {
            return;
        }
        let now = same(routing.now);
        // The sender is noted twice: here for a network's messages to shared instances, which leave
        // during its output function, and below for those that wait on its ports.
        if X::WATCHES && routing.round.options.logs {
            note_sender(routing.round.status, leaf);
        }
        let mut call = Call(leaf, Function::Round);
        // The call is given no clocks, so that those of a small model can stay in registers.
        sending(
            place,
            Routing { clocks: &[], ..routing.reborrow() },
            |model, engine, report, parent| model.output::<X>(engine, now, out, report, parent),
        );
        if X::WATCHES && routing.round.options.logs {
            note_sender(routing.round.status, leaf);
        }
        call.1 = Function::Routing;
        out.__write(&mut Emit(place, routing));
        call.end();
        routing.advance();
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
        routing.round.arrive();
        if routing.delivers() {
            let (node, leaf) = place.node(routing.node);
            if ports::put::<PORT, T>(&mut node.input, lane, message) && !X::SCANS {
                routing.round.active.influence(leaf);
            }
        }
        if const { matches!(M::KIND, ModelKind::Network) } {
            let port = const { ports::position(M::Input::PORTS, PORT) };
            pass(place, routing, Passing::Input(port, lane, message));
        }
    }

    #[hot]
    fn relay<P: Place<Model = M>, X: Mode>(
        place: P,
        routing: &mut Routing<'_, P::Root, X>,
        message: SharedMessage<'_>,
    ) {
        // A leaf that is still sending is where the message came from. It is part of the shared
        // instance, and so cannot have an occurrence of it.
        if !place.node(routing.node).0.is_sending {
            pass(place, routing, Passing::Shared(message));
        }
    }

    #[hot]
    fn transit<T: Time, X: Mode>(
        model: &mut M,
        node: &mut M::Node,
        leaf: usize,
        round: &mut Transitions<'_, T>,
    ) {
        let is_imminent = round.clock::<X>(leaf).1;
        let kind = match (is_imminent, ports::any(&node.input) || M::has_messages(&node.engine)) {
            (true, false) => Transition::Internal,
            (false, true) => Transition::External,
            (true, true) => Transition::Confluent,
            (false, false) => return round.advance::<X>(),
        };
        let (mut counts, first) = (Counts::default(), round.status.log.len());
        let mut report = CompoundReport::new(&mut counts, round.options);
        report.round = round.status.round;
        report.log = (X::WATCHES && round.options.logs).then_some(&mut round.status.log);
        let call = Call(leaf, Function::Round);
        let next = model.transition::<X>(
            &mut node.engine,
            same(round.now),
            kind,
            &node.input,
            &mut report,
        );
        call.end();
        let CompoundReport { stop, fault, log, .. } = report;
        log.into_iter().for_each(|log| note::sign(&mut log[first..], leaf));
        round.counts.absorb(counts);
        round.status.absorb(leaf, stop, fault);
        ports::clear(&mut node.input);
        round.set::<X>(leaf, is_imminent, same(next));
        round.advance::<X>();
    }

    fn dissolve(model: M) -> Result<Box<dyn Any>, M> {
        model.dissolve()
    }

    fn find_within(model: &M, node: &M::Node, path: &str, trail: &mut Trail) -> Option<usize> {
        model.find_within(&node.engine, path, trail)
    }

    #[hot]
    fn drive(
        model: &mut M,
        node: &mut M::Node,
        out: &mut M::Output,
        run: &mut Run<'_, '_, M::Time, M::Output>,
    ) -> bool {
        if const { !matches!(M::KIND, ModelKind::Network) } {
            return false;
        }
        // The network's own loop takes no input and keeps no log. For those, the caller makes one
        // round with the network as a leaf.
        if ports::any(&node.input) || run.options.logs {
            run.most = 1;
            return false;
        }
        model.drive(&mut node.engine, out, run)
    }
}

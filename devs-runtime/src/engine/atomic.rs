//! An atomic model as a leaf, and the one definition of its transition.

use devs_macros::hot;

use super::leaf::{Emit, note_sender};
use super::mode::{Mode, Outside};
use super::model::{Kind, Model, Place, Routing};
use super::note::address;
use super::start::Starter;
use super::transitions::{Transitions, note};
use crate::description::{Description, ModelKind, Outline};
use crate::model::panic::{Call, Function};
use crate::model::ports;
use crate::model::time::{Time, same};
use crate::{Atomic, Context, Interface, Message, Ports, Transition};

/// The `Kind` of an [`Atomic`].
pub struct AtomicKind;

impl<M> Kind<M> for AtomicKind
where
    M: Atomic + Model<Node = <M as Interface>::Input, Scratch = <M as Interface>::Output>,
{
    const OUTLINE: &'static Outline = &Outline::leaf::<M>(ModelKind::Atomic);
    const LEAVES: Option<usize> = Some(1);
    const ATOMIC: bool = true;

    #[hot]
    fn describe(model: &M) -> Description<'_> {
        if const { M::ANY } { Description::Checked(model) } else { Description::Plain }
    }

    #[hot]
    fn node(_: &M) -> M::Input {
        M::Input::default()
    }

    #[inline(never)]
    fn start<T: Time>(
        model: &mut M,
        input: &mut M::Input,
        out: &mut M::Output,
        starter: &mut Starter<'_, T>,
    ) {
        starter.reserve(input, out);
        starter.start_atomic(model);
    }

    #[hot]
    fn output(model: &M, now: M::Time, last: M::Time, out: &mut M::Output) {
        // The bags are empty. Saying so lets the optimiser keep a lone message in a register.
        ports::clear(out);
        model.output(&Context::new(now, last, M::Time::INFINITY), out);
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
        // This look-up cannot panic, so the optimiser drops it if the model ignores the elapsed time.
        let last =
            if let Some(clock) = routing.clocks.get(leaf) { clock.last } else { routing.now };
        let mut call = Call(leaf, Function::Output);
        Self::output(place.model(routing.model), same(routing.now), same(last), out);
        call.1 = Function::Routing;
        if X::WATCHES && routing.round.options.logs {
            note_sender(routing.round.status, leaf);
        }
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
        if const { X::IS_WHOLE_BAG } {
            routing.outside.put_all::<PORT>(place.node(routing.node).0, lane);
        } else if routing.delivers() {
            let (input, leaf) = place.node(routing.node);
            if ports::put::<PORT, T>(input, lane, message) && !X::SCANS {
                routing.round.active.influence(leaf);
            }
        }
    }

    #[hot]
    fn transit<T: Time, X: Mode>(
        model: &mut M,
        input: &mut M::Input,
        leaf: usize,
        round: &mut Transitions<'_, T>,
    ) {
        let (clock, is_imminent) = round.clock::<X>(leaf);
        let mut cx = Context::new(same(round.now), same(clock.last), M::Time::INFINITY);
        let mut call = Call(leaf, Function::Internal);
        let kind = if ports::any(input) {
            round.counts.messages += ports::count(input) as u64;
            let kind = if is_imminent {
                round.counts.confluent += 1;
                call.1 = Function::Confluent;
                model.confluent(&mut cx, input);
                Transition::Confluent
            } else {
                round.counts.external += 1;
                cx.interrupt(same(clock.next));
                call.1 = Function::External;
                model.external(&mut cx, input);
                Transition::External
            };
            ports::clear(input);
            kind
        } else if is_imminent {
            round.counts.internal += 1;
            model.internal(&mut cx);
            Transition::Internal
        } else {
            call.end();
            return round.advance::<X>();
        };
        if M::ANY
            && round.options.checks
            && let Err(fault) = M::check_domains(model)
        {
            cx.raise(fault);
        }
        call.1 = Function::TimeAdvance;
        let next = same(cx.next_time(|| model.time_advance()));
        call.end();
        if X::WATCHES && round.options.logs {
            note(
                (round.options, round.status),
                (leaf, address(model)),
                kind,
                round.now - clock.last,
                next,
            );
        }
        round.status.absorb(leaf, cx.stop, cx.fault);
        round.set::<X>(leaf, is_imminent, next);
        round.advance::<X>();
    }

    #[hot]
    fn as_output(out: &mut M::Output) -> Option<&mut M::Output> {
        Some(out)
    }

    #[hot]
    fn as_inputs(nodes: &mut [M::Input]) -> &mut [M::Input] {
        nodes
    }

    #[hot]
    fn as_nodes(inputs: &mut [M::Input]) -> &mut [M::Input] {
        inputs
    }
}

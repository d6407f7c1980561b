//! A network as one leaf of its parent.
//!
//! Its output function delivers the messages within it too. If input then arrives in the same
//! round, which must stand first in every bag, or if that round is not the next after all, those
//! messages are taken back and sent again.

use alloc::boxed::Box;
use alloc::string::String;
use core::any::Any;
use core::cell::Cell;

use devs_macros::hot;

use super::engine::{Drive, Engine};
use super::{Boundary, Graph, Network, erased};
use crate::domain::{Domains, Verdict};
use crate::error::Fault;
use crate::kernel::note::Log;
use crate::kernel::probe::Recorder;
use crate::kernel::reflect::{Reflect, Whole};
use crate::kernel::round::{Halt, Pace};
use crate::kernel::tokens::{Feeds, HasInput, Named};
use crate::kernel::{Behaviour, Event, LeafKind, LeafNode, Report, Start};
use crate::path::Steps;
use crate::queue::{Agenda, Clock};
use crate::shape::Timing;
use crate::shape::{Detail, ModelKind, Shape};
use crate::{Interface, Model, Ports, Time, Transition, ports};

/// Runs a network as a leaf.
pub struct NetworkBehaviour;

/// The routes, the bags and the queue of a network. It is empty until build has flattened it.
pub struct NetworkEngine<T: Time>(Option<Box<Engine<T>>>);

impl<T: Time> Default for NetworkEngine<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<P: Boundary> Interface for Network<P> {
    type Time = P::Time;
    type Input = P::Input;
    type Output = P::Output;
}

impl<P: Boundary> Named for Network<P> {
    type Inputs = P::Inputs;
    type Outputs = P::Outputs;
    const INPUTS: P::Inputs = P::INPUTS;
    const OUTPUTS: P::Outputs = P::OUTPUTS;
}

#[diagnostic::do_not_recommend]
impl<P: Boundary + HasInput<PORT, Form, T>, const PORT: u64, Form, T> HasInput<PORT, Form, T>
    for Network<P>
{
}

#[diagnostic::do_not_recommend]
impl<P: Boundary + Feeds<PORT, Form, Target>, const PORT: u64, Form, Target>
    Feeds<PORT, Form, Target> for Network<P>
{
}

impl<P: Boundary> Domains for Network<P> {}

impl<P: Boundary> Whole for Network<P> {
    fn child<'a>(network: &'a Self, steps: &mut Steps<'_>) -> Result<&'a dyn Reflect, String> {
        let (pool, position) = network.graph.member_at(steps)?;
        Ok(network.graph.pools[pool].reflect(position))
    }

    fn child_mut<'a>(
        network: &'a mut Self,
        steps: &mut Steps<'_>,
    ) -> Result<&'a mut dyn Reflect, String> {
        let (pool, position) = network.graph.member_at(steps)?;
        Ok(network.graph.pools[pool].reflect_mut(position))
    }
}

impl<P: Boundary> Model for Network<P> {
    type Node = LeafNode<P::Input, NetworkEngine<P::Time>>;
    type Scratch = P::Output;
    type Kind = LeafKind<NetworkBehaviour>;
}

impl<P: Boundary> Behaviour<Network<P>> for NetworkBehaviour {
    type Engine = NetworkEngine<P::Time>;

    fn shape(network: &Network<P>, detail: Detail) -> Shape {
        let directory = (detail == Detail::Full).then(|| Box::new(network.graph.directory()));
        Shape { directory, ..Shape::leaf::<Network<P>>(ModelKind::Network) }
    }

    fn describe(network: &Network<P>, leaf: usize, recorder: &mut dyn Recorder) -> Verdict {
        let (position, collector) = recorder.network(leaf);
        collector
            .downcast_mut()
            .map_or(Ok(()), |collector| network.graph.describe(position, collector))
    }

    fn dissolve(network: Network<P>) -> Result<Box<dyn Any>, Network<P>> {
        Ok(Box::new(network.graph))
    }

    fn prepare(
        Network { graph, .. }: &Network<P>,
        engine: &mut Self::Engine,
    ) -> Result<usize, Box<Fault>> {
        let engine = match &mut engine.0 {
            Some(engine) if engine.fits(graph) => {
                if engine.sent.is_some() {
                    engine.recall(graph);
                }
                engine.recheck(graph).map(|()| engine)?
            }
            other => other.insert(Engine::new(graph)?),
        };
        engine.plan(graph, P::Input::PORTS.len()..engine.router.outlets.len())
    }

    fn start(
        Network { graph, .. }: &mut Network<P>,
        engine: &mut Self::Engine,
        input: &P::Input,
        start: &Start<'_, P::Time>,
    ) -> Result<Clock<P::Time>, Box<Fault>> {
        let Some(engine) = &mut engine.0 else { return Ok(Clock::PASSIVE) };
        erased::each_room(input, &mut |port, room| {
            *super::layout::grow(&mut engine.weights, port, 0) = room
        });
        engine.plan(graph, 0..P::Input::PORTS.len())?;
        engine.start(graph, start)?;
        Ok(Clock { last: start.now, next: engine.queue.earliest() })
    }

    fn timing(network: &Network<P>, engine: &Self::Engine) -> Option<Timing<P::Time>> {
        Some(engine.0.as_ref()?.timing(&network.graph))
    }

    #[hot]
    fn output<const MODE: u8>(
        Network { graph, .. }: &Network<P>,
        engine: &mut Self::Engine,
        now: P::Time,
        _: P::Time,
        out: &mut P::Output,
        outer: &mut Halt,
    ) -> Verdict {
        let (checks, log) = (outer.checks, outer.log::<MODE>());
        let (Some(engine), mut halt) = (&mut engine.0, Halt::new(checks)) else { return Ok(()) };
        if engine.sent.is_some() {
            engine.recall(graph);
        }
        halt.log = log.is_some().then(Log::new);
        let leave = &mut |port, lane, message: &dyn Any| {
            erased::put(out, port, lane, message);
        };
        engine.send(graph, now, leave, &mut halt);
        engine.hand_over(graph, &mut halt, log);
        halt.take_finding().map_or(Ok(()), |finding| Err(engine.layout.locate(graph, finding)))
    }

    #[hot]
    fn transition<const MODE: u8>(
        Network { graph, .. }: &mut Network<P>,
        engine: &mut Self::Engine,
        input: &P::Input,
        event: Event<P::Time>,
        report: &mut Report<'_>,
    ) -> P::Time {
        let (Some(engine), mut halt) = (&mut engine.0, Halt::new(report.checks)) else {
            return P::Time::INFINITY;
        };
        halt.log = report.log.is_some().then(Log::new);
        if event.transition != Transition::Internal {
            let arrivals = |arrive: &mut ports::Arrive<'_>| ports::each_message(input, arrive);
            engine.resend(
                graph,
                event.now,
                event.transition == Transition::Confluent,
                &arrivals,
                &mut halt,
            );
        }
        engine.update(graph, event.now, report.counts, &mut halt);
        engine.hand_over(graph, &mut halt, report.log.as_deref_mut());
        engine.conclude(graph, event.now, halt, report)
    }

    const DRIVES: bool = true;

    fn drive(
        Network { graph, .. }: &mut Network<P>,
        engine: &mut Self::Engine,
        out: &mut P::Output,
        pace: &mut Pace<P::Time>,
        report: &mut Report<'_>,
    ) -> P::Time {
        let (Some(engine), mut halt) = (&mut engine.0, Halt::new(report.checks)) else {
            return P::Time::INFINITY;
        };
        let left = Cell::new(false);
        let leave = &mut |port, lane, message: &dyn Any| {
            left.set(true);
            erased::put(out, port, lane, message);
        };
        let mut drive =
            Drive { graph, pace, counts: report.counts, halt: &mut halt, leave, left: &left };
        engine.drive(&mut drive);
        if halt.checks
            && let Err(fault) = ports::check(out)
        {
            halt.fail_located(fault);
        }
        engine.conclude(graph, pace.now, halt, report)
    }
}

impl<T: Time> Engine<T> {
    /// Reports on a round, makes its changes, and returns the time of the next.
    #[hot]
    fn conclude(
        &mut self,
        graph: &mut Graph<T>,
        now: T,
        mut halt: Halt,
        report: &mut Report<'_>,
    ) -> T {
        if halt.raised {
            report.stop |= halt.stopped;
            report.fault = halt.take_finding().map(|finding| self.layout.locate(graph, finding));
        }
        if !self.changes.is_empty() && report.fault.is_none() {
            report.fault = self.restructure(graph, now).err();
        }
        let next = self.queue.earliest();
        self.prefetch(graph);
        next
    }
}

//! A network as one leaf of its parent.
//!
//! Input must stand first in every bag, and may arrive after the network has sent. So its output
//! function only finds the messages that leave it. Its transition delivers the input, runs the members'
//! output functions again for the messages that stay within, and then makes their transitions.

use alloc::boxed::Box;
use alloc::string::String;
use core::any::Any;

use super::engine::{Engine, Nowhere, RootNetwork, ToOutput};
use super::layout::FOREIGN;
use super::router::source;
use super::sending::Sending;
use super::{Boundary, Graph, Network};
use crate::description::reflect::{Reflect, Whole};
use crate::description::sharing::{self, Instance};
use crate::description::tokens::{Feeds, HasInput, Named};
use crate::description::{ModelKind, Timing, Trail};
use crate::engine::driver::{Run, Running, drive};
use crate::engine::lost::{Loss, Owner};
use crate::engine::mode::Mode;
use crate::engine::note::{self, Site, What};
use crate::engine::status::{Round, RoundOptions, Status};
use crate::engine::top::member_trail;
use crate::engine::{Compound, CompoundKind, CompoundNode, CompoundReport, Parent, Passing, Start};
use crate::model::domain::Domains;
use crate::model::error::Fault;
use crate::model::panic;
use crate::model::path::{Steps, steps};
use crate::model::ports;
use crate::{Interface, Model, Ports, Time, Transition};

/// The routes, the bags and the schedule of a network. It is empty until build has flattened it.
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
    type Node = CompoundNode<P::Input, NetworkEngine<P::Time>>;
    type Scratch = P::Output;
    type Kind = CompoundKind;
}

impl<P: Boundary> Compound for Network<P> {
    type Engine = NetworkEngine<P::Time>;
    const KIND: ModelKind = ModelKind::Network;

    fn prepare(
        &self,
        engine: &mut Self::Engine,
        visible: &[Instance],
    ) -> Result<usize, Box<Fault>> {
        match &mut engine.0 {
            Some(engine) if engine.fits(&self.graph, visible) => engine,
            other => other.insert(Engine::new(&self.graph, visible)?),
        }
        .prepare(&self.graph)
    }

    fn start(
        &mut self,
        engine: &mut Self::Engine,
        input: &P::Input,
        start: &Start<'_, P::Time>,
    ) -> Result<P::Time, Box<Fault>> {
        let (Some(engine), graph) = (&mut engine.0, &mut self.graph) else {
            return Ok(P::Time::INFINITY);
        };
        for (port, info) in P::Input::PORTS.iter().enumerate() {
            engine.count(
                graph,
                port,
                source(graph.root, true, port, info),
                ports::room(input, info.id),
            )?;
        }
        engine.start(graph, start)
    }

    fn timing(&self, engine: &Self::Engine) -> Option<Timing<P::Time>> {
        Some(engine.0.as_ref()?.timing(&self.graph))
    }

    fn output<X: Mode>(
        &self,
        engine: &mut Self::Engine,
        now: P::Time,
        out: &mut P::Output,
        report: &mut CompoundReport<'_>,
        parent: &mut dyn Parent,
    ) {
        engine.0.iter_mut().for_each(|engine| {
            let (graph, parent) = (&self.graph, &mut ToOutput(out, Some(parent)));
            let output = |engine: &mut Engine<_>| engine.output(graph, now, report, parent);
            panic::watch(&mut **engine, output, |engine| engine.explain_panic(graph));
        });
    }

    fn transition<X: Mode>(
        &mut self,
        engine: &mut Self::Engine,
        now: P::Time,
        kind: Transition,
        input: &P::Input,
        report: &mut CompoundReport<'_>,
    ) -> P::Time {
        let arrivals = &|arrive: &mut ports::Arrive<'_>| ports::each_message(input, arrive);
        engine.0.as_mut().map_or(P::Time::INFINITY, |engine| {
            engine.guarded(&mut self.graph, |engine, graph| {
                engine.transition(graph, now, kind, arrivals, report)
            })
        })
    }

    #[inline]
    fn has_occurrences(engine: &Self::Engine) -> bool {
        engine.0.as_ref().is_some_and(|engine| engine.members.layout.uses_foreign())
    }

    fn shares_across(engine: &Self::Engine) -> bool {
        engine.0.as_ref().is_some_and(|engine| engine.preparation.shares_across)
    }

    fn pass(
        &self,
        engine: &mut Self::Engine,
        message: Passing<'_>,
        report: &mut CompoundReport<'_>,
        parent: &mut dyn Parent,
    ) {
        if let Some(engine) = &mut engine.0 {
            engine.pass(&self.graph, message, report, parent);
        }
    }

    #[inline]
    fn has_messages(engine: &Self::Engine) -> bool {
        engine.0.as_ref().is_some_and(|engine| engine.has_messages)
    }

    fn dissolve(self) -> Result<Box<dyn Any>, Self> {
        Ok(Box::new(self.graph))
    }

    fn find_within(&self, engine: &Self::Engine, path: &str, trail: &mut Trail) -> Option<usize> {
        let mut steps = steps(path);
        let (pool, position) = self.graph.member_at(&mut steps).ok()?;
        let pool = &engine.0.as_ref()?.members.layout.pools[pool];
        let base = pool.placements[position as usize].base as usize;
        *trail = member_trail(base);
        Some(base + pool.shape(position).follow(&mut steps, trail).filter(|_| steps.is_empty())?.1)
    }

    #[inline(never)]
    fn drive(
        &mut self,
        engine: &mut Self::Engine,
        out: &mut P::Output,
        outer: &mut Run<'_, '_, P::Time, P::Output>,
    ) -> bool {
        let (Some(engine), graph) = (&mut engine.0, &mut self.graph) else { return false };
        engine.schedule.cancel();
        let (options, on_output) = (&outer.options.within(), outer.on_output.as_deref_mut());
        let run = &mut Run {
            options,
            on_output,
            progress: outer.progress,
            status: outer.status,
            ..*outer
        };
        engine.guarded(graph, |Engine { members, runners, schedule, .. }, graph| {
            members.heed(options);
            let output = ToOutput(out, None);
            drive(&mut RootNetwork { graph, members, runners, output }, schedule, run);
        });
        let fault = engine.conclude(graph, run.progress.now, run.status);
        run.status.absorb(0, false, fault);
        run.progress.next = engine.schedule.earliest();
        true
    }
}

impl<T: Time> Engine<T> {
    /// Runs `work`, and spells the path of a member that panics in it.
    #[inline]
    fn guarded<R>(
        &mut self,
        graph: &mut Graph,
        work: impl FnOnce(&mut Self, &mut Graph) -> R,
    ) -> R {
        panic::watch(
            &mut (self, graph),
            |(engine, graph)| work(engine, graph),
            |(engine, graph)| engine.explain_panic(graph),
        )
    }

    #[cold]
    fn explain_panic(&self, graph: &Graph) {
        panic::complete(&|leaf| self.members.path_from_root(graph, &Site::Leaf(leaf)));
    }

    fn output(
        &mut self,
        graph: &Graph,
        now: T,
        report: &mut CompoundReport<'_>,
        parent: &mut dyn Parent,
    ) {
        let options = &RoundOptions { delivers: false, ..report.options.within() };
        let may_leave =
            !graph.scope().info.outline.outputs.is_empty() || self.members.layout.uses_foreign();
        if may_leave || options.watch.len != 0 {
            let (walk, status) =
                (self.schedule.resume(now, true), &mut Status { now: now.into(), ..Status::new() });
            let Self { schedule, members, runners, .. } = self;
            let running = &mut Running { now, schedule, counts: report.counts, options, status };
            members.heed(options);
            Sending { running, graph, members, runners, parent }.run(walk);
            self.hand_over(graph, status, report);
        }
    }

    fn pass(
        &mut self,
        graph: &Graph,
        message: Passing<'_>,
        report: &mut CompoundReport<'_>,
        parent: &mut dyn Parent,
    ) {
        let (options, status, layout) =
            (report.options.within(), &mut Status::new(), &self.members.layout);
        let (options, from, outlet, lane, value) = match message {
            // It is delivered and observed with the rest of the input.
            Passing::Input(port, lane, value) => {
                let from = source(graph.root, true, port, &graph.scope().info.outline.inputs[port]);
                (RoundOptions { delivers: false, ..options.unobserved() }, from, port, lane, value)
            }
            Passing::Shared(message) => {
                let Some(foreign) = sharing::nearest(&layout.foreign, message.name) else { return };
                let (model, outputs) =
                    (FOREIGN + foreign as u32, layout.foreign[foreign].outline.outputs);
                if layout.holders_of(model).next().is_none() {
                    return;
                }
                self.has_messages |= options.delivers;
                let port = ports::position(outputs, message.port);
                let outlet = layout.foreign_outlets[foreign] as usize + port;
                (
                    options,
                    source(model, false, port, &outputs[port]),
                    outlet,
                    message.lane,
                    message.value,
                )
            }
        };
        let round = Round { active: &mut self.schedule.active, options: &options, status };
        self.members.heed(&options);
        self.members
            .delivery(graph, &self.runners, parent)
            .send_from(round, from, outlet, lane, value);
        self.hand_over(graph, status, report);
    }

    fn transition(
        &mut self,
        graph: &mut Graph,
        now: T,
        kind: Transition,
        arrivals: &dyn Fn(&mut ports::Arrive<'_>),
        report: &mut CompoundReport<'_>,
    ) -> T {
        let (options, status) = (
            &report.options.within(),
            &mut Status { now: now.into(), round: report.round, ..Status::new() },
        );
        let (walk, parent) =
            (self.schedule.resume(now, kind != Transition::External), &mut Nowhere);
        let mut round = Round { active: &mut self.schedule.active, options, status };
        if kind != Transition::Internal {
            round.status.log.extend(options.logs.then(|| What::Sender(false).on(Site::Here)));
            self.members.heed(options);
            let mut delivery = self.members.delivery(graph, &self.runners, parent);
            arrivals(&mut |port, info, lane, message| {
                let (from, own) = (source(graph.root, true, port, info), delivery.path);
                round.depart();
                delivery.send_from(round.reborrow(), from, port, lane, message);
                let loss = Loss { port: info, is_input: true, lane };
                round.settle(Site::Here, Owner::Path(&|path| path.push_str(own)), loss);
            });
        }
        // The observer has been told of these messages by the output function.
        let (Self { schedule, members, runners, .. }, unobserved) =
            (&mut *self, &options.unobserved());
        let running =
            &mut Running { now, schedule, counts: report.counts, options: unobserved, status };
        members.heed(unobserved);
        Sending { running, graph, members, runners, parent }.run(walk);
        let walk = running.schedule.active.all();
        running.options = options;
        members.transit(graph, runners, running, walk);
        self.schedule.finish();
        self.has_messages = false;
        self.hand_over(graph, status, report);
        if report.fault.is_none() {
            report.fault = self.restructure(graph, now, report.log.as_deref_mut()).err();
        }
        self.schedule.earliest()
    }

    /// The fault of a round, if it has one, and otherwise any of its changes.
    fn conclude(&mut self, graph: &mut Graph, now: T, status: &mut Status) -> Option<Box<Fault>> {
        let fault = status.take_fault(&|site| self.members.layout.path(graph, site));
        fault.or_else(|| self.restructure(graph, now, None).err())
    }

    /// Spells the sites of a network's notes and of its fault, and hands them to the level above.
    fn hand_over(&self, graph: &Graph, status: &mut Status, report: &mut CompoundReport<'_>) {
        let spell = &|site: &Site| self.members.layout.path(graph, site);
        report.stop |= status.is_stopped;
        report.fault = report.fault.take().or(status.take_fault(spell));
        if let Some(log) = &mut report.log {
            note::resolve(&mut status.log, spell);
            log.append(&mut status.log);
        }
    }
}

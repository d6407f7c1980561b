//! Takes the messages of a running network along their routes.

use alloc::vec::Vec;
use core::any::Any;

use devs_macros::hot;

use super::change::{self, Apply};
use super::flatten::{Junction, Stage};
use super::graph::Graph;
use super::handle::ANY;
use super::layout::Layout;
use super::router::{CHANGE, DETOUR, EXIT, NOWHERE, Outlet, Route, Router, STALE};
use super::runner::Runners;
use super::scope::NONE;
use crate::Time;
use crate::kernel::note::{Site, What};
use crate::kernel::round::Halt;
use crate::queue::Queue;

/// Puts a message on an output of the whole network, given its port and lane.
pub(super) type Leave<'a> = dyn FnMut(usize, usize, &dyn Any) + 'a;

/// Takes messages along their routes.
pub(super) struct Post<'a, T: Time> {
    pub(super) graph: &'a Graph<T>,
    pub(super) layout: &'a Layout,
    pub(super) router: &'a mut Router,
    pub(super) runners: &'a mut Runners<T>,
    pub(super) changes: &'a mut Vec<(u32, Apply<T>)>,
    pub(super) leave: &'a mut Leave<'a>,
    pub(super) couplings: usize,
}

/// The pool whose runner is taken out, and how to deliver there.
type Own<'a, T> = (u32, &'a mut dyn FnMut(Route, &dyn Any, &mut Queue<T>, &mut Halt));

impl<T: Time> Post<'_, T> {
    /// The routes of a port. `leaf` is one of its member's, or [`NONE`] for an input of the network.
    #[hot]
    pub(super) fn outlet(
        &mut self,
        index: usize,
        leaf: u32,
        port: usize,
        lane: Option<usize>,
        halt: &mut Halt,
    ) -> Outlet {
        if self.router.outlets[index].first.pool == STALE {
            self.refresh(index, leaf, port, lane.is_some(), halt);
        }
        let outlet = self.router.outlets[index];
        lane.map_or(outlet, |lane| self.router.of_lane(outlet, lane))
    }

    fn junction(&self, leaf: u32, port: usize, lane: u32) -> Junction {
        let entry =
            if leaf == NONE { self.graph.root } else { self.layout.entry_at(leaf as usize) };
        Junction { entry, is_input: leaf == NONE, port: port as u32, lane }
    }

    /// Notes the ports that a message from an outlet crosses, if the round is observed.
    #[hot]
    pub(super) fn note(
        &self,
        leaf: u32,
        port: usize,
        lane: usize,
        message: &dyn Any,
        halt: &mut Halt,
    ) {
        if let Some(log) = &mut halt.log {
            let source = self.junction(leaf, port, u32::try_from(lane).unwrap_or(ANY));
            super::crossings::crossings(
                self.graph,
                self.layout,
                self.couplings,
                source,
                message,
                log,
            );
        }
    }

    #[cold]
    #[inline(never)]
    fn refresh(&mut self, index: usize, leaf: u32, port: usize, indexed: bool, halt: &mut Halt) {
        let source = self.junction(leaf, port, if indexed { ANY } else { 0 });
        self.router.allow(self.couplings);
        if let Err(fault) = self.router.refresh(self.graph, self.layout, index, source) {
            halt.fail_located(fault);
        }
    }

    pub(super) fn take(
        &mut self,
        route: Route,
        lane: usize,
        message: &dyn Any,
        queue: &mut Queue<T>,
        halt: &mut Halt,
        own: Own<'_, T>,
    ) {
        match route.pool {
            NOWHERE | STALE => {}
            EXIT => (self.leave)(route.port as usize, route.lane_for(lane), message),
            CHANGE => {
                (self.graph.scope_of(route.position).unwrap_change)(message, &mut |function| {
                    self.changes.extend(
                        change::function(function).map(|function| (route.position, function)),
                    );
                })
            }
            DETOUR => {
                let (route, stages) = self.router.detours[route.position as usize].clone();
                self.pass(stages, route, lane, message, queue, halt, own);
            }
            pool if pool == own.0 => (own.1)(route, message, queue, halt),
            pool => {
                if let Some(runner) = &mut self.runners[pool as usize] {
                    runner.deliver(
                        &*self.graph.pools[pool as usize],
                        route,
                        lane,
                        message,
                        queue,
                        halt,
                    );
                }
            }
        }
    }

    /// Delivers the messages on the network's own inputs.
    pub(super) fn admit(&mut self, arrivals: &Arrivals<'_>, queue: &mut Queue<T>, halt: &mut Halt) {
        halt.log.iter_mut().for_each(|log| log.push(What::Sender(false).on(Site::Here)));
        arrivals(&mut |port, info, lane, message| {
            self.note(NONE, port, lane, message, halt);
            let outlet = self.outlet(port, NONE, port, info.is_indexed().then_some(lane), halt);
            self.take(outlet.first, lane, message, queue, halt, (NOWHERE, &mut |_, _, _, _| {}));
            for next in outlet.start..outlet.end {
                self.take(
                    self.router.routes[next as usize],
                    lane,
                    message,
                    queue,
                    halt,
                    (NOWHERE, &mut |_, _, _, _| {}),
                );
            }
        });
    }

    /// Takes a message through the stages of a detour.
    #[allow(clippy::too_many_arguments, reason = "they are those of `take`, and the stages")]
    fn pass(
        &mut self,
        mut stages: core::ops::Range<usize>,
        route: Route,
        lane: usize,
        message: &dyn Any,
        queue: &mut Queue<T>,
        halt: &mut Halt,
        own: Own<'_, T>,
    ) {
        let graph = self.graph;
        while let Some(stage) = stages.next().map(|stage| self.router.stages[stage]) {
            if let Some(translation) = stage.translation(graph) {
                return (translation.apply)(message, &mut |message| {
                    self.pass(
                        stages.clone(),
                        route,
                        lane,
                        message,
                        queue,
                        halt,
                        (own.0, &mut *own.1),
                    )
                });
            }
            if let Stage::Check(Junction { entry, is_input, port, .. }) = stage
                && halt.checks
                && let Some(check) = graph.scope_of(entry).domains[usize::from(is_input)]
                && let Err(fault) = check(port as usize, message)
            {
                halt.fail_located(fault.under(&graph.path(entry)));
            }
        }
        self.take(route, lane, message, queue, halt, own);
    }
}

/// Gives each message on the network's own inputs to a function, with its port and lane.
pub(super) type Arrivals<'a> = dyn Fn(&mut crate::ports::Arrive<'_>) + 'a;

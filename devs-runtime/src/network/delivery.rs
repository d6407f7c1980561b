//! Takes the messages of a running network along their routes.

use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

use super::change::{self, Apply};
use super::graph::Graph;
use super::inboxes::Inboxes;
use super::layout::{FOREIGN, Layout, Member};
use super::levels::{narrow, translation};
use super::router::{
    self, CHANGE, DETOUR, DetourEnd, EXIT, MEMBER, Route, RouteTable, Routes, Stage, lane_for,
};
use crate::base::hash::id;
use crate::description::flatten::Junction;
use crate::description::sharing::{Reached, SharedMessage};
use crate::engine::Parent;
use crate::engine::lost::{Loss, NOTICES, Owner};
use crate::engine::mode::Outside;
use crate::engine::note::{Site, What};
use crate::engine::status::{Crossing, Round};
use crate::engine::top::member_trail;
use crate::model::ports;
use crate::{Message, PortInfo};

/// What comes into a member that is not atomic.
pub(super) enum Incoming<'a> {
    /// On the input with this hash, and this lane.
    Input((u64, usize), &'a dyn Any),
    Shared(SharedMessage<'a>),
}

/// The members that are not atomic. A message goes into one through its generated routes.
pub(super) trait Receivers {
    fn receive(
        &self,
        member: Member,
        message: Incoming<'_>,
        delivery: &mut Delivery<'_>,
        round: Round<'_>,
    );
}

pub(super) struct Delivery<'a> {
    /// The network's own path from the root.
    pub(super) path: &'a String,
    pub(super) graph: &'a Graph,
    pub(super) layout: &'a Layout,
    pub(super) router: &'a RouteTable,
    pub(super) inboxes: &'a mut Inboxes,
    pub(super) receivers: &'a dyn Receivers,
    /// The changes asked for in this round, each with the entry of its network.
    pub(super) changes: &'a mut Vec<(u32, Apply)>,
    pub(super) reached: &'a mut Reached,
    pub(super) parent: &'a mut dyn Parent,
    /// Whether every message has to be looked at: for the log, for a domain, or to hold it back.
    pub(super) inspects_all: bool,
    /// Whether some may have to be.
    pub(super) inspects_some: bool,
    /// The first leaf of the member whose own routes are running, and the `copy` of its [`DetourEnd::Relay`], if any.
    pub(super) current: (u32, usize),
}

impl<'a> Delivery<'a> {
    /// Takes a message on an output of the member at `leaf`, which has this outlet. The lane is that of an indexed port.
    #[inline]
    pub(super) fn send<T: Message>(
        &mut self,
        mut round: Round<'_>,
        from: (usize, usize),
        lane: Option<usize>,
        message: &T,
    ) {
        let (watch, own) = (round.options.watch, lane.unwrap_or(0));
        let routes = match self.router.known(from.1) {
            Some(routes) if !self.inspects_all && !watch.covers(from.0) => routes,
            _ => return self.send_any(round, from, own, message),
        };
        let routes = if lane.is_some() { routes.of_lane(own) } else { routes };
        let (mut outer, mut rest) = (None, &routes.list[..]);
        if NOTICES && rest.iter().any(|route| route.column != MEMBER) {
            round.arrive();
        }
        while !rest.is_empty() {
            let (mut bags, mut marker) = (self.inboxes.bags(), round.active.marker());
            while let [route, later @ ..] = rest
                && !watch.covers(route.leaf as usize)
            {
                if let Some(bag) = bags.get(route.column, route.position) {
                    bag.push(message.clone());
                } else if let Some(bag) = bags.get(route.column, route.position) {
                    bag.push((lane_for(route.lane, own), message.clone()));
                } else {
                    break;
                }
                marker.influence(route.leaf as usize);
                rest = later;
            }
            marker.finish();
            if let Some(&route) = rest.split_off_first() {
                outer = outer.or_else(|| Some(self.reached.begin(false)));
                self.take(round.reborrow(), routes, route, own, message);
            }
        }
        outer.into_iter().for_each(|outer| self.reached.end(outer));
    }

    /// As `send`, for a message that has to be looked at.
    fn send_any(
        &mut self,
        mut round: Round<'_>,
        (leaf, outlet): (usize, usize),
        lane: usize,
        message: &dyn Any,
    ) {
        let member = self.layout.members[leaf];
        let (pool, port) =
            (&self.layout.pools[member.pool as usize], outlet - member.outlet as usize);
        let info = &pool.outline.outputs[port];
        // Any other member has done this in its own routes.
        if pool.is_atomic() {
            let crossing = Crossing { port: info, is_input: false, lane, message };
            self.cross(round.reborrow(), leaf, crossing, (port, pool.check_output));
        }
        self.send_from(
            round,
            router::source(self.layout.entry_at(leaf), false, port, info),
            outlet,
            lane,
            message,
        );
    }

    /// Takes a message along the routes of any outlet.
    pub(super) fn send_from(
        &mut self,
        round: Round<'_>,
        source: Junction,
        outlet: usize,
        lane: usize,
        message: &dyn Any,
    ) {
        if round.options.logs {
            self.note_crossings(Junction { lane, ..source }, message, &mut round.status.log);
        }
        if self.router.known(outlet).is_none() {
            self.router.allow();
        }
        match self.router.routes((self.graph, self.layout), outlet, source) {
            Ok(routes) => self.take_all(round, routes.of_lane(lane), lane, message),
            Err(fault) => round.status.fail(Site::Here, fault),
        }
    }

    fn take_all(&mut self, mut round: Round<'_>, routes: &Routes, lane: usize, message: &dyn Any) {
        let outer = self.reached.begin(false);
        routes
            .list
            .iter()
            .for_each(|&route| self.take(round.reborrow(), routes, route, lane, message));
        self.reached.end(outer);
    }

    /// Observes and checks a message on a port of an atomic member.
    fn cross(
        &self,
        mut round: Round<'_>,
        leaf: usize,
        crossing: Crossing<'_>,
        (port, check): (usize, ports::Check),
    ) {
        if round.options.watch.covers(leaf) {
            round.reborrow().observe(member_trail(leaf), 0, crossing);
        }
        if round.options.checks
            && let Err(fault) = check(port, crossing.message)
        {
            round.status.fail(Site::Leaf(leaf), fault);
        }
    }

    fn take(
        &mut self,
        mut round: Round<'_>,
        routes: &Routes,
        route: Route,
        own: usize,
        message: &dyn Any,
    ) {
        let (lane, leaf, delivers) =
            (lane_for(route.lane, own), route.leaf as usize, round.options.delivers);
        if route.column != MEMBER {
            round.arrive();
        }
        match route.column {
            DETOUR => self.pass(round, routes, routes.detour(route), own, message),
            EXIT => {
                let port = self.graph.scope().info.outline.outputs[route.position as usize].id;
                self.parent.output(port, lane, message);
            }
            CHANGE if delivers => {
                (self.graph.scope_of(route.position).unwrap_change)(message, &mut |function| {
                    self.changes
                        .extend(change::function(function).map(|apply| (route.position, apply)));
                    round.status.must_return = true;
                })
            }
            MEMBER => {
                let pool = &self.layout.pools[self.layout.members[leaf].pool as usize];
                let port = pool.outline.inputs[route.position as usize].id;
                self.enter(round, (route.leaf, 0), Incoming::Input((port, lane), message));
            }
            column => {
                let Some(&super::inboxes::Column { port, check, put, .. }) =
                    self.inboxes.column(column)
                else {
                    return;
                };
                if self.inspects_some {
                    self.cross(
                        round.reborrow(),
                        leaf,
                        Crossing { port, is_input: true, lane, message },
                        check,
                    );
                }
                if delivers {
                    put(self.inboxes, (column, route.position), lane, message);
                    round.active.influence(leaf);
                }
            }
        }
    }

    fn enter(&mut self, round: Round<'_>, member: (u32, usize), message: Incoming<'_>) {
        let outer = core::mem::replace(&mut self.current, member);
        self.receivers.receive(self.layout.members[member.0 as usize], message, self, round);
        self.current = outer;
    }

    /// Takes a message through the stages of a detour.
    fn pass(
        &mut self,
        mut round: Round<'_>,
        routes: &Routes,
        (mut stages, end): (&[Stage], DetourEnd),
        own: usize,
        message: &dyn Any,
    ) {
        let graph = self.graph;
        while let Some(&stage) = stages.split_off_first() {
            match stage {
                Stage::Translate(declared) => {
                    let next = &mut |message: &dyn Any| {
                        self.pass(round.reborrow(), routes, (stages, end), own, message)
                    };
                    return translation(graph, declared)
                        .into_iter()
                        .for_each(|one| (one.apply)(message, next));
                }
                Stage::Check(Junction { model, is_input, port, .. }) => {
                    if round.options.checks
                        && let Some(check) =
                            graph.scope_of(model as u32).domains[usize::from(is_input)]
                        && let Err(fault) = check(port, message)
                    {
                        round.status.fail(Site::Here, fault.under(&graph.path(model as u32)));
                    }
                }
            }
        }
        let at = |junction: Junction, from: Option<(Junction, u64)>| SharedMessage {
            name: self.name(junction.model as u32),
            port: self.port(junction).id,
            lane: lane_for(narrow(junction.lane), own),
            value: message,
            from: from.map(|(from, translation)| (lane_for(narrow(from.lane), own), translation)),
        };
        match end {
            DetourEnd::Route(route) => self.take(round, routes, route, own, message),
            DetourEnd::Relay { leaf, from, copy } => {
                self.enter(round, (leaf, copy), Incoming::Shared(at(from, None)))
            }
            DetourEnd::Foreign { to, from } => {
                self.parent.to_shared(at(to, from.filter(|from| from.0.model >= FOREIGN as usize)))
            }
            DetourEnd::Taken { to, from, copy } => {
                _ = self.reached.admit(at(to, Some(from)).arrival([copy, to.model]))
            }
        }
    }

    /// The hash of a shared instance's name.
    fn name(&self, instance: u32) -> u64 {
        match instance.checked_sub(FOREIGN) {
            Some(foreign) => self.layout.foreign[foreign as usize].name,
            None => id(&self.graph.entry(instance).name),
        }
    }

    fn port(&self, Junction { model, is_input, port, .. }: Junction) -> &'static PortInfo {
        let outline =
            self.layout.outline(self.graph, model as u32).expect("a junction is that of a model");
        &(if is_input { outline.inputs } else { outline.outputs })[port]
    }

    /// Notes the ports of merged networks that a message crosses. Its routes pass them by, so this
    /// follows the couplings again.
    #[cold]
    fn note_crossings(
        &self,
        source: Junction,
        message: &dyn Any,
        log: &mut crate::engine::note::Log,
    ) {
        fn translated(
            graph: &Graph,
            stages: &[Stage],
            message: &dyn Any,
            end: &mut dyn FnMut(&dyn Any),
        ) {
            match stages {
                [] => end(message),
                [Stage::Check(_), rest @ ..] => translated(graph, rest, message, end),
                [Stage::Translate(declared), rest @ ..] => {
                    (translation(graph, *declared).into_iter()).for_each(|one| {
                        (one.apply)(message, &mut |message| translated(graph, rest, message, end))
                    })
                }
            }
        }
        self.router.allow();
        // What is wrong with a path is reported for its routes.
        let _ = self.router.walk((self.graph, self.layout), source, &mut |step, stages| {
            if !step.is_last {
                translated(self.graph, stages, message, &mut |message| {
                    let what =
                        What::message(self.port(step.to), step.to.is_input, step.to.lane, message);
                    log.push(what.at(self.graph.path(step.to.model as u32)));
                });
            }
        });
    }
}

impl Outside for Delivery<'_> {
    #[inline(never)]
    fn output<T: Message>(
        &mut self,
        round: Round<'_>,
        port: usize,
        lane: Option<usize>,
        message: &T,
    ) {
        let leaf = self.current.0 as usize;
        self.send(round, (leaf, self.layout.members[leaf].outlet as usize + port), lane, message);
    }

    fn settle(&self, mut round: Round<'_>, leaf: usize, loss: Loss) {
        let path = &|path: &mut String| {
            path.push_str(self.path);
            self.layout.write_path(self.graph, leaf, path);
        };
        round.settle(Site::Leaf(leaf), Owner::Path(path), loss);
    }

    fn to_shared(&mut self, round: Round<'_>, message: SharedMessage<'_>) {
        let (network @ (graph, layout), (leaf, source)) = ((self.graph, self.layout), self.current);
        let held =
            layout.held_by(layout.entry_at(leaf as usize)).find(|held| held.0 == message.name);
        let Some((instance, outline)) =
            held.and_then(|held| Some((held.1, layout.outline(graph, held.1)?)))
        else {
            return;
        };
        if !self.reached.admit(message.arrival([source, instance as usize])) {
            return;
        }
        let (port, lane) = (ports::position(outline.inputs, message.port), message.lane);
        let to = Junction { model: instance as usize, is_input: true, port, lane };
        if instance >= FOREIGN {
            let from = message.from.filter(|_| source >= FOREIGN as usize);
            self.parent.to_shared(SharedMessage { from, ..message });
        } else if let Some(route) = router::route_to(network, to) {
            self.take(round, &Routes::default(), route, lane, message.value);
        } else {
            let (info, outlet) = (&outline.inputs[port], self.router.entrances[&(instance, port)]);
            if round.options.logs {
                let what = What::message(info, true, lane, message.value);
                round.status.log.push(what.at(graph.path(instance)));
            }
            let source = router::source(instance, true, port, info);
            self.send_from(round, source, outlet, lane, message.value);
        }
    }
}

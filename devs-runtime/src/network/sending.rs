//! The first half of a network's round: the output functions of its imminent members.

use core::cell::Cell;

use devs_macros::hot;

use super::delivery::Delivery;
use super::engine::Members;
use super::graph::Graph;
use super::inboxes::Bags;
use super::router::Route;
use super::runner::Runners;
use crate::Time;
use crate::engine::Parent;
use crate::engine::driver::Running;
use crate::engine::leaf::note_sender;
use crate::engine::lost::{Loss, NOTICES};
use crate::engine::mode::Outside;
use crate::engine::status::Round;
use crate::model::ports::{Port, Writer};
use crate::schedule::{Clock, Marker, Schedule, Walk};

/// What the members need in order to send. It is set up in every round, so it holds few references.
pub(super) struct Sending<'a, 'r, T: Time> {
    pub(super) running: &'a mut Running<'r, T>,
    pub(super) graph: &'a Graph,
    pub(super) members: &'a mut Members,
    pub(super) runners: &'a Runners<T>,
    pub(super) parent: &'a mut dyn Parent,
}

impl<T: Time> Sending<'_, '_, T> {
    /// Runs the output functions of the leaves that `walk` comes to, and delivers their messages.
    #[hot]
    pub(super) fn run(&mut self, walk: Walk) {
        match walk.leaf() {
            Some(leaf) if !walk.has_more() => self.send_leaf(leaf),
            _ => self.send_several(walk.rebuilt()),
        }
    }

    #[hot]
    fn send_leaf(&mut self, leaf: usize) {
        let Some(member) = self.members.layout.members.get(leaf) else { return };
        let pool = member.pool as usize;
        let (runner, store) = (&self.runners[pool], &self.graph.pools[pool]);
        if runner.step.is_none() {
            return runner.send_walk(store, &mut Walk::only(leaf), self);
        }
        if self.running.options.logs {
            note_sender(self.running.status, leaf);
        }
        runner.send(store, member.position as usize, (leaf, member.outlet as usize), self);
    }

    #[inline(never)]
    fn send_several(&mut self, mut walk: Walk) {
        if !self.members.order.is_mixed {
            while let Some(member) = self.members.layout.members.get(walk.at) {
                let (pool, layout) = (member.pool as usize, &self.members.layout);
                let (runner, store) = (&self.runners[pool], &self.graph.pools[pool]);
                if runner.step.is_none() {
                    let mut rest = walk.rebuilt();
                    runner.send_walk(store, &mut rest, self);
                    walk.catch_up(&rest);
                } else if walk.is_long && layout.follows(walk.at + 1) && !self.members.inspects_some
                {
                    let leaves = layout.take_neighbours(&self.running.schedule.active, &mut walk);
                    runner.send_run(store, *member, leaves.len(), self);
                } else {
                    self.send_leaf(walk.at);
                    self.running.schedule.active.advance(&mut walk);
                }
            }
            return;
        }
        // The leaves' numbers do not follow the order of declaration.
        let mut sorted = core::mem::take(&mut self.members.sorted);
        while let Some(run) = self.running.schedule.active.run(&mut walk, usize::MAX) {
            sorted.extend(run);
        }
        self.members.order.sort(&mut sorted);
        self.running.status.must_return |= self.members.order.needs_renumbering();
        sorted.drain(..).for_each(|leaf| self.send_leaf(leaf));
        self.members.sorted = sorted;
    }

    /// The time, the clocks, and the short way for messages that nobody inspects.
    #[hot]
    pub(super) fn direct(&mut self, outlet: usize) -> (T, &[Clock<T>], Direct<'_>) {
        let Members { router, inboxes, .. } = self.members;
        let Running { now, schedule: Schedule { clocks, active, .. }, .. } = self.running;
        let (routes, bags, marker) = (router.only(), inboxes.bags(), active.marker());
        (*now, clocks, Direct { routes, bags, marker, outlet, is_stuck: false })
    }

    /// Empties an output of an atomic member. `from` is the member's leaf, and the port's outlet.
    #[inline(never)]
    pub(super) fn send<P: Port>(&mut self, from: (usize, usize), port: &mut P) {
        if !self.members.inspects_some {
            let mut direct = self.direct(from.1).2;
            direct.port::<0, P>(0, port);
            direct.marker.finish();
        }
        if port.bag().has_messages() {
            self.send_each(from, port);
        }
    }

    #[inline(never)]
    fn send_each<P: Port>(&mut self, from: (usize, usize), port: &mut P) {
        let (mut delivery, (_, mut round)) = self.split();
        port.bag_mut().drain(|item| {
            let (lane, message) = P::unpack(item);
            round.depart();
            delivery.send(round.reborrow(), from, P::HAS_LANES.then_some(lane), message);
            if const { NOTICES } {
                let member = delivery.layout.members[from.0];
                let outputs = delivery.layout.pools[member.pool as usize].outline.outputs;
                let loss =
                    Loss { port: &outputs[from.1 - member.outlet as usize], is_input: false, lane };
                delivery.settle(round.reborrow(), from.0, loss);
            }
        });
    }

    /// The way of the messages, the clocks and the round.
    #[hot]
    pub(super) fn split(&mut self) -> (Delivery<'_>, (&[Clock<T>], Round<'_>)) {
        let Self { running, graph, members, runners, parent } = self;
        (members.delivery(graph, *runners, *parent), running.round())
    }
}

/// Takes lone messages that have one receiver straight to its bag. It goes through the ports of
/// neighbouring members in turn, and leaves them alone from the first that has anything else.
pub(super) struct Direct<'a> {
    routes: &'a [Cell<Route>],
    bags: Bags<'a>,
    pub(super) marker: Marker<'a>,
    /// That of the current member's first port.
    pub(super) outlet: usize,
    pub(super) is_stuck: bool,
}

impl Writer<'_> for Direct<'_> {
    #[hot]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
        let sent = port.bag_mut();
        if const { !P::HAS_LANES }
            && !self.is_stuck
            && sent.len() == 1
            && let Some(route) = self.routes.get(self.outlet + index).map(Cell::get)
            && let Some(bag) = self.bags.get(route.column, route.position)
            && let Some(message) = sent.take_only(|_| true)
        {
            bag.push(message);
            self.marker.influence(route.leaf as usize);
        }
        self.is_stuck |= sent.has_messages();
    }
}

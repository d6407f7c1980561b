//! The first half of a network's round: the output functions of its imminent members.

use devs_macros::hot;

use super::delivery::Delivery;
use super::engine::Members;
use super::graph::Graph;
use super::runner::Runners;
use crate::engine::Parent;
use crate::engine::driver::Running;
use crate::engine::status::Round;
use crate::schedule::{Clock, Walk};
use crate::{Message, Time};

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
        let Some(&member) = self.members.layout.members.get(leaf) else { return };
        let pool = member.pool as usize;
        self.runners[pool].send(&*self.graph.pools[pool], leaf, None, self);
    }

    #[inline(never)]
    fn send_several(&mut self, mut walk: Walk) {
        if !self.members.order.is_mixed {
            while let Some(member) = self.members.layout.members.get(walk.at) {
                let pool = member.pool as usize;
                self.runners[pool].send(&*self.graph.pools[pool], walk.at, Some(&mut walk), self);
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

    /// Takes a message on an output of the atomic member at `leaf`, which has this outlet.
    #[hot]
    pub(super) fn send<M: Message>(
        &mut self,
        (leaf, outlet): (usize, usize),
        lane: Option<usize>,
        message: &M,
    ) {
        let Members { router, inboxes, inspects_some, .. } = self.members;
        if !*inspects_some
            && lane.is_none()
            && let Some([route]) = router.outlets[outlet].get().map(|routes| &routes.list[..])
            && let Some(bag) = inboxes.bag(route.column, route.position)
        {
            bag.push(message.clone());
            return self.running.schedule.active.influence(route.leaf as usize);
        }
        self.send_to_each((leaf, outlet), lane, message);
    }

    #[inline(never)]
    fn send_to_each<M: Message>(&mut self, from: (usize, usize), lane: Option<usize>, message: &M) {
        let (mut delivery, (_, round)) = self.split();
        delivery.send(round, from, lane, message);
    }

    /// The way of the messages, the clocks and the round.
    #[hot]
    pub(super) fn split(&mut self) -> (Delivery<'_>, (&[Clock<T>], Round<'_>)) {
        let Self { running, graph, members, runners, parent } = self;
        (members.delivery(graph, *runners, *parent), running.round())
    }
}

//! Takes a member's message along its routes. Those to its own pool need no virtual call.

use core::any::Any;

use devs_macros::hot;

use super::atomics::suffice;
use super::post::Post;
use super::router::Route;
use super::spare::{Known, Letter, Spare};
use super::{NetworkModel, erased};
use crate::kernel::Kind;
use crate::kernel::round::Halt;
use crate::queue::{Marks, Queue};
use crate::{Ports, ports};

/// The members of a pool that a sender can deliver to. One that needs its own node while it sends
/// stands between `before` and `after`; otherwise `before` is all of them.
pub(super) struct Peers<'a, M: NetworkModel> {
    pub(super) pool: u32,
    pub(super) models: &'a [M],
    pub(super) before: &'a mut [M::Node],
    pub(super) after: &'a mut [M::Node],
    pub(super) spare: &'a mut Spare<M>,
}

impl<M: NetworkModel> Peers<'_, M> {
    #[hot]
    fn deliver(
        &mut self,
        route: Route,
        lane: usize,
        message: &(impl Letter + ?Sized),
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
    ) {
        let position = route.position as usize;
        let node = match position.checked_sub(self.before.len() + 1) {
            Some(later) if !M::Kind::ATOMIC => &mut self.after[later],
            _ => &mut self.before[position],
        };
        self.spare.deliver(&self.models[position], node, route, lane, message, queue, halt);
    }

    #[hot]
    pub(super) fn reborrow(&mut self) -> Peers<'_, M> {
        Peers {
            pool: self.pool,
            models: self.models,
            before: self.before,
            after: self.after,
            spare: self.spare,
        }
    }

    /// Takes a message along every route of an outlet.
    #[inline(never)]
    pub(super) fn send<const PORT: u64, T: 'static>(
        mut self,
        leaf: u32,
        post: &mut Post<'_, M::Time>,
        lane: usize,
        message: &T,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
    ) {
        let port = const { ports::position(M::Output::PORTS, PORT) };
        let (index, indexed) = (
            post.layout.homes[leaf as usize].outlet as usize + port,
            M::Output::PORTS[port].is_indexed(),
        );
        post.note(leaf, port, lane, message, halt);
        let outlet = post.outlet(index, leaf, port, indexed.then_some(lane), halt);
        let (mut route, mut next, is_plain) =
            (outlet.first, outlet.start as usize, suffice::<M>(halt));
        loop {
            if M::Kind::ATOMIC && route.pool == self.pool {
                self.deliver(route, lane, &Known(message), queue, halt);
            } else {
                let pool = self.pool;
                let own = &mut |route, message: &dyn Any, queue: &mut _, halt: &mut _| {
                    self.deliver(route, lane, message, queue, halt)
                };
                post.take(route, lane, message, queue, halt, (pool, own));
            }
            let (mut rest, mut marks) =
                (&post.router.routes[next..outlet.end as usize], Marks::NONE);
            while let [to, later @ ..] = rest
                && is_plain
                && to.pool == self.pool
            {
                if put::<M, T>(
                    &mut self.before[to.position as usize],
                    to.port,
                    to.lane_for(lane),
                    message,
                ) {
                    marks.add(to.base as usize, queue);
                }
                rest = later;
            }
            marks.flush(queue);
            let [to, later @ ..] = rest else { return };
            (route, next) = (*to, outlet.end as usize - later.len());
        }
    }
}

/// Puts a message in a bag of an atomic member, unchecked and unobserved, and tells whether it is the first.
#[hot]
pub(super) fn put<M: NetworkModel, T: 'static>(
    node: &mut M::Node,
    port: u32,
    lane: usize,
    message: &T,
) -> bool {
    let port = if M::Input::PORTS.len() == 1 { 0 } else { port as usize };
    match M::Kind::own_input(node) {
        Some(input) => erased::put(input, port, lane, &Known(message)),
        None => false,
    }
}

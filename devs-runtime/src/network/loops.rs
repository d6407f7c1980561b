//! The two halves of a round, for the members of one type.

use core::any::Any;

use devs_macros::hot;

use super::NetworkModel;
use super::engine::{Drive, Engine, Sending};
use super::layout::Home;
use super::post::Post;
use super::router::{NOWHERE, Route, Shortcut};
use super::runner::TypedRunner;
use super::spare::{Known, Spare};
use super::store::{Pool, Store};
use crate::cache::prefetch;
use crate::kernel::round::{self, Exit, Halt, RUN, Transitions, WATCH};
use crate::kernel::{Cursor, Kind, Top};
use crate::queue::{Queue, Walk};
use crate::{Counts, Ports, Time, ports};

/// The members of a pool that a sender can deliver to. One that needs its own node while it sends
/// stands between `before` and `after`; otherwise `before` is all of them.
struct Peers<'a, M: NetworkModel> {
    pool: u32,
    models: &'a [M],
    before: &'a mut [M::Node],
    after: &'a mut [M::Node],
    spare: &'a mut Spare<M>,
}

impl<M: NetworkModel> Peers<'_, M> {
    #[hot]
    fn deliver<const MODE: u8>(
        &mut self,
        route: Route,
        lane: usize,
        message: &(impl super::spare::Letter + ?Sized),
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
    ) {
        let position = route.position as usize;
        let node = match position.checked_sub(self.before.len() + 1) {
            Some(later) if !M::Kind::ATOMIC => &mut self.after[later],
            _ => &mut self.before[position],
        };
        self.spare.deliver::<MODE, _>(
            &self.models[position],
            node,
            route,
            lane,
            message,
            queue,
            halt,
        );
    }

    #[hot]
    fn reborrow(&mut self) -> Peers<'_, M> {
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
    fn send<const PORT: u64, T: 'static>(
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
        let (mut route, mut next) = (outlet.first, outlet.start);
        loop {
            if M::Kind::ATOMIC && route.pool == self.pool {
                self.deliver::<WATCH>(route, lane, &Known(message), queue, halt);
            } else {
                let pool = self.pool;
                let own = &mut |route, message: &dyn Any, queue: &mut _, halt: &mut _| {
                    self.deliver::<WATCH>(route, lane, message, queue, halt)
                };
                post.take(route, lane, message, queue, halt, (pool, own));
            }
            if next == outlet.end {
                return;
            }
            (route, next) = (post.router.routes[next as usize], next + 1);
        }
    }
}

/// Takes the messages that leave one member.
struct Leaving<'a, 'p, M: NetworkModel, const MODE: u8> {
    home: Home,
    peers: Peers<'a, M>,
    shortcuts: &'a [Shortcut],
    post: &'a mut Post<'p, M::Time>,
}

impl<M: NetworkModel, const MODE: u8> Exit<Queue<M::Time>> for Leaving<'_, '_, M, MODE> {
    const TAKES: bool = true;

    #[hot]
    fn leave<const PORT: u64, T: 'static>(
        &mut self,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
        lane: usize,
        message: &T,
    ) {
        let Shortcut { pool, position, base, port } = self.shortcuts
            [self.home.outlet as usize + const { ports::position(M::Output::PORTS, PORT) }];
        let watched = halt.log::<MODE>().is_some();
        if M::Kind::ATOMIC && pool == self.peers.pool && !watched {
            self.peers.deliver::<RUN>(
                Route { pool, position, base, port, lane: 0 },
                0,
                &Known(message),
                queue,
                halt,
            );
        } else if pool != NOWHERE || watched {
            self.peers.reborrow().send::<PORT, T>(
                self.home.base,
                self.post,
                lane,
                message,
                queue,
                halt,
            );
        }
    }
}

/// The two halves of a round, for as long as a walk stays in one pool and nobody observes it.
pub(super) trait Halves<T: Time> {
    fn send(&mut self, pool: u32, sending: &mut Sending<'_, '_, T>, walk: &mut Walk);
    fn update(
        &mut self,
        pool: u32,
        store: &mut dyn Store<T>,
        homes: &[Home],
        transitions: &mut Transitions<'_, T, Queue<T>>,
    );
    fn prefetch(&self, store: &dyn Store<T>, homes: &[Home]);
}

impl<M: NetworkModel> TypedRunner<M> {
    #[hot]
    fn outputs<const MODE: u8>(
        &mut self,
        pool: u32,
        sending: &mut Sending<'_, '_, M::Time>,
        walk: &mut Walk,
    ) {
        let Sending { post, shortcuts, queue, halt, now } = sending;
        let (models, homes) =
            (&Pool::<M>::of(&*post.graph.pools[pool as usize]).models[..], &post.layout.homes[..]);
        let TypedRunner { nodes, scratch, spare, second, .. } = self;
        let (nodes, shortcuts, now, mut here) = (&mut nodes[..], *shortcuts, *now, *walk);
        let (post, queue, halt) = (&mut **post, &mut **queue, &mut **halt);
        while let Some(&home) = homes.get(here.at).filter(|home| home.pool == pool) {
            let (model, mut unused) = (&models[home.position as usize], None);
            let (before, node, after, base) = if M::Kind::ATOMIC {
                (&mut *nodes, unused.insert(M::Kind::node(model)), &mut [][..], here.at)
            } else {
                let (before, rest) = nodes.split_at_mut(home.position as usize);
                let Some((node, after)) = rest.split_first_mut() else { break };
                (before, node, after, home.base as usize)
            };
            let exit = Leaving::<M, MODE> {
                home,
                peers: Peers { pool, models, before, after, spare: &mut *second },
                shortcuts,
                post: &mut *post,
            };
            here = round::send::<M, _, _, _, MODE>(
                spare.wiring(model, node),
                scratch,
                Top::member(base),
                queue,
                now,
                here,
                halt,
                exit,
            );
        }
        *walk = here;
    }

    #[hot]
    fn transitions<const MODE: u8>(
        &mut self,
        pool: u32,
        store: &mut dyn Store<M::Time>,
        homes: &[Home],
        outer: &mut Transitions<'_, M::Time, Queue<M::Time>>,
    ) {
        let (models, nodes, mut counts) =
            (&mut Pool::<M>::of_mut(store).models[..], &mut self.nodes[..], Counts::default());
        let mut transitions = Transitions::<_, _, MODE> {
            now: outer.now,
            agenda: &mut *outer.agenda,
            walk: outer.walk,
            counts: &mut counts,
            halt: &mut *outer.halt,
        };
        while let Some(home) = homes.get(transitions.next_leaf()).filter(|home| home.pool == pool) {
            let (position, base) = (
                home.position as usize,
                if M::Kind::ATOMIC { transitions.next_leaf() } else { home.base as usize },
            );
            M::Kind::update(&mut models[position], &mut nodes[position], base, &mut transitions);
        }
        outer.walk = transitions.walk;
        outer.counts.absorb(counts);
    }
}

impl<M: NetworkModel> Halves<M::Time> for TypedRunner<M> {
    #[hot]
    fn send(&mut self, pool: u32, sending: &mut Sending<'_, '_, M::Time>, walk: &mut Walk) {
        self.outputs::<RUN>(pool, sending, walk);
    }

    #[hot]
    fn update(
        &mut self,
        pool: u32,
        store: &mut dyn Store<M::Time>,
        homes: &[Home],
        transitions: &mut Transitions<'_, M::Time, Queue<M::Time>>,
    ) {
        self.transitions::<RUN>(pool, store, homes, transitions);
    }

    fn prefetch(&self, store: &dyn Store<M::Time>, homes: &[Home]) {
        let models = &Pool::<M>::of(store).models;
        for home in homes.iter().take_while(|home| home.pool == homes[0].pool) {
            prefetch(&models[home.position as usize]);
            prefetch(&self.nodes[home.position as usize]);
        }
    }
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
pub(super) trait Loops: NetworkModel {
    #[inline(never)]
    fn send_all(
        runner: &mut TypedRunner<Self>,
        pool: u32,
        sending: &mut Sending<'_, '_, Self::Time>,
        walk: &mut Walk,
    ) {
        runner.outputs::<WATCH>(pool, sending, walk);
    }

    #[inline(never)]
    fn update_all(
        runner: &mut TypedRunner<Self>,
        pool: u32,
        store: &mut dyn Store<Self::Time>,
        homes: &[Home],
        transitions: &mut Transitions<'_, Self::Time, Queue<Self::Time>>,
    ) {
        runner.transitions::<WATCH>(pool, store, homes, transitions);
    }

    #[inline(never)]
    fn drive_alone(
        runner: &mut TypedRunner<Self>,
        engine: &mut Engine<Self::Time>,
        drive: &mut Drive<'_, Self::Time>,
    ) {
        if const { Self::Kind::ATOMIC } {
            engine.drive(drive, Some(runner));
        }
    }
}

impl<M: NetworkModel> Loops for M {}

//! The two halves of a round, for the members of one type.

use devs_macros::hot;

use super::NetworkModel;
use super::atomics::suffice;
use super::engine::{Drive, Engine, Sending};
use super::layout::{Home, Layout};
use super::peers::Peers;
use super::post::Post;
use super::runner::TypedRunner;
use super::store::{Pool, Store};
use crate::Counts;
use crate::cache::prefetch;
use crate::kernel::round::{self, Exit, Halt, Transitions, WATCH};
use crate::kernel::{Cursor, Kind, Top};
use crate::queue::{Queue, Walk};

/// Takes the messages that leave one member.
struct Leaving<'a, 'p, M: NetworkModel> {
    leaf: u32,
    peers: Peers<'a, M>,
    post: &'a mut Post<'p, M::Time>,
}

impl<M: NetworkModel> Exit<Queue<M::Time>> for Leaving<'_, '_, M> {
    const TAKES: bool = true;

    #[hot]
    fn leave<const PORT: u64, T: 'static>(
        &mut self,
        queue: &mut Queue<M::Time>,
        halt: &mut Halt,
        lane: usize,
        message: &T,
    ) {
        self.peers.reborrow().send::<PORT, T>(self.leaf, self.post, lane, message, queue, halt);
    }
}

impl<M: NetworkModel> TypedRunner<M> {
    #[hot]
    fn outputs(&mut self, pool: u32, sending: &mut Sending<'_, '_, M::Time>, walk: &mut Walk) {
        let Sending { post, queue, halt, now, .. } = sending;
        let (models, homes) =
            (&Pool::<M>::of(&*post.graph.pools[pool as usize]).models[..], &post.layout.homes[..]);
        let TypedRunner { nodes, scratch, spare, second, .. } = self;
        let (nodes, now, mut here) = (&mut nodes[..], *now, *walk);
        let (post, queue, halt) = (&mut **post, &mut **queue, &mut **halt);
        let mut unused = None;
        while let Some(&home) = homes.get(here.at).filter(|home| home.pool == pool) {
            let model = &models[home.position as usize];
            let (before, node, after, base) = if M::Kind::ATOMIC {
                (
                    &mut *nodes,
                    unused.get_or_insert_with(|| M::Kind::node(model)),
                    &mut [][..],
                    here.at,
                )
            } else {
                let (before, rest) = nodes.split_at_mut(home.position as usize);
                let Some((node, after)) = rest.split_first_mut() else { break };
                (before, node, after, home.base as usize)
            };
            let exit = Leaving {
                leaf: home.base,
                peers: Peers { pool, models, before, after, spare: &mut *second },
                post: &mut *post,
            };
            here = round::send::<M, _, _, _, WATCH>(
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
    fn transitions(
        &mut self,
        pool: u32,
        store: &mut dyn Store<M::Time>,
        homes: &[Home],
        outer: &mut Transitions<'_, M::Time, Queue<M::Time>>,
    ) {
        let (models, nodes, mut counts) =
            (&mut Pool::<M>::of_mut(store).models[..], &mut self.nodes[..], Counts::default());
        let mut transitions = Transitions::<_, _, WATCH> {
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

    pub(super) fn prefetch_members(models: &[M], nodes: &[M::Node], homes: &[Home]) {
        for home in homes.iter().take_while(|home| home.pool == homes[0].pool) {
            prefetch(&models[home.position as usize]);
            prefetch(&nodes[home.position as usize]);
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
        if suffice::<Self>(sending.halt) {
            runner.send_atomics(pool, sending, walk)
        } else {
            runner.outputs(pool, sending, walk)
        }
    }

    #[inline(never)]
    fn update_all(
        runner: &mut TypedRunner<Self>,
        pool: u32,
        store: &mut dyn Store<Self::Time>,
        layout: &Layout,
        transitions: &mut Transitions<'_, Self::Time, Queue<Self::Time>>,
    ) {
        if suffice::<Self>(transitions.halt) {
            runner.update_atomics(pool, store, layout, transitions)
        } else {
            runner.transitions(pool, store, &layout.homes, transitions)
        }
    }

    #[inline(never)]
    fn drive_alone(
        runner: &mut TypedRunner<Self>,
        engine: &mut Engine<Self::Time>,
        drive: &mut Drive<'_, Self::Time>,
    ) -> Option<Walk> {
        if const { Self::Kind::ATOMIC } { runner.sparse_rounds(engine, drive) } else { None }
    }
}

impl<M: NetworkModel> Loops for M {}

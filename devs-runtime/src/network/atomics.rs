//! The two halves of a round that nobody observes, for the atomic members of one type.
//!
//! Active members that are adjacent both as leaves and in their pool are visited as one slice.

use core::mem;

use devs_macros::hot;

use super::NetworkModel;
use super::engine::Sending;
use super::layout::{Home, Layout};
use super::peers::{Peers, put};
use super::post::Post;
use super::router::{NOWHERE, Shortcut};
use super::runner::TypedRunner;
use super::store::{Pool, Store};
use crate::kernel::round::{Halt, RUN, Transitions};
use crate::kernel::{Behaviour, Cursor, Kind, LeafNode, Updater};
use crate::ports::{self, Port, Writer};
use crate::queue::{Clocks, Lone, Marks, Queue, Walk};
use crate::time::Encoding;
use crate::{Counts, Model, Ports, Time};

/// Whether a round of members of type `M` needs nothing that is left out here.
#[hot]
pub(super) fn suffice<M: Model>(halt: &Halt) -> bool {
    M::Kind::ATOMIC
        && halt.log.is_none()
        && !((M::Input::__DOMAINS || M::Output::__DOMAINS) && halt.checks)
}

/// Takes the next members from a walk, if they are in this pool: the home of the first, and their number.
#[hot]
fn next_members<T: Time>(
    layout: &Layout,
    pool: u32,
    queue: &Queue<T>,
    walk: &mut Walk,
) -> Option<(Home, usize)> {
    let home = *layout.homes.get(walk.at).filter(|home| home.pool == pool)?;
    if !walk.is_dense() {
        queue.advance(walk);
        return Some((home, 1));
    }
    Some((home, queue.active_set().run(walk, layout.end_of_neighbours(walk.at))?.len()))
}

impl<M: NetworkModel> TypedRunner<M> {
    #[hot]
    pub(super) fn send_atomics(
        &mut self,
        pool: u32,
        sending: &mut Sending<'_, '_, M::Time>,
        walk: &mut Walk,
    ) {
        let Sending { post, shortcuts, queue, halt, now } = sending;
        let (models, layout) =
            (&Pool::<M>::of(&*post.graph.pools[pool as usize]).models[..], post.layout);
        let (Self { nodes, scratch, second, .. }, ports) = (self, M::Output::PORTS.len());
        let Some(out) = M::Kind::own_output(scratch) else { return };
        let peers = Peers { pool, models, before: nodes, after: &mut [], spare: second };
        let mut courier =
            Courier { peers, post, queue, halt, marks: Marks::NONE, leaf: 0, shortcuts: &[] };
        let (now, mut here) = (*now, *walk);
        while let Some((home, len)) = next_members(layout, pool, courier.queue, &mut here) {
            let shortcuts = &shortcuts[home.outlet as usize..][..len * ports];
            for (at, model) in models[home.position as usize..][..len].iter().enumerate() {
                (courier.leaf, courier.shortcuts) =
                    (home.base + at as u32, &shortcuts[at * ports..][..ports]);
                let last = courier
                    .queue
                    .clocks()
                    .get(courier.leaf as usize)
                    .map_or(now, |clock| clock.last);
                ports::clear(out);
                M::Kind::output(model, now, last, out);
                out.__write(&mut courier);
            }
        }
        courier.marks.flush(courier.queue);
        *walk = here;
    }

    #[hot]
    pub(super) fn update_atomics(
        &mut self,
        pool: u32,
        store: &mut dyn Store<M::Time>,
        layout: &Layout,
        outer: &mut Transitions<'_, M::Time, Queue<M::Time>>,
    ) {
        let (models, nodes) = (&mut Pool::<M>::of_mut(store).models[..], &mut self.nodes[..]);
        let pending = &mut self.pending;
        let (now, queue, halt) = (outer.now, &mut *outer.agenda, &mut *outer.halt);
        let (mut walk, mut counts) = (outer.walk, Counts::default());
        while let (entry, Some((home, len))) = (walk, next_members(layout, pool, queue, &mut walk))
        {
            let (first, position, mut fired) =
                (entry.at, home.position as usize, entry.imminent_bits());
            let clocks = &mut queue.clocks_mut()[first..][..len];
            let (models, nodes, before) =
                (&mut models[position..][..len], &mut nodes[position..][..len], clocks[0]);
            // Receivers that are waiting for an event may keep it. The first stands for them all.
            let may_keep = fired & 1 == 0 && before.next < M::Time::INFINITY && entry.is_dense();
            if may_keep {
                pending
                    .iter_mut()
                    .zip(&*clocks)
                    .for_each(|(bits, clock)| *bits = clock.next.bits());
            }
            for at in 0..len {
                let agenda = &mut Lone(&mut clocks[at]);
                let round =
                    Transitions { now, agenda, walk: Walk::DONE, counts: &mut counts, halt };
                let mut visitor = Told { round, is_imminent: fired & 1 == 1 };
                M::Kind::update(&mut models[at], &mut nodes[at], first + at, &mut visitor);
                fired >>= 1;
            }
            if !entry.is_dense() {
                let clock = mem::replace(&mut clocks[0], before);
                queue.set(first, clock, entry.is_imminent());
            } else if may_keep {
                let same =
                    clocks.iter().zip(&*pending).map(|(clock, bits)| clock.next.bits() == *bits);
                let kept = same.rev().fold(0, |bits, is_same| bits << 1 | u64::from(is_same));
                queue.split().1.spare(first, kept & !entry.imminent_bits());
            }
        }
        outer.walk = walk;
        outer.counts.absorb(counts);
    }
}

/// The transition of a leaf of which it is known whether it is imminent.
struct Told<'a, 'c, T> {
    round: Transitions<'a, T, Lone<'c, T>, RUN>,
    is_imminent: bool,
}

impl<T> Cursor for Told<'_, '_, T> {
    const SCANS: bool = true;
}

impl<T: Time> Updater for Told<'_, '_, T> {
    #[hot]
    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
    ) {
        self.round.make_any::<M, B>(model, node, leaf, self.is_imminent);
    }
}

/// Takes the messages of one member to their receivers.
struct Courier<'a, 'p, M: NetworkModel> {
    peers: Peers<'a, M>,
    post: &'a mut Post<'p, M::Time>,
    queue: &'a mut Queue<M::Time>,
    halt: &'a mut Halt,
    marks: Marks,
    leaf: u32,
    /// One for each of the member's outputs.
    shortcuts: &'a [Shortcut],
}

impl<M: NetworkModel> Writer for Courier<'_, '_, M> {
    #[hot]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
        port.bag_mut().drain(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| {
                let ((lane, message), to) = (P::unpack(item), self.shortcuts[index]);
                if to.pool == self.peers.pool {
                    if put::<M, _>(
                        &mut self.peers.before[to.position as usize],
                        to.port,
                        0,
                        message,
                    ) {
                        self.marks.add(to.base as usize, self.queue);
                    }
                } else if to.pool != NOWHERE {
                    let Self { peers, post, queue, halt, leaf, .. } = self;
                    peers
                        .reborrow()
                        .send::<ID, P::Message>(*leaf, post, lane, message, queue, halt);
                }
            },
        );
    }
}

//! Runs all the members of one type, with the engine's own code for each.
//!
//! A round makes one virtual call for each run of active members of one type.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::mem::ManuallyDrop;

use devs_macros::hot;

use super::delivery::{Delivery, Incoming};
use super::inboxes::Inboxes;
use super::layout::{Layout, Member};
use super::store::{NetworkModel, Store, models, models_mut};
use crate::description::Shape;
use crate::description::sharing::{self, Reached};
use crate::engine::leaf::{note_sender, pass_any};
use crate::engine::mode::{self, Watched};
use crate::engine::route::Top;
use crate::engine::start::{InnerTimes, Preparation, Starter};
use crate::engine::status::Round;
use crate::engine::sweep::Sweeps;
use crate::engine::{Kind, Transitions, Wire};
use crate::model::domain::Verdict;
use crate::model::ports::{self, Port, Writer};
use crate::schedule::{Clock, Walk};
use crate::{Ports, Time};

/// A member, by its pool and its position there.
pub(super) type Position = (usize, usize);

/// The first half of a round.
pub(super) struct Sending<'a, 'd, T> {
    pub(super) now: T,
    pub(super) clocks: &'a [Clock<T>],
    pub(super) walk: Walk,
    pub(super) round: Round<'a>,
    pub(super) delivery: &'a mut Delivery<'d>,
}

/// Where the bags and the leaves of the members are.
pub(super) type Surroundings<'a> = (&'a mut Inboxes, &'a Layout);

/// The members of one type, without that type. Each `store` is their pool.
pub(super) trait Runner<T: Time>: Send {
    /// Adds its pool to the inboxes, and gives the check of its outputs.
    fn register(&self, inboxes: &mut Inboxes) -> ports::Check;
    /// Makes the bags of a member.
    fn make_node(&mut self, store: &dyn Store, inboxes: &mut Inboxes, at: Position);
    fn prepare(&mut self, _: &dyn Store, _: usize, _: &Shape, _: &mut Preparation) -> Verdict {
        Ok(())
    }
    fn start(
        &mut self,
        store: &mut dyn Store,
        inboxes: &mut Inboxes,
        at: Position,
        starter: &mut Starter<'_, T>,
    );
    fn inner_times(&self, _: &dyn Store, _position: usize, _: &mut InnerTimes<T>) {}

    /// Runs output functions and delivers the messages, for as long as the walk stays in this pool.
    fn send(&self, store: &dyn Store, pool: u32, sending: &mut Sending<'_, '_, T>);
    fn receive(&self, _: Member, _: Incoming<'_>, _: &mut Delivery<'_>, _: Round<'_>) {}
    /// Makes transitions, for as long as the walk stays in this pool.
    fn transit(
        &mut self,
        store: &mut dyn Store,
        pool: u32,
        around: Surroundings<'_>,
        round: &mut Transitions<'_, T>,
    );
    /// Makes those of some runs of members on threads.
    #[cfg(feature = "rayon")]
    fn transit_runs<'a>(
        &'a mut self,
        store: &'a mut dyn Store,
        inboxes: &'a mut Inboxes,
        runs: super::threaded::Runs<'a, T>,
        round: &mut Transitions<'a, T>,
    );
    fn prefetch(&self, store: &dyn Store, positions: &[u32]);
}

pub(super) fn new<M: NetworkModel>() -> Box<dyn Runner<M::Time>> {
    if const { M::Kind::ATOMIC } {
        Box::new(Atomics::<M>(RefCell::default()))
    } else {
        Box::new(Others::<M> { nodes: Vec::new(), scratch: RefCell::default() })
    }
}

fn prefetch<M: 'static>(store: &dyn Store, positions: &[u32]) {
    let models = models::<M>(store);
    for &position in positions {
        crate::base::cache::prefetch(&models[position as usize]);
    }
}

/// Atomic models. Their bags are in the inboxes, and all write their outputs here.
struct Atomics<M: NetworkModel>(RefCell<M::Scratch>);

impl<M: NetworkModel> Runner<M::Time> for Atomics<M> {
    fn register(&self, inboxes: &mut Inboxes) -> ports::Check {
        inboxes.add_pool::<M::Input>();
        ports::checker::<M::Output>()
    }

    fn make_node(&mut self, _: &dyn Store, inboxes: &mut Inboxes, (pool, position): Position) {
        inboxes.reset::<M::Input>(pool, position);
    }

    fn start(
        &mut self,
        store: &mut dyn Store,
        inboxes: &mut Inboxes,
        at: Position,
        starter: &mut Starter<'_, M::Time>,
    ) {
        let node = &mut M::Kind::as_nodes(inboxes.rows(at.0))[at.1];
        M::Kind::start(&mut models_mut(store)[at.1], node, self.0.get_mut(), starter);
    }

    fn send(&self, store: &dyn Store, pool: u32, sending: &mut Sending<'_, '_, M::Time>) {
        M::send_atomics(models(store), &mut self.0.borrow_mut(), pool, sending);
    }

    fn transit(
        &mut self,
        store: &mut dyn Store,
        pool: u32,
        (inboxes, layout): Surroundings<'_>,
        round: &mut Transitions<'_, M::Time>,
    ) {
        M::transit_atomics(
            models_mut(store),
            M::Kind::as_nodes(inboxes.rows(pool as usize)),
            pool,
            layout,
            round,
        );
    }

    #[cfg(feature = "rayon")]
    fn transit_runs<'a>(
        &'a mut self,
        store: &'a mut dyn Store,
        inboxes: &'a mut Inboxes,
        runs: super::threaded::Runs<'a, M::Time>,
        round: &mut Transitions<'a, M::Time>,
    ) {
        let (mut nodes, mut next) = (M::Kind::as_nodes(inboxes.rows(runs.pool)), 0);
        let nodes = |own| super::threaded::take(&mut nodes, &mut next, own);
        super::threaded::transit::<M>(models_mut(store), nodes, runs, round);
    }

    fn prefetch(&self, store: &dyn Store, positions: &[u32]) {
        prefetch::<M>(store, positions);
    }
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
trait AtomicLoops: NetworkModel {
    #[inline]
    fn send_atomics(
        models: &[Self],
        scratch: &mut Self::Scratch,
        pool: u32,
        sending: &mut Sending<'_, '_, Self::Time>,
    ) {
        let Some(out) = Self::Kind::as_output(scratch) else { return };
        let (now, clocks, mut walk) = (sending.now, sending.clocks, sending.walk);
        let (mut round, delivery) = (sending.round.reborrow(), &mut *sending.delivery);
        let members = &delivery.layout.members[..];
        while let Some(member) = members.get(walk.at).filter(|member| member.pool == pool) {
            let last = if let Some(clock) = clocks.get(walk.at) { clock.last } else { now };
            Self::Kind::output(&models[member.position as usize], now, last, out);
            if delivery.is_careful && round.options.logs {
                note_sender(round.status, walk.at);
            }
            let (from, ports) = ((walk.at, member.outlet as usize), Self::Output::PORTS);
            out.__write(&mut Emit { delivery, round: &mut round, from, ports });
            round.active.advance(&mut walk);
        }
        sending.walk = walk;
    }

    #[inline]
    fn transit_atomics(
        models: &mut [Self],
        nodes: &mut [Self::Node],
        pool: u32,
        layout: &Layout,
        round: &mut Transitions<'_, Self::Time>,
    ) {
        while let Some(member) =
            layout.members.get(round.walk.at).filter(|member| member.pool == pool)
        {
            let (leaf, position) = (round.walk.at, member.position as usize);
            if round.walk.is_long
                && let Some(len) = take_neighbours(layout, round)
            {
                Self::sweep(
                    &mut models[position..][..len],
                    &mut nodes[position..][..len],
                    leaf,
                    round,
                );
                round.release();
            } else {
                Self::Kind::transit::<_, Watched>(
                    &mut models[position],
                    &mut nodes[position],
                    leaf,
                    round,
                );
            }
        }
    }
}

impl<M: NetworkModel> AtomicLoops for M {}

/// Takes the next members from a walk if they are worth a sweep, and tells how many they are.
#[inline(never)]
fn take_neighbours<T: Time>(layout: &Layout, round: &mut Transitions<'_, T>) -> Option<usize> {
    let mut walk = round.walk;
    let run = round.active.run(&mut walk, layout.end_of_neighbours(round.walk.at))?;
    (run.len() > 2 && round.options.sweeps).then(|| (round.walk = walk, run.len()).1)
}

/// Sends what an atomic member has put on its output ports, and empties them.
struct Emit<'a, 'd, 'r> {
    delivery: &'a mut Delivery<'d>,
    round: &'a mut Round<'r>,
    /// The member's leaf and its first outlet.
    from: (usize, usize),
    ports: &'static [crate::PortInfo],
}

impl Writer<'_> for Emit<'_, '_, '_> {
    #[hot]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
        let (from, is_indexed) =
            ((self.from.0, self.from.1 + index), self.ports[index].is_indexed());
        for item in port.bag().as_slice() {
            let (lane, message) = P::unpack(item);
            self.delivery.send(self.round, from, is_indexed.then_some(lane), message);
        }
        port.bag_mut().clear();
    }
}

/// Coupled models and multicomponents. Each is a root of its own, whose leaves are the network's.
struct Others<M: NetworkModel> {
    /// One is borrowed while its routes run, and these may lead on to any other.
    nodes: Vec<RefCell<(M::Node, Reached)>>,
    scratch: RefCell<M::Scratch>,
}

impl<M: NetworkModel> Runner<M::Time> for Others<M> {
    fn register(&self, inboxes: &mut Inboxes) -> ports::Check {
        inboxes.skip_pool();
        ports::checker::<M::Output>()
    }

    fn make_node(&mut self, store: &dyn Store, _: &mut Inboxes, (_, position): Position) {
        for at in self.nodes.len().min(position)..=position {
            let node = RefCell::new((M::Kind::node(&models(store)[at]), Reached::default()));
            if at < self.nodes.len() { self.nodes[at] = node } else { self.nodes.push(node) }
        }
    }

    fn prepare(
        &mut self,
        store: &dyn Store,
        position: usize,
        shape: &Shape,
        preparation: &mut Preparation,
    ) -> Verdict {
        let (node, reached) = self.nodes[position].get_mut();
        reached.reserve_like(&preparation.survey.flattener.reached);
        M::Kind::prepare(
            &models(store)[position],
            (node, self.scratch.get_mut()),
            (shape, 0),
            preparation,
        )
    }

    fn start(
        &mut self,
        store: &mut dyn Store,
        _: &mut Inboxes,
        (_, position): Position,
        starter: &mut Starter<'_, M::Time>,
    ) {
        let node = &mut self.nodes[position].get_mut().0;
        M::Kind::start(&mut models_mut(store)[position], node, self.scratch.get_mut(), starter);
    }

    fn inner_times(&self, store: &dyn Store, position: usize, times: &mut InnerTimes<M::Time>) {
        M::Kind::inner_times(&models(store)[position], &self.nodes[position].borrow().0, 0, times);
    }

    fn send(&self, store: &dyn Store, pool: u32, sending: &mut Sending<'_, '_, M::Time>) {
        let Sending { now, clocks, walk, round, delivery } = sending;
        let (models, scratch, members) =
            (models::<M>(store), &mut *self.scratch.borrow_mut(), &delivery.layout.members);
        while let Some(&Member { position, base, .. }) =
            members.get(walk.at).filter(|member| member.pool == pool)
        {
            let ((node, reached), base) =
                (&mut *self.nodes[position as usize].borrow_mut(), base as usize);
            delivery.current = (base as u32, 0);
            let output = &mut ManuallyDrop::new(M::Output::default());
            let (model, outside, round) =
                (&models[position as usize], &mut **delivery, round.reborrow());
            let mut wire = Wire::<M, mode::Member<_>> {
                model,
                node,
                output,
                reached,
                outside,
                now: *now,
                clocks,
                walk: *walk,
                round,
            };
            M::Kind::send(Top::member(base), scratch, base, &mut wire);
            *walk = wire.walk;
        }
    }

    fn receive(
        &self,
        member: Member,
        message: Incoming<'_>,
        outside: &mut Delivery<'_>,
        round: Round<'_>,
    ) {
        let (base, position) = (member.base as usize, member.position as usize);
        let Ok(mut node) = self.nodes[position].try_borrow_mut() else {
            return round.status.absorb(base, false, Some(sharing::self_coupling()));
        };
        let (model, (node, reached)) =
            (&models::<M>(&*outside.graph.pools[member.pool as usize])[position], &mut *node);
        let (output, now, walk) =
            (&mut ManuallyDrop::new(M::Output::default()), M::Time::ZERO, Walk::DONE);
        let wire = &mut Wire::<M, mode::Member<_>> {
            model,
            node,
            output,
            reached,
            outside,
            now,
            clocks: &[],
            walk,
            round,
        };
        match message {
            Incoming::Input(port, message) => {
                pass_any::<_, _, true>(Top::member(base), wire, port, message)
            }
            Incoming::Shared(message) if const { M::Kind::OUTLINE.may_use } => {
                let outer = wire.reached.begin(true);
                M::Kind::relay(Top::member(base), wire, message);
                wire.reached.end(outer);
            }
            Incoming::Shared(_) => {}
        }
    }

    fn transit(
        &mut self,
        store: &mut dyn Store,
        pool: u32,
        (_, layout): Surroundings<'_>,
        round: &mut Transitions<'_, M::Time>,
    ) {
        let models = models_mut::<M>(store);
        while let Some(member) =
            layout.members.get(round.walk.at).filter(|member| member.pool == pool)
        {
            let (model, node) = (
                &mut models[member.position as usize],
                self.nodes[member.position as usize].get_mut(),
            );
            M::Kind::transit::<_, mode::Member<()>>(
                model,
                &mut node.0,
                member.base as usize,
                round,
            );
        }
    }

    #[cfg(feature = "rayon")]
    fn transit_runs<'a>(
        &'a mut self,
        store: &'a mut dyn Store,
        _: &'a mut Inboxes,
        runs: super::threaded::Runs<'a, M::Time>,
        round: &mut Transitions<'a, M::Time>,
    ) {
        let (mut nodes, mut next) = (&mut self.nodes[..], 0);
        let nodes = |own| {
            core::slice::from_mut(
                &mut super::threaded::take(&mut nodes, &mut next, own)[0].get_mut().0,
            )
        };
        super::threaded::transit::<M>(models_mut(store), nodes, runs, round);
    }

    fn prefetch(&self, store: &dyn Store, positions: &[u32]) {
        prefetch::<M>(store, positions);
    }
}

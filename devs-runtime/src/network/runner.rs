//! Runs all the members of one type, with the engine's own code for each.
//!
//! A round makes a virtual call for each active member, or for each run of them that has one type.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;
use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};

use devs_macros::hot;

use super::delivery::{Delivery, Incoming};
use super::graph::Graph;
use super::inboxes::Inboxes;
use super::layout::Member;
use super::sending::Sending;
use super::store::{AnyStore, NetworkModel, models, models_mut};
use crate::description::Shape;
use crate::description::sharing::{self, Reached};
use crate::engine::driver::Running;
use crate::engine::leaf::pass_any;
use crate::engine::mode::{self, Watched};
use crate::engine::start::{InnerTimes, Preparation, Starter};
use crate::engine::status::Round;
use crate::engine::sweep::Sweeps;
use crate::engine::top::Top;
use crate::engine::{Kind, Routing, Transitions};
use crate::model::domain::Verdict;
use crate::model::panic::{Call, Function};
use crate::model::ports::{self, Port, Writer};
use crate::schedule::Walk;
use crate::{Ports, Time};

/// A member, by its pool and its position there.
pub(super) type Position = (usize, usize);

/// By pool.
pub(super) type Runners<T> = Vec<Runner<T>>;

/// Makes the transition of an atomic member, which may be imminent.
type Step<T> = fn(&mut Graph, &mut Inboxes, &Member, bool, &mut Running<'_, T>);

/// Runs the members of one pool.
pub(super) struct Runner<T: Time> {
    /// Atomic models have one.
    pub(super) step: Option<Step<T>>,
    typed: Box<dyn Typed<T>>,
}

impl<T: Time> Deref for Runner<T> {
    type Target = dyn Typed<T>;

    #[hot]
    fn deref(&self) -> &Self::Target {
        &*self.typed
    }
}

impl<T: Time> DerefMut for Runner<T> {
    #[hot]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.typed
    }
}

/// The members of one type, without that type. Each `store` is their pool.
pub(super) trait Typed<T: Time>: Send {
    /// Adds its pool to the inboxes, and gives the check of its outputs.
    fn register(&self, inboxes: &mut Inboxes) -> ports::Check;
    /// Makes the bags of a member.
    fn make_node(&mut self, store: &AnyStore, inboxes: &mut Inboxes, at: Position);
    fn prepare(&mut self, _: &AnyStore, _: usize, _: &Shape, _: &mut Preparation) -> Verdict {
        Ok(())
    }
    fn start(
        &mut self,
        store: &mut AnyStore,
        inboxes: &mut Inboxes,
        at: Position,
        starter: &mut Starter<'_, T>,
    );
    fn inner_times(&self, _: &AnyStore, _position: usize, _: &mut InnerTimes<T>) {}

    /// Runs the output function of an atomic member, and delivers its messages. `from` is its leaf
    /// and its first outlet.
    fn send(
        &self,
        _: &AnyStore,
        _position: usize,
        _from: (usize, usize),
        _: &mut Sending<'_, '_, T>,
    ) {
    }
    /// The same for `len` members from `first`, which are neighbours in their pool and are not observed.
    fn send_run(&self, _: &AnyStore, _first: Member, _len: usize, _: &mut Sending<'_, '_, T>) {}
    /// The same for members that are not atomic, for as long as the walk stays in this pool.
    fn send_walk(&self, _: &AnyStore, _: &mut Walk, _: &mut Sending<'_, '_, T>) {}
    fn receive(&self, _: Member, _: Incoming<'_>, _: &mut Delivery<'_>, _: Round<'_>) {}
    /// Makes the transitions of a member that is not atomic, and gives the rest of the walk.
    fn transit(
        &mut self,
        _: &mut AnyStore,
        _: &Member,
        _: &mut Running<'_, T>,
        walk: Walk,
    ) -> Walk {
        walk
    }
    /// Makes those of `len` atomic members from `first`, which are neighbours in their pool too.
    fn sweep(
        &mut self,
        _: &mut AnyStore,
        _: &mut Inboxes,
        _first: &Member,
        _len: usize,
        _: &mut Transitions<'_, T>,
    ) {
    }
    /// Makes those of some runs of members on threads.
    #[cfg(feature = "rayon")]
    fn transit_runs<'a>(
        &'a mut self,
        store: &'a mut AnyStore,
        inboxes: &'a mut Inboxes,
        runs: super::threaded::Runs<'a, T>,
        round: &mut Transitions<'a, T>,
    );
}

/// The function that makes the [`Runner`] of an `M`. It is chosen in a constant, because the compiler
/// also looks at all that the dead branch of an `if const` mentions.
pub(super) const fn maker<M: NetworkModel>() -> fn() -> Box<dyn Any> {
    fn atomics<M: NetworkModel>() -> Box<dyn Any> {
        erase(Some(M::step), Box::new(Atomics::<M>(RefCell::default())))
    }
    fn others<M: NetworkModel>() -> Box<dyn Any> {
        erase(None, Box::new(Others::<M> { nodes: Vec::new(), scratch: RefCell::default() }))
    }
    if M::Kind::ATOMIC { atomics::<M> } else { others::<M> }
}

#[inline(never)]
fn erase<T: Time>(step: Option<Step<T>>, typed: Box<dyn Typed<T>>) -> Box<dyn Any> {
    Box::new(Runner { step, typed })
}

/// Atomic models. Their bags are in the inboxes, and all write their outputs here.
struct Atomics<M: NetworkModel>(RefCell<M::Scratch>);

impl<M: NetworkModel> Typed<M::Time> for Atomics<M> {
    fn register(&self, inboxes: &mut Inboxes) -> ports::Check {
        inboxes.add_pool::<M::Input>();
        const { ports::checker::<M::Output>() }
    }

    fn make_node(&mut self, _: &AnyStore, inboxes: &mut Inboxes, (pool, position): Position) {
        inboxes.reset(pool, position);
    }

    fn start(
        &mut self,
        store: &mut AnyStore,
        inboxes: &mut Inboxes,
        at: Position,
        starter: &mut Starter<'_, M::Time>,
    ) {
        let node = &mut M::Kind::as_nodes(core::slice::from_mut(inboxes.cold_row(at.0, at.1)))[0];
        M::Kind::start(store.get_mut(at.1), node, self.0.get_mut(), starter);
    }

    fn send(
        &self,
        store: &AnyStore,
        position: usize,
        from: (usize, usize),
        sending: &mut Sending<'_, '_, M::Time>,
    ) {
        M::send_one(&models(store)[position], &mut self.0.borrow_mut(), from, sending);
    }

    fn send_run(
        &self,
        store: &AnyStore,
        first: Member,
        len: usize,
        sending: &mut Sending<'_, '_, M::Time>,
    ) {
        let (models, from) = (
            &models(store)[first.position as usize..][..len],
            (first.base as usize, first.outlet as usize),
        );
        M::send_neighbours(models, &mut self.0.borrow_mut(), from, sending);
    }

    fn sweep(
        &mut self,
        store: &mut AnyStore,
        inboxes: &mut Inboxes,
        first: &Member,
        len: usize,
        round: &mut Transitions<'_, M::Time>,
    ) {
        let (nodes, own) = (
            M::Kind::as_nodes(inboxes.rows(first.pool as usize)),
            first.position as usize..first.position as usize + len,
        );
        M::sweep(&mut models_mut(store)[own.clone()], &mut nodes[own], first.base as usize, round);
    }

    #[cfg(feature = "rayon")]
    fn transit_runs<'a>(
        &'a mut self,
        store: &'a mut AnyStore,
        inboxes: &'a mut Inboxes,
        runs: super::threaded::Runs<'a, M::Time>,
        round: &mut Transitions<'a, M::Time>,
    ) {
        let (mut nodes, mut next) = (M::Kind::as_nodes(inboxes.rows(runs.pool)), 0);
        let nodes = |own| super::threaded::take(&mut nodes, &mut next, own);
        super::threaded::transit::<M>(models_mut(store), nodes, runs, round);
    }
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
trait AtomicLoops: NetworkModel {
    #[inline]
    fn send_one(
        model: &Self,
        scratch: &mut Self::Scratch,
        from: (usize, usize),
        sending: &mut Sending<'_, '_, Self::Time>,
    ) {
        let Some(out) = Self::Kind::as_output(scratch) else { return };
        let Running { now, schedule, .. } = sending.running;
        let last = if let Some(clock) = schedule.clocks.get(from.0) { clock.last } else { *now };
        let mut call = Call(from.0, Function::Output);
        Self::Kind::output(model, *now, last, out);
        call.1 = Function::Routing;
        out.__write(&mut Emit { sending, from });
        call.end();
    }

    #[inline]
    fn send_neighbours(
        models: &[Self],
        scratch: &mut Self::Scratch,
        (first, outlet): (usize, usize),
        sending: &mut Sending<'_, '_, Self::Time>,
    ) {
        let (Some(out), ports) = (Self::Kind::as_output(scratch), Self::Output::PORTS) else {
            return;
        };
        let mut done = 0;
        while done < models.len() {
            let (now, clocks, mut direct) = sending.direct(outlet + done * ports.len());
            while !direct.is_stuck
                && let Some(model) = models.get(done)
            {
                let last =
                    if let Some(clock) = clocks.get(first + done) { clock.last } else { now };
                let call = Call(first + done, Function::Output);
                Self::Kind::output(model, now, last, out);
                call.end();
                out.__write(&mut direct);
                (done, direct.outlet) = (done + 1, direct.outlet + ports.len());
            }
            let (is_stuck, from) =
                (direct.is_stuck, (first + done - 1, direct.outlet - ports.len()));
            direct.marker.finish();
            if is_stuck {
                let call = Call(from.0, Function::Routing);
                out.__write(&mut Emit { sending, from });
                call.end();
            }
        }
    }

    fn step(
        graph: &mut Graph,
        inboxes: &mut Inboxes,
        member: &Member,
        is_imminent: bool,
        running: &mut Running<'_, Self::Time>,
    ) {
        let (pool, at, leaf) =
            (member.pool as usize, member.position as usize, member.base as usize);
        let model = &mut models_mut(&mut graph.pools[pool])[at];
        let node = if const { Self::Input::PORTS.is_empty() } {
            &mut Self::Input::default()
        } else {
            inboxes.row(pool, at)
        };
        let round = &mut running.transitions(Walk::one(leaf, is_imminent));
        let node = &mut Self::Kind::as_nodes(core::slice::from_mut(node))[0];
        Self::Kind::transit::<_, Watched>(model, node, leaf, round);
    }
}

impl<M: NetworkModel> AtomicLoops for M {}

/// Sends what an atomic member has put on its output ports, and empties them.
struct Emit<'a, 's, 'r, T: Time> {
    sending: &'a mut Sending<'s, 'r, T>,
    /// The member's leaf and its first outlet.
    from: (usize, usize),
}

impl<T: Time> Writer<'_> for Emit<'_, '_, '_, T> {
    #[hot]
    fn port<const ID: u64, P: Port>(&mut self, index: usize, port: &mut P) {
        if port.bag().has_messages() {
            self.sending.send((self.from.0, self.from.1 + index), port);
        }
    }
}

/// Coupled models and multicomponents. Each is a root of its own, whose leaves are the network's.
struct Others<M: NetworkModel> {
    /// One is borrowed while its routes run, and these may lead on to any other.
    nodes: Vec<RefCell<(M::Node, Reached)>>,
    scratch: RefCell<M::Scratch>,
}

impl<M: NetworkModel> Typed<M::Time> for Others<M> {
    fn register(&self, inboxes: &mut Inboxes) -> ports::Check {
        inboxes.skip_pool();
        ports::checker::<M::Output>()
    }

    fn make_node(&mut self, store: &AnyStore, _: &mut Inboxes, (_, position): Position) {
        for at in self.nodes.len().min(position)..=position {
            let node = RefCell::new((M::Kind::node(&models(store)[at]), Reached::default()));
            if at < self.nodes.len() { self.nodes[at] = node } else { self.nodes.push(node) }
        }
    }

    fn prepare(
        &mut self,
        store: &AnyStore,
        position: usize,
        shape: &Shape,
        preparation: &mut Preparation,
    ) -> Verdict {
        let (node, reached) = self.nodes[position].get_mut();
        reached.reserve_like(&preparation.fan_in_counter.flattener.reached);
        M::Kind::prepare(
            &models(store)[position],
            (node, self.scratch.get_mut()),
            (shape, 0),
            preparation,
        )
    }

    fn start(
        &mut self,
        store: &mut AnyStore,
        _: &mut Inboxes,
        (_, position): Position,
        starter: &mut Starter<'_, M::Time>,
    ) {
        let node = &mut self.nodes[position].get_mut().0;
        M::Kind::start(&mut models_mut(store)[position], node, self.scratch.get_mut(), starter);
    }

    fn inner_times(&self, store: &AnyStore, position: usize, times: &mut InnerTimes<M::Time>) {
        M::Kind::inner_times(&models(store)[position], &self.nodes[position].borrow().0, 0, times);
    }

    fn send_walk(&self, store: &AnyStore, walk: &mut Walk, sending: &mut Sending<'_, '_, M::Time>) {
        let (now, (delivery, (clocks, round))) = (sending.running.now, &mut sending.split());
        let pool = delivery.layout.members[walk.at].pool;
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
                (&models[position as usize], &mut *delivery, round.reborrow());
            let mut routing = Routing::<M, mode::InNetwork<_>> {
                model,
                node,
                output,
                reached,
                outside,
                now,
                clocks,
                walk: *walk,
                round,
            };
            M::Kind::send(Top::member(base), scratch, base, &mut routing);
            *walk = routing.walk;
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
            (&models::<M>(&outside.graph.pools[member.pool as usize])[position], &mut *node);
        let output = &mut ManuallyDrop::new(M::Output::default());
        let routing = &mut Routing::<M, mode::InNetwork<_>>::inward(
            model, node, output, reached, outside, round,
        );
        match message {
            Incoming::Input(port, message) => {
                pass_any::<_, _, true>(Top::member(base), routing, port, message)
            }
            Incoming::Shared(message) if const { M::Kind::OUTLINE.may_use } => {
                let outer = routing.reached.begin(true);
                M::Kind::relay(Top::member(base), routing, message);
                routing.reached.end(outer);
            }
            Incoming::Shared(_) => {}
        }
    }

    fn transit(
        &mut self,
        store: &mut AnyStore,
        member: &Member,
        running: &mut Running<'_, M::Time>,
        walk: Walk,
    ) -> Walk {
        let round = &mut running.transitions(walk);
        let (at, base) = (member.position as usize, member.base as usize);
        M::Kind::transit::<_, mode::InNetwork<()>>(
            &mut models_mut(store)[at],
            &mut self.nodes[at].get_mut().0,
            base,
            round,
        );
        round.walk
    }

    #[cfg(feature = "rayon")]
    fn transit_runs<'a>(
        &'a mut self,
        store: &'a mut AnyStore,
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
}

//! A running network, as the driver of rounds sees it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

use devs_macros::hot;
use smallvec::SmallVec;

use super::change::Apply;
use super::delivery::{Delivery, Incoming, Receivers};
use super::graph::Graph;
use super::inboxes::Inboxes;
use super::layout::{Layout, Member};
use super::order::Order;
use super::router::Router;
use super::runner::{Runner, Sending};
use crate::description::sharing::{Reached, SharedMessage};
use crate::engine::driver::Rounds;
use crate::engine::mode::Watched;
use crate::engine::start::Preparation;
use crate::engine::status::{Options, Round};
use crate::engine::{Parent, Transitions};
use crate::model::ports;
use crate::model::setup::Setting;
use crate::schedule::{Clock, Schedule, Walk};
use crate::{Ports, Time};

pub(super) struct Engine<T: Time> {
    pub(super) schedule: Schedule<T>,
    pub(super) members: Members<T>,
    /// Whether messages of instances above the network have come ahead of its transition.
    pub(super) has_messages: bool,
    /// That of the graph which was flattened. `None` once it has changed.
    pub(super) fingerprint: Option<u64>,
    /// The members' entries, in order of declaration, when the graph was flattened.
    pub(super) entries: Vec<u32>,
    /// The buffers of build, and the fan-in of each bag.
    pub(super) preparation: Preparation,
    pub(super) fan_in: Vec<u32>,
    /// The network's own path, and the options of the run, for the models that are added.
    pub(super) path: String,
    pub(super) setting: Setting,
}

/// All that a round needs of a network, beside its graph and its schedule.
pub(super) struct Members<T: Time> {
    pub(super) layout: Layout,
    pub(super) router: Router,
    pub(super) inboxes: Inboxes,
    pub(super) runners: Vec<Box<dyn Runner<T>>>,
    pub(super) order: Order,
    /// The changes asked for in this round, each with the entry of its network.
    pub(super) changes: Vec<(u32, Apply)>,
    pub(super) has_domains: bool,
    reached: Reached,
    /// Room to put the imminent leaves in order.
    sorted: Vec<usize>,
    /// The seconds that a transition last took.
    #[cfg(feature = "rayon")]
    cost: f64,
}

impl<T: Time> Receivers for Vec<Box<dyn Runner<T>>> {
    fn receive(
        &self,
        member: Member,
        message: Incoming<'_>,
        delivery: &mut Delivery<'_>,
        round: Round<'_>,
    ) {
        self[member.pool as usize].receive(member, message, delivery, round);
    }
}

impl<T: Time> Members<T> {
    pub(super) fn new() -> Self {
        Self {
            layout: Layout::default(),
            router: Router::new(),
            inboxes: Inboxes::default(),
            runners: Vec::new(),
            order: Order::default(),
            changes: Vec::new(),
            has_domains: false,
            reached: Reached::default(),
            sorted: Vec::new(),
            #[cfg(feature = "rayon")]
            cost: crate::schedule::threads::FIRST_COST,
        }
    }

    #[hot]
    pub(super) fn delivery<'a>(
        &'a mut self,
        graph: &'a Graph,
        options: &Options<'_>,
        parent: &'a mut dyn Parent,
    ) -> (Delivery<'a>, &'a [Box<dyn Runner<T>>]) {
        let Self { layout, router, inboxes, runners, changes, reached, has_domains, .. } = self;
        let is_strict = options.logs | !options.delivers | (options.checks & *has_domains);
        let is_careful = is_strict | (options.watch.len != 0);
        let (receivers, current) = (&*runners, (0, 0));
        (
            Delivery {
                graph,
                layout,
                router,
                inboxes,
                receivers,
                changes,
                reached,
                parent,
                is_strict,
                is_careful,
                current,
            },
            receivers,
        )
    }

    /// Runs the output functions of the leaves that `walk` comes to, and delivers their messages.
    #[hot]
    pub(super) fn send(
        &mut self,
        graph: &Graph,
        time: (T, &[Clock<T>]),
        walk: Walk,
        round: Round<'_>,
        parent: &mut dyn Parent,
    ) {
        if self.order.is_mixed && walk.has_more() {
            let mut round = round;
            self.send_sorted(graph, time, walk.rebuilt(), round.reborrow(), parent);
        } else {
            self.send_in_turn(graph, time, walk, round, parent);
        }
    }

    #[hot]
    fn send_in_turn(
        &mut self,
        graph: &Graph,
        (now, clocks): (T, &[Clock<T>]),
        walk: Walk,
        round: Round<'_>,
        parent: &mut dyn Parent,
    ) {
        let (delivery, runners) = self.delivery(graph, round.options, parent);
        let members = &delivery.layout.members[..];
        let round = Round { active: round.active, options: round.options, status: round.status };
        let mut sending = Sending { now, clocks, walk: walk.rebuilt(), round, delivery };
        while let Some(&Member { pool, .. }) = members.get(sending.walk.at) {
            runners[pool as usize].send(&*graph.pools[pool as usize], pool, &mut sending);
        }
    }

    /// For when the leaves' numbers do not follow the order of declaration.
    #[inline(never)]
    fn send_sorted(
        &mut self,
        graph: &Graph,
        time: (T, &[Clock<T>]),
        mut walk: Walk,
        mut round: Round<'_>,
        parent: &mut dyn Parent,
    ) {
        let mut sorted = core::mem::take(&mut self.sorted);
        while let Some(run) = round.active.run(&mut walk, usize::MAX) {
            sorted.extend(run);
        }
        self.order.sort(&mut sorted);
        round.status.is_raised |= self.order.is_worn();
        for leaf in sorted.drain(..) {
            self.send_in_turn(graph, time, Walk::only(leaf), round.reborrow(), parent);
        }
        self.sorted = sorted;
    }

    /// Makes the transitions of the leaves that the round's walk comes to.
    #[hot]
    pub(super) fn transit(&mut self, graph: &mut Graph, mut round: Transitions<'_, T>) {
        #[cfg(feature = "rayon")]
        if round.walk.is_long && round.options.pool.is_some() {
            return self.transit_on_threads(graph, round.reborrow());
        }
        self.transit_in_turn(graph, &mut round);
    }

    #[hot]
    fn transit_in_turn(&mut self, graph: &mut Graph, round: &mut Transitions<'_, T>) {
        while let Some(member) = self.layout.members.get(round.walk.at) {
            let (runner, store) =
                (&mut self.runners[member.pool as usize], &mut *graph.pools[member.pool as usize]);
            if round.walk.is_long
                && let Some(len) = take_neighbours(&self.layout, round)
            {
                runner.sweep(store, &mut self.inboxes, member, len, round);
                round.release();
            } else {
                runner.transit(store, &mut self.inboxes, member, round);
            }
        }
    }

    #[cfg(feature = "rayon")]
    #[inline(never)]
    fn transit_on_threads(&mut self, graph: &mut Graph, mut round: Transitions<'_, T>) {
        let Some(threads) = round.options.pool else { return };
        // A member that is alone in its round may share its own collections.
        let (total, first) =
            (round.active.count(round.walk, usize::MAX), self.layout.members[round.walk.at]);
        let end = self.layout.pools[first.pool as usize].seats[first.position as usize].range().end;
        let (is_alone, mut cost) = (2 * round.active.count(round.walk, end) > total, self.cost);
        threads.timed(&mut cost, total, |shares| {
            if !shares || is_alone {
                return self.transit_in_turn(graph, &mut round);
            }
            let (clocks, walk) =
                (core::mem::take(&mut round.clocks), (round.active, &mut round.walk));
            for runs in super::threaded::runs(
                (&self.layout, threads),
                walk,
                clocks,
                total.div_ceil(threads.pieces()),
            ) {
                let (runner, store) = (&mut self.runners[runs.pool], &mut *graph.pools[runs.pool]);
                runner.transit_runs(store, &mut self.inboxes, runs, &mut round.reborrow());
            }
        });
        self.cost = cost;
    }

    /// Each step loads what the next needs, for all the leaves together.
    #[inline(never)]
    fn prefetch(&mut self, graph: &Graph, schedule: &Schedule<T>) {
        let Self { layout, router, inboxes, runners, .. } = self;
        let members = |leaves: &[usize]| {
            SmallVec::<[Member; 64]>::from_iter(leaves.iter().map(|&leaf| layout.members[leaf]))
        };
        let load = |mut members: &[Member]| {
            while let Some(&Member { pool, .. }) = members.first() {
                let own = members
                    .iter()
                    .take_while(|member| member.pool == pool)
                    .map(|member| member.position);
                let positions = SmallVec::<[u32; 64]>::from_iter(own);
                runners[pool as usize].prefetch(&*graph.pools[pool as usize], &positions);
                members = &members[positions.len()..];
            }
        };
        let mut leaves = SmallVec::<[usize; 64]>::from_iter(
            schedule.upcoming().filter(|&leaf| leaf < layout.members.len()),
        );
        leaves.iter().for_each(|&leaf| schedule.prefetch(leaf));
        let senders = members(&leaves);
        let outlets =
            || senders.iter().filter_map(|member| router.outlets.get(member.outlet as usize));
        outlets().for_each(crate::base::cache::prefetch);
        load(&senders);
        senders.iter().for_each(|one| {
            inboxes.prefetch(layout.pools[one.pool as usize].first_column, one.position)
        });
        leaves.clear();
        for route in outlets().filter_map(|outlet| outlet.get()?.list.first()) {
            inboxes.prefetch(route.column, route.position);
            schedule.prefetch(route.leaf as usize);
            leaves.push(route.leaf as usize);
        }
        load(&members(&leaves));
    }
}

/// Takes the next members from a walk if they are worth a sweep, and tells how many they are.
#[inline(never)]
fn take_neighbours<T: Time>(layout: &Layout, round: &mut Transitions<'_, T>) -> Option<usize> {
    let mut walk = round.walk;
    let run = round.active.run(&mut walk, layout.end_of_neighbours(round.walk.at))?;
    let is_atomic = || layout.pools[layout.members[run.start].pool as usize].is_atomic();
    (run.len() > 1 && round.options.sweeps && is_atomic()).then(|| (round.walk = walk, run.len()).1)
}

/// Keeps the messages that leave a network on its output ports.
pub(super) struct ToOutput<'a, O>(pub(super) &'a mut O, pub(super) Option<&'a mut dyn Parent>);

impl<O: Ports> Parent for ToOutput<'_, O> {
    fn output(&mut self, port: u64, lane: usize, message: &dyn Any) {
        ports::put_any(self.0, ports::position(O::PORTS, port), lane, message);
    }

    fn to_shared(&mut self, message: SharedMessage<'_>) {
        self.1.iter_mut().for_each(|parent| parent.to_shared(message));
    }
}

/// Drops the messages that leave a network, as they have left it before.
pub(super) struct Nowhere;

impl Parent for Nowhere {
    fn output(&mut self, _: u64, _: usize, _: &dyn Any) {}
    fn to_shared(&mut self, _: SharedMessage<'_>) {}
}

/// A network that is the root.
pub(super) struct Root<'a, T: Time, O> {
    pub(super) graph: &'a mut Graph,
    pub(super) members: &'a mut Members<T>,
    pub(super) output: ToOutput<'a, O>,
}

impl<T: Time, O: Ports> Rounds<T> for Root<'_, T, O> {
    type Mode = Watched;
    type Output = O;

    #[hot]
    fn send(&mut self, now: T, clocks: &[Clock<T>], walk: Walk, mut round: Round<'_>) {
        self.members.send(self.graph, (now, clocks), walk, round.reborrow(), &mut self.output);
        if O::__DOMAINS
            && round.options.checks
            && let Err(fault) = ports::check(self.output.0)
        {
            round.status.fail(crate::engine::note::Site::Here, fault);
        }
    }

    #[hot]
    fn transit(&mut self, round: Transitions<'_, T>) {
        self.members.transit(self.graph, round);
    }

    #[hot]
    fn output(&mut self) -> &mut O {
        self.output.0
    }

    fn prefetch(&mut self, schedule: &Schedule<T>) {
        self.members.prefetch(self.graph, schedule);
    }
}

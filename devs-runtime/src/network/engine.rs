//! A running network, as the driver of rounds sees it.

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
use super::router::{DETOUR, Route, RouteTable};
use super::runner::Runners;
use super::sending::Sending;
use crate::description::sharing::{Reached, SharedMessage};
use crate::engine::Parent;
use crate::engine::driver::{Rounds, Running};
use crate::engine::mode::Watched;
use crate::engine::note::Site;
use crate::engine::start::Preparation;
use crate::engine::status::{Round, RoundOptions};
use crate::model::error::join;
use crate::model::ports;
use crate::model::setup::Setting;
use crate::schedule::{Clock, Schedule, Walk};
use crate::{Ports, Time};

pub(super) struct Engine<T: Time> {
    pub(super) schedule: Schedule<T>,
    pub(super) members: Members,
    pub(super) runners: Runners<T>,
    /// Whether messages of instances above the network have come ahead of its transition.
    pub(super) has_messages: bool,
    /// That of the graph which was flattened. `None` once it has changed.
    pub(super) fingerprint: Option<u64>,
    /// The members' entries, in order of declaration, when the graph was flattened.
    pub(super) entries: Vec<u32>,
    /// The buffers of build, and the fan-in of each bag.
    pub(super) preparation: Preparation,
    pub(super) fan_in: Vec<u32>,
    /// The options of the run, for the models that are added.
    pub(super) setting: Setting,
}

/// All that a round needs of a network, beside its graph, its runners and its schedule.
pub(super) struct Members {
    /// The network's own path from the root.
    pub(super) path: String,
    pub(super) layout: Layout,
    pub(super) router: RouteTable,
    pub(super) inboxes: Inboxes,
    pub(super) order: Order,
    /// The changes asked for in this round, each with the entry of its network.
    pub(super) changes: Vec<(u32, Apply)>,
    pub(super) has_domains: bool,
    /// As in [`Delivery`], for the options that were last given to `heed`.
    inspects_all: bool,
    pub(super) inspects_some: bool,
    reached: Reached,
    /// Room to put the imminent leaves in order.
    pub(super) sorted: Vec<usize>,
    /// The seconds that a transition last took.
    #[cfg(feature = "rayon")]
    pub(super) cost: f64,
}

impl<T: Time> Receivers for Runners<T> {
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

impl Members {
    pub(super) fn new() -> Self {
        Self {
            path: String::new(),
            layout: Layout::default(),
            router: RouteTable::new(),
            inboxes: Inboxes::default(),
            order: Order::default(),
            changes: Vec::new(),
            has_domains: false,
            inspects_all: true,
            inspects_some: true,
            reached: Reached::default(),
            sorted: Vec::new(),
            #[cfg(feature = "rayon")]
            cost: crate::schedule::threads::FIRST_COST,
        }
    }

    pub(super) fn path_from_root(&self, graph: &Graph, site: &Site) -> String {
        join(&self.path, &self.layout.path(graph, site))
    }

    /// To be called before messages are sent with these options.
    pub(super) fn heed(&mut self, options: &RoundOptions<'_>) {
        self.inspects_all = options.logs | !options.delivers | (options.checks & self.has_domains);
        self.inspects_some = self.inspects_all | (options.watch.len != 0);
    }

    #[hot]
    pub(super) fn delivery<'a>(
        &'a mut self,
        graph: &'a Graph,
        receivers: &'a dyn Receivers,
        parent: &'a mut dyn Parent,
    ) -> Delivery<'a> {
        let ((inspects_all, inspects_some), current) =
            ((self.inspects_all, self.inspects_some), (0, 0));
        let Self { path, layout, router, inboxes, changes, reached, .. } = self;
        Delivery {
            path,
            graph,
            layout,
            router,
            inboxes,
            receivers,
            changes,
            reached,
            parent,
            inspects_all,
            inspects_some,
            current,
        }
    }

    /// Each step loads what the next needs, for all the leaves together.
    #[inline(never)]
    fn prefetch<T: Time>(&mut self, graph: &Graph, schedule: &Schedule<T>) {
        let Self { layout, router, inboxes, .. } = self;
        let members = |leaves: &[usize]| {
            SmallVec::<[Member; 64]>::from_iter(leaves.iter().map(|&leaf| layout.members[leaf]))
        };
        let load = |members: &[Member]| {
            members.iter().for_each(|one| graph.pools[one.pool as usize].prefetch(one.position));
        };
        let mut leaves = SmallVec::<[usize; 64]>::from_iter(
            schedule.upcoming().filter(|&leaf| leaf < layout.members.len()),
        );
        leaves.iter().for_each(|&leaf| schedule.prefetch(leaf));
        let senders = members(&leaves);
        let only = |member: &Member| router.only().get(member.outlet as usize);
        senders.iter().filter_map(only).for_each(crate::base::cache::prefetch);
        load(&senders);
        senders.iter().for_each(|one| {
            inboxes.prefetch(layout.pools[one.pool as usize].first_column, one.position)
        });
        leaves.clear();
        let first_route = |member| match only(member)?.get() {
            Route { column: DETOUR, .. } => {
                router.known(member.outlet as usize)?.list.first().copied()
            }
            route => Some(route),
        };
        for route in senders.iter().filter_map(first_route) {
            inboxes.prefetch(route.column, route.position);
            schedule.prefetch(route.leaf as usize);
            leaves.push(route.leaf as usize);
        }
        load(&members(&leaves));
    }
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
pub(super) struct RootNetwork<'a, T: Time, O> {
    pub(super) graph: &'a mut Graph,
    pub(super) members: &'a mut Members,
    pub(super) runners: &'a mut Runners<T>,
    pub(super) output: ToOutput<'a, O>,
}

impl<T: Time, O: Ports> Rounds<T> for RootNetwork<'_, T, O> {
    type Mode = Watched;
    type Output = O;

    #[hot]
    fn send(&mut self, running: &mut Running<'_, T>, _: &[Clock<T>], walk: Walk) {
        let Self { graph, members, runners, output: parent } = self;
        Sending { running, graph, members, runners, parent }.run(walk);
        if O::__DOMAINS
            && running.options.checks
            && let Err(fault) = ports::check(self.output.0)
        {
            running.status.fail(Site::Here, fault);
        }
    }

    #[hot]
    fn transit(&mut self, running: &mut Running<'_, T>, _: &mut [Clock<T>], walk: Walk) {
        self.members.transit(self.graph, self.runners, running, walk);
    }

    #[hot]
    fn output(&mut self) -> &mut O {
        self.output.0
    }

    fn prefetch(&mut self, schedule: &Schedule<T>) {
        self.members.prefetch(self.graph, schedule);
    }
}

//! The direct couplings of a running network: for each source, the ports that it reaches.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell, RefCell};
use core::ops::Range;

use devs_macros::hot;
use smallvec::SmallVec;

use super::graph::{Graph, Role};
use super::handle::ANY;
use super::layout::{FOREIGN, Layout};
use super::levels::{Declared, Levels, StepKind, is_entrance, narrow};
use crate::base::hash::Map;
use crate::description::ANY_LANE;
use crate::description::flatten::{Flattener, Junction, Step};
use crate::limits;
use crate::model::domain::Verdict;
use crate::model::error::{Cause, Fault};

/// Where a message goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Route {
    /// A column of the inboxes and a position in it, or one of the constants below.
    pub(super) column: u32,
    pub(super) position: u32,
    /// The receiver's first leaf.
    pub(super) leaf: u32,
    /// [`ANY`] passes the message's own lane on.
    pub(super) lane: u32,
}

/// To the input with the number `position`, of a member that is not atomic.
pub(super) const MEMBER: u32 = u32::MAX - 3;
/// To the output with the number `position`, of the whole graph.
pub(super) const EXIT: u32 = u32::MAX - 2;
/// To the changes of the network whose entry is `position`.
pub(super) const CHANGE: u32 = u32::MAX - 1;
/// Along the detour at `position`.
pub(super) const DETOUR: u32 = u32::MAX;

/// It leads to no bag.
const NOT_ONE: Route = Route { column: DETOUR, position: 0, leaf: 0, lane: 0 };

/// The lane on which a message arrives that was sent on `own`.
#[hot]
pub(super) fn lane_for(lane: u32, own: usize) -> usize {
    if lane == ANY { own } else { lane as usize }
}

/// What happens to a message on its way.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stage {
    Translate(Declared),
    /// The domain of this port of a merged network.
    Check(Junction),
}

/// Where a detour ends. A message may leave a shared network by several paths, and `copy` tells
/// these apart. For an instance above the network, it is the instance's number.
#[derive(Clone, Copy, Debug)]
pub(super) enum DetourEnd {
    Route(Route),
    /// At the occurrences within the member whose first leaf is `leaf`, of the instance that is sending at `from`.
    Relay {
        leaf: u32,
        from: Junction,
        copy: usize,
    },
    /// At an input of an instance above the network. `from` is as in [`StepKind::Coupling`].
    Foreign {
        to: Junction,
        from: Option<(Junction, u64)>,
    },
    /// Nowhere. It notes that this coupling between instances is taken, for members that declare it too.
    Taken {
        to: Junction,
        from: (Junction, u64),
        copy: usize,
    },
}

/// The routes of one source.
#[derive(Default)]
pub(super) struct Routes {
    pub(super) list: SmallVec<[Route; 1]>,
    rest: Option<Box<Rest>>,
}

/// What few sources have.
#[derive(Default)]
struct Rest {
    detours: Vec<(Box<[Stage]>, DetourEnd)>,
    /// For an indexed port, the lanes that have routes of their own. The list serves all others.
    lanes: Map<u32, Routes>,
}

impl Routes {
    #[inline]
    pub(super) fn of_lane(&self, lane: usize) -> &Self {
        self.rest.as_ref().and_then(|rest| rest.lanes.get(&narrow(lane))).unwrap_or(self)
    }

    pub(super) fn detour(&self, route: Route) -> (&[Stage], DetourEnd) {
        let (stages, end) =
            &self.rest.as_ref().expect("a detour is listed").detours[route.position as usize];
        (stages, *end)
    }

    fn push(&mut self, stages: &[Stage], end: DetourEnd) {
        if let ([], DetourEnd::Route(route)) = (stages, end) {
            return self.list.push(route);
        }
        let detours = &mut self.rest.get_or_insert_default().detours;
        self.list.push(Route { column: DETOUR, position: detours.len() as u32, leaf: 0, lane: 0 });
        detours.push((stages.into(), end));
    }

    /// Calls `visit` for the route at the end of each path, on every lane.
    pub(super) fn each(&self, visit: &mut dyn FnMut(Route)) {
        for &route in &self.list {
            match (route.column == DETOUR).then(|| self.detour(route).1) {
                None => visit(route),
                Some(DetourEnd::Route(route)) => visit(route),
                Some(_) => {}
            }
        }
        self.rest.iter().flat_map(|rest| rest.lanes.values()).for_each(|lane| lane.each(visit));
    }

    /// Gives each leaf its number in `new`.
    fn renumber(&mut self, new: &[u32]) {
        self.list.iter_mut().for_each(|route| route.leaf = new[route.leaf as usize]);
        let Some(rest) = &mut self.rest else { return };
        for (_, end) in &mut rest.detours {
            if let DetourEnd::Route(Route { leaf, .. }) | DetourEnd::Relay { leaf, .. } = end {
                *leaf = new[*leaf as usize];
            }
        }
        rest.lanes.values_mut().for_each(|lane| lane.renumber(new));
    }
}

/// An outlet is a port at which routes start: an input of the whole graph, which come first, an
/// output of a member, one of an instance above the network, or an input of a shared merged network.
pub(super) struct RouteTable {
    /// One that is empty has its routes worked out when it next sends.
    outlets: Vec<OnceCell<Routes>>,
    /// A copy of an outlet's route if it has just one, and otherwise [`NOT_ONE`]. Most messages need no more.
    only: Vec<Cell<Route>>,
    /// The outlets of the shared merged networks, by entry and input. Members' occurrences send to them.
    pub(super) entrances: Map<(u32, usize), usize>,
    flattener: RefCell<Flattener<StepKind>>,
    /// At least the number of couplings.
    pub(super) couplings: usize,
}

/// The graph, and where its members are.
pub(super) type Placed<'a> = (&'a Graph, &'a Layout);

impl RouteTable {
    pub(super) fn new() -> Self {
        let flattener = Flattener::new(limits::NETWORK_HOPS, limits::FLATTENING).into();
        Self {
            outlets: Vec::new(),
            only: Vec::new(),
            entrances: Map::default(),
            flattener,
            couplings: 0,
        }
    }

    /// Adds outlets, and gives the first.
    pub(super) fn add_outlets(&mut self, count: usize) -> u32 {
        self.outlets.resize_with(self.outlets.len() + count, OnceCell::new);
        self.only.resize(self.outlets.len(), NOT_ONE.into());
        (self.outlets.len() - count) as u32
    }

    /// The routes of an outlet, unless they have still to be worked out.
    #[hot]
    pub(super) fn known(&self, outlet: usize) -> Option<&Routes> {
        self.outlets.get(outlet)?.get()
    }

    /// For each outlet of a plain port, its route if it is known to have just one. Any other leads to no bag.
    #[hot]
    pub(super) fn only(&self) -> &[Cell<Route>] {
        &self.only
    }

    /// Has the routes of some outlets worked out again when they next send.
    pub(super) fn forget(&mut self, outlets: Range<usize>) {
        self.outlets[outlets.clone()].fill_with(OnceCell::new);
        self.only[outlets].fill(NOT_ONE.into());
    }

    /// Gives empty outlets to the inputs of a shared merged network. They stay with its entry.
    pub(super) fn add_entrances(&mut self, entry: u32, inputs: usize) {
        for port in 0..inputs {
            let outlet = *self.entrances.entry((entry, port)).or_insert(self.outlets.len());
            self.add_outlets(usize::from(outlet == self.outlets.len()));
            self.forget(outlet..outlet + 1);
        }
    }

    /// Begins to count the couplings that are followed anew.
    pub(super) fn allow(&self) {
        self.flattener.borrow_mut().allow(self.couplings);
    }

    pub(super) fn renumber(&mut self, new: &[u32]) {
        self.outlets
            .iter_mut()
            .filter_map(OnceCell::get_mut)
            .for_each(|routes| routes.renumber(new));
        self.only
            .iter_mut()
            .map(Cell::get_mut)
            .filter(|route| route.column != DETOUR)
            .for_each(|route| route.leaf = new[route.leaf as usize]);
    }

    /// The routes of an outlet, whose port is `source`, on all its lanes.
    pub(super) fn routes(
        &self,
        network: Placed<'_>,
        outlet: usize,
        source: Junction,
    ) -> Result<&Routes, Box<Fault>> {
        if let Some(routes) = self.outlets[outlet].get() {
            return Ok(routes);
        }
        let (mut routes, levels) = self.trace(network, source)?;
        for lane in levels.named.into_inner() {
            self.trace_lane(network, &mut routes, Junction { lane: lane as usize, ..source })?;
        }
        if let [route] = routes.list[..] {
            self.only[outlet].set(route);
        }
        Ok(self.outlets[outlet].get_or_init(|| routes))
    }

    /// Works out one lane of an indexed outlet again.
    pub(super) fn refresh_lane(
        &mut self,
        network: Placed<'_>,
        outlet: usize,
        source: Junction,
    ) -> Verdict {
        let Some(mut routes) = self.outlets[outlet].take() else { return Ok(()) };
        self.trace_lane(network, &mut routes, source)?;
        self.outlets[outlet] = routes.into();
        Ok(())
    }

    fn trace_lane(&self, network: Placed<'_>, all: &mut Routes, source: Junction) -> Verdict {
        let ((routes, levels), lanes) =
            (self.trace(network, source)?, &mut all.rest.get_or_insert_default().lanes);
        if levels.is_specific.get() {
            lanes.insert(narrow(source.lane), routes);
        } else {
            lanes.remove(&narrow(source.lane));
        }
        Ok(())
    }

    /// Calls `visit` for each step from `source`, with the stages up to its end.
    pub(super) fn walk<'a>(
        &self,
        (graph, layout): Placed<'a>,
        source: Junction,
        visit: &mut dyn FnMut(&Step<StepKind>, &[Stage]),
    ) -> Result<Levels<'a>, Box<Fault>> {
        let (levels, mut stages, mut is_long) =
            (Levels::new(graph, layout, source), SmallVec::<[_; 2]>::new(), false);
        let check = |port: Junction| {
            graph.scope_of(port.model as u32).domains[usize::from(port.is_input)]
                .map(|_| Stage::Check(port))
        };
        stages.extend(is_entrance(graph, source).then_some(source).and_then(check));
        self.flattener.borrow_mut().walk(&levels, source, stages.len(), |step, before| {
            stages.truncate(before);
            if let StepKind::Coupling { translates: Some(declared), .. }
            | StepKind::Changes(Some(declared)) = step.note
            {
                stages.push(Stage::Translate(declared));
            }
            is_long |= stages.len() > limits::TRANSLATIONS;
            if !is_long {
                visit(step, &stages);
            }
            stages.extend((!step.is_last).then_some(step.to).and_then(check));
            stages.len()
        })?;
        if is_long {
            let cause = Cause::TooLarge {
                what: "translations and domains on one path",
                limit: limits::TRANSLATIONS,
            };
            return Err(Fault::at(
                crate::description::flatten::Hierarchy::path(&levels, source.model),
                cause,
            ));
        }
        Ok(levels)
    }

    /// The routes of a message on one lane, or on any lane that no coupling names.
    fn trace<'a>(
        &self,
        network: Placed<'a>,
        source: Junction,
    ) -> Result<(Routes, Levels<'a>), Box<Fault>> {
        let ((graph, layout), mut routes) = (network, Routes::default());
        let has_relays = |instance: usize| {
            let is_member = |holder| matches!(graph.entry(holder).role, Role::Member { .. });
            layout.holders_of(instance as u32).any(is_member)
        };
        // The models that the message has left, each with the number of routes before it did.
        let mut left = SmallVec::<[_; 4]>::from_slice(&[(source.model, 0)]);
        let levels = self.walk(network, source, &mut |&Step { to, is_last, note }, stages| {
            left.extend((!is_last && !to.is_input).then_some((to.model, routes.list.len())));
            let copy_from = |Junction { model, .. }| {
                let last = left.iter().rposition(|one| one.0 == model).unwrap_or(0);
                (if model >= FOREIGN as usize { model } else { last }, left[last].1)
            };
            let special = |column, position| {
                DetourEnd::Route(Route { column, position, leaf: 0, lane: narrow(to.lane) })
            };
            let end = match note {
                StepKind::Changes(_) => special(CHANGE, to.model as u32),
                StepKind::Relay(from) => {
                    let leaf = layout
                        .placement_of(graph, to.model as u32)
                        .map_or(0, |(.., placement)| placement.base);
                    DetourEnd::Relay { leaf, from, copy: copy_from(from).0 }
                }
                StepKind::Coupling { between_shared: from, translates } => {
                    if let Some(from) =
                        from.filter(|from| translates.is_none() && has_relays(from.0.model))
                    {
                        // It goes ahead of the relays to the members.
                        let (copy, first) = copy_from(from.0);
                        routes.push(stages, DetourEnd::Taken { to, from, copy });
                        routes.list[first..].rotate_right(1);
                    }
                    match route_to(network, to) {
                        _ if !is_last => return,
                        Some(route) => DetourEnd::Route(route),
                        None if to.model >= FOREIGN as usize => DetourEnd::Foreign { to, from },
                        None => special(EXIT, to.port as u32),
                    }
                }
            };
            routes.push(stages, end);
        })?;
        Ok((routes, levels))
    }
}

/// The route to an input, if it is a member's.
pub(super) fn route_to((graph, layout): Placed<'_>, to: Junction) -> Option<Route> {
    let (pool, position, placement) = layout.placement_of(graph, to.model as u32)?;
    let (pool, port) = (&layout.pools[pool], to.port as u32);
    let (column, position) =
        if pool.is_atomic() { (pool.first_column + port, position) } else { (MEMBER, port) };
    Some(Route { column, position, leaf: placement.base, lane: narrow(to.lane) })
}

/// The junction from which all of a port's lanes send.
pub(super) fn source(model: u32, is_input: bool, port: usize, info: &crate::PortInfo) -> Junction {
    Junction {
        model: model as usize,
        is_input,
        port,
        lane: if info.is_indexed() { ANY_LANE } else { 0 },
    }
}

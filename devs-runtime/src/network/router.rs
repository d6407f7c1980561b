//! The direct couplings of a running network: for each source, the ports that it reaches.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::flatten::{Flattener, Junction, Stage, Terminus};
use super::graph::Graph;
use super::handle::ANY;
use super::layout::Layout;
use super::scope::NONE;
use crate::Time;
use crate::domain::Verdict;
use crate::error::Fault;
use crate::hash::Map;

/// Where a message goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Route {
    /// A pool, or one of the constants below.
    pub(super) pool: u32,
    pub(super) position: u32,
    pub(super) base: u32,
    pub(super) port: u32,
    /// [`ANY`] passes the message's own lane on.
    pub(super) lane: u32,
}

impl Route {
    /// The lane on which a message arrives that was sent on `lane`.
    #[inline]
    pub(super) fn lane_for(&self, lane: usize) -> usize {
        if self.lane == ANY { lane } else { self.lane as usize }
    }
}

/// An output of the whole graph.
pub(super) const EXIT: u32 = u32::MAX;
/// The changes of the network whose entry is `position`.
pub(super) const CHANGE: u32 = u32::MAX - 1;
/// The detour at `position`.
pub(super) const DETOUR: u32 = u32::MAX - 2;
/// No route at all.
pub(super) const NOWHERE: u32 = u32::MAX - 3;
/// The routes must be worked out again.
pub(super) const STALE: u32 = u32::MAX - 4;

/// The routes of one source. Most have one, which is here and not behind a pointer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlet {
    pub(super) first: Route,
    /// The others, in `Router::routes`.
    pub(super) start: u32,
    pub(super) end: u32,
    /// For an indexed port, its table in `Router::lanes`. The routes above serve all other lanes.
    lanes: u32,
}

impl Outlet {
    const fn without_routes(pool: u32) -> Self {
        Self {
            first: Route { pool, position: 0, base: 0, port: 0, lane: 0 },
            start: 0,
            end: 0,
            lanes: NONE,
        }
    }
}

/// The one route of a plain port, in half the room of an outlet. The pool is [`STALE`] for a port
/// that has more, and for one that a change has touched.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortcut {
    pub(super) pool: u32,
    pub(super) position: u32,
    pub(super) base: u32,
    pub(super) port: u32,
}

impl Shortcut {
    pub(super) const NONE: Self = Self { pool: STALE, position: 0, base: 0, port: 0 };
}

#[derive(Default)]
pub(super) struct Router {
    /// Those of the whole graph's inputs come first.
    pub(super) outlets: Vec<Outlet>,
    pub(super) routes: Vec<Route>,
    lanes: Vec<Map<u32, Outlet>>,
    /// A route, and the stages that a message passes before it.
    pub(super) detours: Vec<(Route, Range<usize>)>,
    pub(super) stages: Vec<Stage>,
    flattener: Flattener,
    /// The size of the lists above when all their entries were last in use.
    settled: usize,
}

impl Router {
    /// Adds stale outlets, and gives the first.
    pub(super) fn add_outlets(&mut self, count: usize) -> u32 {
        self.outlets.resize(self.outlets.len() + count, Outlet::without_routes(STALE));
        (self.outlets.len() - count) as u32
    }

    /// Begins to count the couplings that walks take, in a graph that declares this many.
    pub(super) fn allow(&mut self, couplings: usize) {
        (self.flattener.declared, self.flattener.total) = (couplings, 0);
    }

    pub(super) fn invalidate(&mut self, outlet: usize) {
        let outlet = &mut self.outlets[outlet];
        *outlet = Outlet { lanes: outlet.lanes, ..Outlet::without_routes(STALE) };
    }

    /// The routes of one lane of an outlet that is not stale.
    #[inline]
    pub(super) fn of_lane(&self, outlet: Outlet, lane: usize) -> Outlet {
        let table = self.lanes.get(outlet.lanes as usize);
        table
            .zip(u32::try_from(lane).ok())
            .and_then(|(table, lane)| table.get(&lane))
            .copied()
            .unwrap_or(outlet)
    }

    /// Calls `visit` for the routes of every lane.
    pub(super) fn each_route(&self, outlet: usize, mut visit: impl FnMut(Route)) {
        let outlet = self.outlets[outlet];
        for outlet in
            self.lanes.get(outlet.lanes as usize).into_iter().flat_map(Map::values).chain([&outlet])
        {
            for &route in [&outlet.first]
                .into_iter()
                .chain(&self.routes[outlet.start as usize..outlet.end as usize])
            {
                visit(if route.pool == DETOUR {
                    self.detours[route.position as usize].0
                } else {
                    route
                });
            }
        }
    }

    /// Works out all the routes of an outlet, whose port is `source`.
    pub(super) fn refresh<T: Time>(
        &mut self,
        graph: &Graph<T>,
        layout: &Layout,
        outlet: usize,
        source: Junction,
    ) -> Verdict {
        let mut table = self.outlets[outlet].lanes;
        self.outlets[outlet] = Outlet { lanes: table, ..self.trace(graph, layout, source)? };
        if source.lane == ANY {
            if table == NONE {
                table = self.lanes.len() as u32;
                self.lanes.push(Map::default());
                self.outlets[outlet].lanes = table;
            }
            self.lanes[table as usize].clear();
            for lane in mem::take(&mut self.flattener.named) {
                self.refresh_lane(graph, layout, outlet, Junction { lane, ..source })?;
            }
        }
        Ok(())
    }

    /// Works out one lane of an indexed outlet again.
    pub(super) fn refresh_lane<T: Time>(
        &mut self,
        graph: &Graph<T>,
        layout: &Layout,
        outlet: usize,
        source: Junction,
    ) -> Verdict {
        if self.outlets[outlet].first.pool != STALE {
            let routes = self.trace(graph, layout, source)?;
            let table = &mut self.lanes[self.outlets[outlet].lanes as usize];
            if self.flattener.specific {
                table.insert(source.lane, routes)
            } else {
                table.remove(&source.lane)
            };
        }
        Ok(())
    }

    fn trace<T: Time>(
        &mut self,
        graph: &Graph<T>,
        layout: &Layout,
        source: Junction,
    ) -> Result<Outlet, Box<Fault>> {
        let Self { routes, detours, stages, flattener, .. } = self;
        let mut outlet = Outlet { start: routes.len() as u32, ..Outlet::without_routes(NOWHERE) };
        flattener.walk(
            graph,
            layout,
            source,
            |_, _| {},
            |terminus, on_the_way| {
                let mut route = match terminus {
                    Terminus::Changes(entry) => {
                        Route { pool: CHANGE, position: entry, base: 0, port: 0, lane: 0 }
                    }
                    Terminus::Port(Junction { entry, port, lane, .. }) => {
                        match layout.seat_of(graph, entry) {
                            Some((pool, position, seat)) => {
                                Route { pool: pool as u32, position, base: seat.base, port, lane }
                            }
                            None => Route { pool: EXIT, position: 0, base: 0, port, lane },
                        }
                    }
                };
                if !on_the_way.is_empty() {
                    detours.push((route, stages.len()..stages.len() + on_the_way.len()));
                    stages.extend(on_the_way);
                    route = Route { pool: DETOUR, position: detours.len() as u32 - 1, ..route };
                }
                if outlet.first.pool == NOWHERE { outlet.first = route } else { routes.push(route) }
            },
        )?;
        Ok(Outlet { end: routes.len() as u32, ..outlet })
    }

    fn size(&self) -> usize {
        self.routes.len() + self.detours.len() + self.stages.len()
    }

    /// Makes the shortcuts of a graph that has just been flattened.
    pub(super) fn shortcuts(&self) -> Vec<Shortcut> {
        let shortcut = |outlet: &Outlet| match outlet.first {
            Route { pool, position, base, port, lane: 0 }
                if outlet.start == outlet.end && outlet.lanes == NONE =>
            {
                Shortcut { pool, position, base, port }
            }
            _ => Shortcut::NONE,
        };
        self.outlets.iter().map(shortcut).collect()
    }

    /// Says that the lists hold nothing but routes in use.
    pub(super) fn settle(&mut self) {
        self.settled = self.size();
    }

    /// Drops the routes that changes have left behind, once they may outnumber everything else.
    /// The rest are moved together, so the cost for each change is constant.
    pub(super) fn collect_garbage(&mut self) {
        if self.size() < 2 * self.settled + self.outlets.len() + 1024 {
            return;
        }
        let (routes, detours, stages) = (
            mem::take(&mut self.routes),
            mem::take(&mut self.detours),
            mem::take(&mut self.stages),
        );
        let mut keep = |route: Route| {
            let Some((last, way)) =
                detours.get(route.position as usize).filter(|_| route.pool == DETOUR)
            else {
                return route;
            };
            self.detours.push((*last, self.stages.len()..self.stages.len() + way.len()));
            self.stages.extend(&stages[way.clone()]);
            Route { position: self.detours.len() as u32 - 1, ..route }
        };
        for index in 0..self.outlets.len() {
            let outlet = &mut self.outlets[index];
            let mut table = self.lanes.get_mut(outlet.lanes as usize);
            if outlet.first.pool == STALE {
                table.iter_mut().for_each(|table| table.clear());
            }
            for outlet in table.into_iter().flat_map(Map::values_mut).chain([outlet]) {
                let start = self.routes.len() as u32;
                self.routes.extend(
                    routes[outlet.start as usize..outlet.end as usize]
                        .iter()
                        .copied()
                        .map(&mut keep),
                );
                (outlet.first, outlet.start, outlet.end) =
                    (keep(outlet.first), start, self.routes.len() as u32);
            }
        }
        self.settle();
    }
}

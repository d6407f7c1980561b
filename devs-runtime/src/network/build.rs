//! Makes an engine for a graph, and starts its members.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use super::engine::{Engine, Members};
use super::graph::{Graph, Role};
use super::layout::{FOREIGN, PoolLayout, grow};
use super::levels::wide;
use super::order::Order;
use super::router::{EXIT, MEMBER, Route, source};
use crate::Time;
use crate::description::flatten::Junction;
use crate::description::sharing::Instance;
use crate::description::{self, Detail, FanInCounter, Shape, Timing, Tree};
use crate::engine::start::{self, Preparation, Start, Starter};
use crate::model::domain::Verdict;
use crate::model::error::{Cause, Fault};
use crate::model::setup::Setting;
use crate::schedule::{Rank, Schedule};

impl<T: Time> Engine<T> {
    /// Flattens a graph, below the shared instances `visible`.
    pub(super) fn new(graph: &Graph, visible: &[Instance]) -> Result<Box<Self>, Box<Fault>> {
        let mut engine = Box::new(Self {
            schedule: Schedule::new(0),
            members: Members::new(),
            runners: Vec::new(),
            has_messages: false,
            fingerprint: Some(graph.fingerprint()),
            entries: Vec::new(),
            preparation: Preparation::default(),
            fan_in: Vec::new(),
            setting: Setting::default(),
        });
        let Members { layout, router, .. } = &mut engine.members;
        router.add_outlets(graph.scope().info.outline.inputs.len());
        layout.foreign.extend_from_slice(visible);
        layout
            .foreign_outlets
            .extend(visible.iter().map(|one| router.add_outlets(one.outline.outputs.len())));
        let mut entries = graph.descendants(graph.root);
        entries.iter().try_for_each(|&entry| engine.admit(graph, entry))?;
        engine.members.order = Order::new(graph, &engine.members.layout, &entries);
        entries.retain(|&entry| matches!(graph.entry(entry).role, Role::Member { .. }));
        (engine.entries, engine.schedule) =
            (entries, Schedule::new(engine.members.layout.members.len()));
        Ok(engine)
    }

    /// Whether this engine can run a graph as it is. It allocates nothing.
    pub(super) fn fits(&self, graph: &Graph, visible: &[Instance]) -> bool {
        // What a member uses may be a matter of its value, which the fingerprint leaves out.
        let uses_nothing = |&entry: &u32| {
            let mut uses = self.members.layout.held_by(entry).next().is_some();
            graph.needs_of(entry, &mut |_| uses = true);
            !uses
        };
        self.fingerprint == Some(graph.fingerprint())
            && *self.members.layout.foreign == *visible
            && self.entries.iter().all(|&entry| self.member_fits(graph, entry))
            && self.entries.iter().all(uses_nothing)
    }

    pub(super) fn member_fits(&self, graph: &Graph, entry: u32) -> bool {
        let layout = &self.members.layout;
        layout.placement_of(graph, entry).is_none_or(|(pool, position, _)| {
            graph.pools[pool].describe(position).fits(layout.pools[pool].shape(position))
        })
    }

    /// Gives leaves and bags to an entry, after its parent.
    pub(super) fn admit(&mut self, graph: &Graph, entry: u32) -> Verdict {
        let Self { members: Members { layout, router, inboxes, has_domains, .. }, runners, .. } =
            self;
        for (pool, store) in graph.pools.iter().enumerate().skip(runners.len()) {
            runners.push(*store.runner().downcast().expect("a network has one time type"));
            let (outline, check_output) = (store.info().outline, runners[pool].register(inboxes));
            let (first_column, shapes) =
                (inboxes.first_column(pool), Vec::from([Shape::bare(outline)]));
            layout.pools.push(PoolLayout {
                outline,
                check_output,
                first_column,
                placements: Vec::new(),
                shapes,
            });
            *has_domains |= outline.has_domains;
        }
        let (pool, position) = match graph.entry(entry).role {
            Role::Member { pool, position } => (pool as usize, position as usize),
            Role::Scope(ref scope) => {
                if graph.entry(entry).shared {
                    router.add_entrances(entry, scope.info.outline.inputs.len());
                }
                router.couplings += scope.forward.len();
                return Ok(());
            }
            _ => {
                return layout
                    .enter_occurrence(graph, entry)
                    .map_err(|fault| fault.under(&graph.path(entry)));
            }
        };
        let (store, own) = (&graph.pools[pool], &mut layout.pools[pool]);
        if !own.is_atomic() {
            *grow(&mut own.shapes, position, Shape::bare(own.outline)) =
                store.describe(position as u32).shape(Detail::Leaves);
        }
        runners[pool].make_node(store, inboxes, (pool, position));
        let (leaves, outputs) = (own.shape(position as u32).leaves, own.outline.outputs.len());
        let placement = layout
            .place(entry, (pool as u32, position as u32), leaves, || router.add_outlets(outputs))?;
        router.forget(placement.outlet as usize..placement.outlet as usize + outputs);
        Ok(())
    }

    /// Checks a member, and counts the messages of its own leaves in a new part of `fan_in`.
    pub(super) fn prepare_member(&mut self, graph: &Graph, entry: u32) -> Verdict {
        let Self { members: Members { layout, .. }, runners, preparation, fan_in, .. } = self;
        let Some((pool, position, _)) = layout.placement_of(graph, entry) else { return Ok(()) };
        let (store, start) = (&graph.pools[pool], fan_in.len());
        let mut prepare = || {
            preparation.visible.clear();
            preparation.fan_in_counter.compounds.clear();
            layout.enter_member(graph, entry, &mut preparation.visible)?;
            preparation.shares_across |= !preparation.visible.is_empty();
            layout.pools[pool].placements[position as usize].bags = start as u32;
            let tree = Tree::new(store.describe(position), layout.pools[pool].shape(position));
            fan_in.resize(start + FanInCounter::bags(tree.shape), 0);
            description::check_sharing(tree.model, tree.shape, &preparation.visible)?;
            description::check(tree.model, tree.shape, true)?;
            runners[pool].prepare(store, position as usize, tree.shape, preparation)?;
            preparation.fan_in_counter.count_leaves(tree, &mut fan_in[start..], &mut [])
        };
        prepare().map_err(|fault| fault.under(&graph.path(entry)))
    }

    /// Checks every member, works out the routes that start at one, and counts their messages. Returns
    /// how many of those may leave the network.
    pub(super) fn prepare(&mut self, graph: &Graph) -> Result<usize, Box<Fault>> {
        self.fan_in.clear();
        self.preparation.shares_across = false;
        (0..self.entries.len())
            .try_for_each(|member| self.prepare_member(graph, self.entries[member]))?;
        self.members.router.allow();
        let mut leaving = 0_usize;
        for (port, info) in graph.scope().info.outline.inputs.iter().enumerate() {
            self.count(graph, port, source(graph.root, true, port, info), 0)?;
        }
        for member in 0..self.entries.len() {
            let (entry, layout) = (self.entries[member], &self.members.layout);
            let Some((pool, position, placement)) = layout.placement_of(graph, entry) else {
                continue;
            };
            let (outputs, first) =
                (layout.pools[pool].outline.outputs, layout.pools[pool].shape(position).numbers);
            for (port, info) in outputs.iter().enumerate() {
                let (outlet, weight) = (
                    placement.outlet as usize + port,
                    self.fan_in[placement.bags as usize + first + port],
                );
                leaving = leaving.saturating_add(self.count(
                    graph,
                    outlet,
                    source(entry, false, port, info),
                    weight as usize,
                )?);
            }
        }
        for foreign in 0..self.members.layout.foreign.len() {
            let (layout, model) = (&self.members.layout, FOREIGN + foreign as u32);
            let (outputs, first) =
                (layout.foreign[foreign].outline.outputs, layout.foreign_outlets[foreign] as usize);
            for (port, info) in outputs.iter().enumerate() {
                self.count(graph, first + port, source(model, false, port, info), info.capacity())?;
            }
        }
        Ok(leaving)
    }

    /// Counts `weight` messages of an outlet towards the room of their receivers' bags. Returns how
    /// many of them leave the network.
    pub(super) fn count(
        &mut self,
        graph: &Graph,
        outlet: usize,
        from: Junction,
        weight: usize,
    ) -> Result<usize, Box<Fault>> {
        let Self { members: Members { layout, router, .. }, preparation, fan_in, .. } = self;
        let (mut leaving, mut result) = (0_usize, Ok(()));
        router.routes((graph, layout), outlet, from)?.each(
            &mut |Route { column, position: port, leaf, lane }| {
                if column > MEMBER || result.is_err() {
                    return leaving =
                        leaving.saturating_add(if column == EXIT { weight } else { 0 });
                }
                let member = layout.members[leaf as usize];
                let pool = &layout.pools[member.pool as usize];
                let placement = pool.placements[member.position as usize];
                let fan_in = &mut fan_in[placement.bags as usize..];
                let counted = if column == MEMBER {
                    let tree = Tree::new(
                        graph.pools[member.pool as usize].describe(member.position),
                        pool.shape(member.position),
                    );
                    let input = Junction {
                        model: 0,
                        is_input: true,
                        port: port as usize,
                        lane: wide(lane),
                    };
                    preparation.fan_in_counter.count(tree, input, weight, fan_in).map(drop)
                } else {
                    FanInCounter::add(&mut fan_in[(column - pool.first_column) as usize], weight)
                        .map_err(|cause| Fault::new(cause()))
                };
                result = counted.map_err(|fault| fault.under(&graph.path(placement.entry)));
            },
        );
        result.map(|()| leaving)
    }

    /// Starts one member, and writes its clocks.
    pub(super) fn start_member(
        &mut self,
        graph: &mut Graph,
        entry: u32,
        now: T,
        timing: &Timing<T>,
    ) -> Verdict {
        let Self { members: Members { path: own, layout, inboxes, .. }, runners, .. } = self;
        let Some((pool, position, placement)) = layout.placement_of(graph, entry) else {
            return Ok(());
        };
        let shape = layout.pools[pool].shape(position);
        // The pools are lent to the member, and the names to whoever asks for its path.
        let mut pools = mem::take(&mut graph.pools);
        let path = &|path: &mut String| {
            path.push_str(own);
            graph.write_path(entry, path);
        };
        let result = timing.conformed(shape, now).and_then(|timing| {
            let start = &Start { now, timing: &timing, path, setting: &self.setting };
            let (clocks, fan_in) = (
                &mut self.schedule.clocks[placement.range()],
                &self.fan_in[placement.bags as usize..],
            );
            let mut starter = Starter::new(start, shape, clocks, fan_in);
            runners[pool].start(&mut pools[pool], inboxes, (pool, position as usize), &mut starter);
            starter.result
        });
        graph.pools = pools;
        result.map_err(|fault| fault.under(&graph.path(entry)))
    }

    /// Starts every member, and gives the time of the first event.
    pub(super) fn start(
        &mut self,
        graph: &mut Graph,
        start: &Start<'_, T>,
    ) -> Result<T, Box<Fault>> {
        match start.timing {
            Timing::Fresh(_) => {}
            Timing::Elements(each) if each.len() == self.entries.len() => {}
            _ => {
                let problem =
                    format!("its saved times are not those of {} models", self.entries.len());
                return Err(Fault::new(Cause::InvalidSnapshot(problem)));
            }
        }
        if !start.timing.has_saved() {
            graph.seed = start.setting.seed;
        }
        self.members.path.clear();
        (start.path)(&mut self.members.path);
        self.setting.copy_from(start.setting);
        self.members.changes.clear();
        for member in 0..self.entries.len() {
            self.start_member(graph, self.entries[member], start.now, start.timing.nth(member))?;
        }
        self.restart(graph, start.now);
        Ok(self.schedule.earliest())
    }

    /// Indexes the clocks anew, and gives the schedule the priorities of `Select` if the run has one.
    pub(super) fn restart(&mut self, graph: &Graph, now: T) {
        self.schedule.restart(now);
        if self.setting.select.is_some() {
            let ranks = (0..self.members.layout.members.len()).map(|leaf| self.rank(graph, leaf));
            self.schedule.choose_by(ranks.collect());
        }
    }

    pub(super) fn rank(&self, graph: &Graph, leaf: usize) -> Rank {
        let priority = self.setting.select.as_ref().map_or(0, |select| {
            let mut path = self.members.path.clone();
            self.members.layout.write_path(graph, leaf, &mut path);
            select.priority(&path)
        });
        Rank { priority, ..self.members.order.rank(leaf) }
    }

    /// The times of every member, in order of declaration.
    pub(super) fn timing(&self, graph: &Graph) -> Timing<T> {
        let (layout, runners) = (&self.members.layout, &self.runners);
        let placements = graph
            .descendants(graph.root)
            .into_iter()
            .filter_map(|entry| layout.placement_of(graph, entry));
        let each = placements.map(|(pool, position, placement)| {
            let mut inner = Vec::new();
            runners[pool].inner_times(&graph.pools[pool], position as usize, &mut inner);
            start::timing(
                layout.pools[pool].shape(position),
                &self.schedule.clocks[placement.range()],
                inner,
            )
        });
        Timing::Elements(each.collect())
    }
}

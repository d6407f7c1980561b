//! Makes an engine for a graph, and starts its members.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use super::engine::Engine;
use super::flatten::Junction;
use super::graph::{Graph, Role};
use super::handle::ANY;
use super::layout::{Layout, grow};
use super::router::{EXIT, Router, Shortcut};
use crate::domain::Verdict;
use crate::error::{Cause, Fault};
use crate::kernel::{Setting, Start};
use crate::queue::{Clock, Queue};
use crate::shape::Timing;
use crate::{PortInfo, Time};

/// The junction from which all of a port's lanes send.
pub(super) fn source(entry: u32, is_input: bool, port: usize, info: &PortInfo) -> Junction {
    Junction { entry, is_input, port: port as u32, lane: if info.is_indexed() { ANY } else { 0 } }
}

impl<T: Time> Engine<T> {
    /// Flattens a graph.
    pub(super) fn new(graph: &Graph<T>) -> Result<Box<Self>, Box<Fault>> {
        let mut engine = Box::new(Self {
            layout: Layout::default(),
            router: Router::default(),
            shortcuts: Vec::new(),
            runners: Vec::new(),
            queue: Queue::new(0),
            changes: Vec::new(),
            sent: None,
            fingerprint: Some(graph.fingerprint()),
            members: Vec::new(),
            weights: Vec::new(),
            couplings: 0,
            order: Vec::with_capacity(64),
            measured: Vec::new(),
            path: String::new(),
            setting: Setting::default(),
        });
        let inputs = graph.scope().info.inputs;
        engine.router.add_outlets(inputs.len());
        engine.members = engine.admit(graph, graph.root)?;
        let Self { layout, router, members, couplings, .. } = &mut *engine;
        router.allow(*couplings);
        for (port, info) in inputs.iter().enumerate() {
            router.refresh(graph, layout, port, source(graph.root, true, port, info))?;
        }
        for &entry in members.iter() {
            let (Some((.., seat)), Some(info)) = (layout.seat_of(graph, entry), graph.info(entry))
            else {
                continue;
            };
            for (port, info) in info.outputs.iter().enumerate() {
                router.refresh(
                    graph,
                    layout,
                    seat.outlet as usize + port,
                    source(entry, false, port, info),
                )?;
            }
        }
        router.settle();
        engine.shortcuts = engine.router.shortcuts();
        engine.queue = Queue::new(engine.layout.homes.len());
        Ok(engine)
    }

    /// Whether this engine can run a graph as it is. It allocates nothing.
    pub(super) fn fits(&self, graph: &Graph<T>) -> bool {
        self.fingerprint == Some(graph.fingerprint())
            && self.members.iter().all(|&entry| self.member_fits(graph, entry))
    }

    pub(super) fn member_fits(&self, graph: &Graph<T>, entry: u32) -> bool {
        let Some((pool, position, _)) = self.layout.seat_of(graph, entry) else { return true };
        self.runners[pool].as_ref().is_some_and(|runner| runner.fits(&*graph.pools[pool], position))
    }

    /// Gives leaves and bags to an entry and all within it, and returns the members among them.
    pub(super) fn admit(&mut self, graph: &Graph<T>, top: u32) -> Result<Vec<u32>, Box<Fault>> {
        self.runners
            .extend(graph.pools[self.runners.len()..].iter().map(|pool| Some(pool.runner())));
        let mut entries = graph.descendants(top);
        for &entry in &entries {
            self.layout.enter(graph, entry)?;
            match graph.entry(entry).role {
                Role::Member { pool, position } => {
                    let (leaves, outputs) = (
                        self.check(graph, entry, false)?,
                        graph.pools[pool as usize].info().outputs.len(),
                    );
                    self.layout.seat(entry, pool, position, leaves, outputs, || {
                        self.router.add_outlets(outputs)
                    })?;
                    let outlet =
                        self.layout.seats[pool as usize][position as usize].outlet as usize;
                    (outlet..outlet + outputs).for_each(|outlet| self.invalidate(outlet));
                    self.keep_weights(outlet);
                }
                Role::Scope(ref scope) => self.couplings += scope.forward.len(),
                _ => {}
            }
        }
        entries.retain(|&entry| matches!(graph.entry(entry).role, Role::Member { .. }));
        Ok(entries)
    }

    /// Checks a member, and leaves the weights of its outputs in `measured`. Gives its number of leaves.
    fn check(&mut self, graph: &Graph<T>, entry: u32, keep: bool) -> Result<usize, Box<Fault>> {
        self.measured.clear();
        let Role::Member { pool, position } = graph.entry(entry).role else { return Ok(0) };
        let Some(runner) = &mut self.runners[pool as usize] else { return Ok(0) };
        runner
            .admit(&*graph.pools[pool as usize], position, keep, &mut self.measured)
            .map_err(|fault| fault.under(&graph.path(entry)))
    }

    pub(super) fn invalidate(&mut self, outlet: usize) {
        self.router.invalidate(outlet);
        *grow(&mut self.shortcuts, outlet, Shortcut::NONE) = Shortcut::NONE;
    }

    fn keep_weights(&mut self, outlet: usize) {
        for (port, &weight) in self.measured.iter().enumerate() {
            *grow(&mut self.weights, outlet + port, 0) = weight;
        }
    }

    /// Checks every member again, for a graph that [`fits`](Self::fits).
    pub(super) fn recheck(&mut self, graph: &Graph<T>) -> Verdict {
        for member in 0..self.members.len() {
            self.check(graph, self.members[member], true)?;
            if let Some((.., seat)) = self.layout.seat_of(graph, self.members[member]) {
                self.keep_weights(seat.outlet as usize);
            }
        }
        Ok(())
    }

    /// Counts the messages of some outlets towards the room of their receivers' bags. Returns how
    /// many of them leave the network.
    pub(super) fn plan(
        &mut self,
        graph: &Graph<T>,
        outlets: core::ops::Range<usize>,
    ) -> Result<usize, Box<Fault>> {
        let (mut leaving, mut result) = (0_usize, Ok(()));
        for outlet in outlets {
            let weight = self.weights.get(outlet).copied().unwrap_or(1);
            self.router.each_route(outlet, |route| {
                match self.runners.get_mut(route.pool as usize) {
                    Some(Some(runner)) if result.is_ok() => {
                        let planned =
                            runner.plan(&*graph.pools[route.pool as usize], route, weight);
                        result = planned.map_err(|fault| {
                            fault.under(&graph.path(self.layout.entry_at(route.base as usize)))
                        });
                    }
                    _ if route.pool == EXIT => leaving = leaving.saturating_add(weight),
                    _ => {}
                }
            });
        }
        result.map(|()| leaving)
    }

    /// Starts one member, and writes its clocks.
    pub(super) fn start_member(
        &mut self,
        graph: &mut Graph<T>,
        entry: u32,
        clocks: &mut [Clock<T>],
        now: T,
        timing: &Timing<T>,
    ) -> Verdict {
        let Some((pool, position, _)) = self.layout.seat_of(graph, entry) else { return Ok(()) };
        let Some(runner) = &mut self.runners[pool] else { return Ok(()) };
        // The pools are lent to the member, and the names to whoever asks for its path.
        let mut pools = mem::take(&mut graph.pools);
        let path = |path: &mut String| {
            path.push_str(&self.path);
            graph.write_path(entry, path);
        };
        let result = runner.start(
            &mut *pools[pool],
            position,
            clocks,
            &Start { now, timing, path: &path, setting: &self.setting },
        );
        graph.pools = pools;
        result.map_err(|fault| fault.under(&graph.path(entry)))
    }

    /// Starts every member.
    pub(super) fn start(&mut self, graph: &mut Graph<T>, start: &Start<'_, T>) -> Verdict {
        match start.timing {
            Timing::Fresh(_) => {}
            Timing::Elements(each) if each.len() == self.members.len() => {}
            _ => {
                return Err(Fault::new(Cause::InvalidSnapshot(format!(
                    "its saved times are not those of {} models",
                    self.members.len()
                ))));
            }
        }
        if !start.timing.has_saved() {
            graph.seed = start.setting.seed;
        }
        self.path.clear();
        (start.path)(&mut self.path);
        self.setting.copy_from(start.setting);
        self.changes.clear();
        self.sent = None;
        let mut queue = mem::replace(&mut self.queue, Queue::new(0));
        let started = queue.rewrite(start.now, |clocks| {
            (0..self.members.len()).try_for_each(|member| {
                let (entry, timing) = (self.members[member], start.timing.nth(member));
                let leaves =
                    self.layout.seat_of(graph, entry).map_or(0..0, |(.., seat)| seat.range());
                self.start_member(graph, entry, &mut clocks[leaves], start.now, timing)
            })
        });
        self.queue = queue;
        self.rank(graph);
        started
    }

    /// Gives the queue the priorities of `Select`, if the run has one.
    pub(super) fn rank(&mut self, graph: &Graph<T>) {
        let Some(select) = &self.setting.select else { return };
        let mut ranks = alloc::vec![u64::MAX; self.queue.clocks().len()];
        let seats = graph
            .descendants(graph.root)
            .into_iter()
            .filter_map(|entry| self.layout.seat_of(graph, entry));
        for (order, leaf) in seats.flat_map(|(.., seat)| seat.range()).enumerate() {
            let mut path = self.path.clone();
            self.layout.write_path(graph, leaf, &mut path);
            ranks[leaf] = select.rank(&path, order);
        }
        self.queue.choose_by(ranks);
    }

    /// The times of every member, in order of declaration.
    pub(super) fn timing(&self, graph: &Graph<T>) -> Timing<T> {
        let seats = graph
            .descendants(graph.root)
            .into_iter()
            .filter_map(|entry| self.layout.seat_of(graph, entry));
        let each = seats.filter_map(|(pool, position, seat)| {
            Some(self.runners[pool].as_ref()?.timing(
                &*graph.pools[pool],
                position,
                &self.queue.clocks()[seat.range()],
            ))
        });
        Timing::Elements(each.collect())
    }
}

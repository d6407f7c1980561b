//! Keeps an engine in step when its graph changes.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use super::edit::Edit;
use super::engine::{Engine, Members};
use super::graph::Graph;
use super::layout::FOREIGN;
use super::levels;
use super::order::Order;
use super::router::source;
use super::scope::NONE;
use crate::Time;
use crate::base::hash::Mixer;
use crate::description::flatten::Junction;
use crate::description::{ANY_LANE, Timing, sharing};
use crate::engine::note::{Log, StructureChange, What};
use crate::model::domain::Verdict;
use crate::model::error::{Cause, Fault, join};
use crate::model::panic::{self, Function};
use crate::schedule::{Clock, Schedule};

/// Logs what one change has done to the network at `network`.
fn note_edits(graph: &Graph, network: u32, journal: &[Edit], log: &mut Log) {
    let mut is_rewired = false;
    for &edit in journal {
        let (change, entry) = match edit {
            Edit::Added(entry) => (StructureChange::Added, entry),
            Edit::Removed(entry) => (StructureChange::Removed, entry),
            Edit::Touched(entry) => (StructureChange::Edited, entry),
            Edit::Rewired(_) => {
                is_rewired = true;
                continue;
            }
        };
        log.push(What::Change(change).at(graph.path(entry)));
    }
    log.extend(is_rewired.then(|| What::Change(StructureChange::Rewired).at(graph.path(network))));
}

impl<T: Time> Engine<T> {
    /// Ends a round: makes the changes that it has asked for, and numbers the leaves anew if that is due.
    pub(super) fn restructure(
        &mut self,
        graph: &mut Graph,
        now: T,
        log: Option<&mut Log>,
    ) -> Verdict {
        if !self.members.changes.is_empty() {
            self.apply_changes(graph, now, log)?;
        }
        if self.members.order.needs_renumbering() {
            self.renumber(graph, now)?;
        }
        Ok(())
    }

    #[cold]
    fn apply_changes(&mut self, graph: &mut Graph, now: T, mut log: Option<&mut Log>) -> Verdict {
        self.fingerprint = None;
        let (mut changes, mut removed) = (mem::take(&mut self.members.changes), Vec::new());
        let result = changes.drain(..).try_for_each(|(network, apply)| {
            // An earlier change may have removed the network that this one is for.
            if !removed.is_empty() && !graph.is_attached(network) {
                return Ok(());
            }
            let (top, size) = (mem::replace(&mut graph.root, network), graph.entries.len());
            graph.journal = Some(Vec::new());
            let applied = panic::watch(graph, &*apply, |graph| {
                // A change that has replaced its network leaves no names to look up.
                let within =
                    if graph.root == network { graph.path(network) } else { String::new() };
                panic::blame(join(&self.members.path, &within), true, Function::Change)
            });
            let Some(journal) = graph
                .journal
                .take()
                .filter(|_| graph.root == network && graph.entries.len() >= size)
            else {
                return Err(Fault::new(Cause::Failed(
                    "a change has replaced its network; it may only call its methods".into(),
                )));
            };
            graph.root = top;
            if let Some(log) = &mut log {
                note_edits(graph, network, &journal, log);
            }
            removed.extend(journal.iter().filter_map(|edit| {
                if let Edit::Removed(entry) = edit { Some(*entry) } else { None }
            }));
            let followed = self.follow(graph, network, &journal, now);
            applied
                .map_err(|error| Fault::at(graph.path(network), Cause::InvalidChange(error)))
                .and(followed)
        });
        self.members.changes = changes;
        removed.into_iter().for_each(|entry| graph.release(entry));
        result
    }

    /// Does to the engine what one change has done to the network at `network`.
    fn follow(&mut self, graph: &mut Graph, network: u32, journal: &[Edit], now: T) -> Verdict {
        for &edit in journal {
            if let Edit::Removed(entry) = edit {
                self.clear_removed(graph, entry);
            }
        }
        for &edit in journal {
            match edit {
                Edit::Removed(entry) if self.members.layout.holders_of(entry).next().is_some() => {
                    let problem = "it cannot be removed while it has occurrences";
                    return Err(sharing::refusal(problem).under(&graph.path(entry)));
                }
                Edit::Added(entry) if graph.is_child(entry) => {
                    self.start_added(graph, entry, now)?
                }
                Edit::Touched(entry)
                    if graph.is_child(entry) && !self.member_fits(graph, entry) =>
                {
                    let problem = "a change has altered the length of one of its collections; remove it and add it anew";
                    return Err(Fault::at(graph.path(entry), Cause::Failed(problem.into())));
                }
                _ => {}
            }
        }
        self.members.router.couplings += journal.len();
        self.members.router.allow();
        for &edit in journal {
            if let Edit::Rewired(point) = edit
                && let Some(junction) =
                    levels::junction(graph, &self.members.layout, network, point)
            {
                self.reroute(graph, junction)?;
            }
        }
        Ok(())
    }

    /// Sees that the routes through a junction are worked out again: those of one lane at once,
    /// and those of a whole port when it next sends, which takes as long anyway.
    fn reroute(&mut self, graph: &Graph, junction: Junction) -> Verdict {
        let Members { layout, router, .. } = &mut self.members;
        for source in levels::sources(graph, layout, junction) {
            let (model, Some(outline)) =
                (source.model as u32, layout.outline(graph, source.model as u32))
            else {
                continue;
            };
            let after = |first: u32| first as usize + source.port;
            let outlet = match (model.checked_sub(FOREIGN), layout.placement_of(graph, model)) {
                (Some(foreign), _) => after(layout.foreign_outlets[foreign as usize]),
                (None, Some((.., placement))) => after(placement.outlet),
                (None, None) if model == graph.root => after(0),
                (None, None) => match router.entrances.get(&(model, source.port)) {
                    Some(&outlet) if source.is_input => outlet,
                    _ => continue,
                },
            };
            let ports = if source.is_input { outline.inputs } else { outline.outputs };
            match ports.get(source.port) {
                Some(port) if port.is_indexed() && source.lane != ANY_LANE => {
                    router.refresh_lane((graph, layout), outlet, source)?
                }
                Some(_) => router.forget(outlet..outlet + 1),
                None => {}
            }
        }
        Ok(())
    }

    fn start_added(&mut self, graph: &mut Graph, top: u32, now: T) -> Verdict {
        let (name, parent) = (&graph.entry(top).name, graph.entry(top).parent);
        let hides = || {
            let mut above =
                graph.lineage(parent).skip(1).filter_map(|owner| graph.child(owner, name));
            above.any(|other| graph.entry(other).shared)
                || sharing::nearest(&self.members.layout.foreign, crate::base::hash::id(name))
                    .is_some()
        };
        if graph.entry(top).shared && hides() {
            let problem = "a shared instance that is added during a run cannot hide one of the same name further up";
            return Err(sharing::refusal(problem).under(&graph.path(top)));
        }
        // A name may come back, and must not bring the same random numbers back with it.
        self.setting.seed = Mixer::pair(graph.seed, graph.serial(top));
        let entries = graph.descendants(top);
        for &entry in &entries {
            let first = self.members.layout.members.len();
            self.admit(graph, entry)?;
            let leaves = first..self.members.layout.members.len();
            self.members.order.add(graph, entry, leaves.clone());
            self.schedule.grow(leaves.end, now);
            self.fan_in.clear();
            self.prepare_member(graph, entry)?;
            self.start_member(graph, entry, now, &Timing::Fresh(T::ZERO))?;
            for leaf in leaves {
                self.schedule.rank_next(self.rank(graph, leaf));
                self.schedule.set(leaf, self.schedule.clocks[leaf]);
            }
        }
        entries.into_iter().try_for_each(|entry| self.reroute_held(graph, entry))
    }

    /// An instance sends along the couplings of its occurrences, so they matter to it as they come and go.
    fn reroute_held(&mut self, graph: &Graph, holder: u32) -> Verdict {
        for (_, instance) in Vec::from_iter(self.members.layout.held_by(holder)) {
            let is_there = instance >= FOREIGN || graph.is_attached(instance);
            let outline = self.members.layout.outline(graph, instance).filter(|_| is_there);
            for (port, info) in outline.iter().flat_map(|outline| outline.outputs).enumerate() {
                self.reroute(graph, source(instance, false, port, info))?;
            }
        }
        Ok(())
    }

    fn clear_removed(&mut self, graph: &Graph, top: u32) {
        let entries = graph.descendants(top);
        // Whole ports are only marked as stale, which cannot fail.
        let _ = entries.iter().try_for_each(|&entry| self.reroute_held(graph, entry));
        let Members { layout, router, order, .. } = &mut self.members;
        for entry in entries {
            layout.leave(entry);
            if let Some((pool, position, placement)) = layout.placement_of(graph, entry) {
                self.schedule.clocks[placement.range()].fill(Clock::PASSIVE);
                let outputs = layout.pools[pool].outline.outputs.len();
                router.forget(placement.outlet as usize..placement.outlet as usize + outputs);
                layout.pools[pool].placements[position as usize].entry = NONE;
                order.disorder += placement.leaves as usize;
            }
        }
    }

    /// Numbers the leaves in order of declaration again, without gaps.
    #[cold]
    fn renumber(&mut self, graph: &Graph, now: T) -> Verdict {
        let Members { layout, router, order, .. } = &mut self.members;
        let (entries, mut clocks) = (graph.descendants(graph.root), Vec::new());
        let mut new = alloc::vec![0; layout.members.len().max(1)];
        layout.clear_leaves();
        for &entry in &entries {
            if let Some((pool, position, placement)) = layout.placement_of(graph, entry) {
                clocks.extend_from_slice(&self.schedule.clocks[placement.range()]);
                new[placement.base as usize] = layout
                    .place(entry, (pool as u32, position), placement.leaves as usize, || {
                        placement.outlet
                    })?
                    .base;
            }
        }
        router.renumber(&new);
        *order = Order::new(graph, layout, &entries);
        self.schedule = Schedule::new(clocks.len());
        self.schedule.clocks = clocks;
        self.restart(graph, now);
        Ok(())
    }
}

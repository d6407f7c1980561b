//! Keeps an engine in step when its graph changes.

use alloc::vec::Vec;
use core::mem;

use super::build::source;
use super::edit::Edit;
use super::engine::Engine;
use super::flatten::{self, Junction};
use super::graph::Graph;
use super::handle::ANY;
use super::layout::Layout;
use super::router::STALE;
use crate::Time;
use crate::domain::Verdict;
use crate::error::{Cause, Fault};
use crate::hash::Mixer;
use crate::queue::{Clock, Clocks};
use crate::shape::Timing;

impl<T: Time> Engine<T> {
    /// Makes the changes that this round has asked for.
    #[cold]
    pub(super) fn restructure(&mut self, graph: &mut Graph<T>, now: T) -> Verdict {
        self.fingerprint = None;
        let (mut changes, mut removed) = (mem::take(&mut self.changes), Vec::new());
        let result = changes.drain(..).try_for_each(|(network, apply)| {
            // An earlier change may have removed the network that this one is for.
            if !removed.is_empty() && !graph.is_attached(network) {
                return Ok(());
            }
            let (top, size) = (mem::replace(&mut graph.root, network), graph.entries.len());
            graph.journal = Some(Vec::new());
            let applied = apply(graph);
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
            removed.extend(journal.iter().filter_map(|edit| {
                if let Edit::Removed(entry) = edit { Some(*entry) } else { None }
            }));
            let followed = self.follow(graph, network, &journal, now);
            applied
                .map_err(|error| Fault::at(graph.path(network), Cause::InvalidChange(error)))
                .and(followed)
        });
        self.changes = changes;
        removed.into_iter().for_each(|entry| graph.release(entry));
        self.router.collect_garbage();
        result.inspect(|()| self.rank(graph))
    }

    /// Does to the engine what one change has done to the network at `network`.
    fn follow(&mut self, graph: &mut Graph<T>, network: u32, journal: &[Edit], now: T) -> Verdict {
        for &edit in journal {
            if let Edit::Removed(entry) = edit {
                self.dismiss(graph, entry);
            }
        }
        for &edit in journal {
            match edit {
                Edit::Removed(entry) if self.layout.occurrences_of(entry).next().is_some() => {
                    return Err(Fault::at(
                        graph.path(entry),
                        Cause::InvalidSharing(
                            "it cannot be removed while it has occurrences".into(),
                        ),
                    ));
                }
                Edit::Added(entry) if graph.is_child(entry) => self.welcome(graph, entry, now)?,
                Edit::Touched(entry)
                    if graph.is_child(entry) && !self.member_fits(graph, entry) =>
                {
                    let problem = "a change has altered the length of one of its collections; remove it and add it anew";
                    return Err(Fault::at(graph.path(entry), Cause::Failed(problem.into())));
                }
                _ => {}
            }
        }
        self.couplings += journal.len();
        self.router.allow(self.couplings);
        for &edit in journal {
            if let Edit::Rewired(point) = edit
                && let Some(junction) = flatten::junction(graph, &self.layout, network, point)
            {
                self.reroute(graph, junction)?;
            }
        }
        Ok(())
    }

    /// Sees that the routes through a junction are worked out again: those of one lane at once,
    /// and those of a whole port when it next sends, which takes as long anyway.
    fn reroute(&mut self, graph: &Graph<T>, junction: Junction) -> Verdict {
        for source in flatten::sources(graph, &self.layout, junction) {
            let Some(info) = graph.info(source.entry) else { continue };
            let (first, ports) = self
                .layout
                .seat_of(graph, source.entry)
                .map_or((0, info.inputs), |(.., seat)| (seat.outlet, info.outputs));
            let outlet = (first + source.port) as usize;
            match ports.get(source.port as usize) {
                Some(port) if port.is_indexed() && source.lane != ANY => {
                    self.router.refresh_lane(graph, &self.layout, outlet, source)?
                }
                Some(_) if self.router.outlets[outlet].first.pool != STALE => {
                    self.invalidate(outlet)
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn welcome(&mut self, graph: &mut Graph<T>, top: u32, now: T) -> Verdict {
        if graph.entry(top).shared && Layout::nearest_shared(graph, top).is_some() {
            let problem = "a shared instance that is added during a run cannot hide one of the same name further up";
            return Err(Fault::at(graph.path(top), Cause::InvalidSharing(problem.into())));
        }
        let members = self.admit(graph, top)?;
        self.queue.grow(self.layout.homes.len(), now);
        // A name may come back, and must not bring the same random numbers back with it.
        self.setting.seed = Mixer::pair(graph.seed, graph.serial(top));
        for entry in members {
            let leaves = self.layout.seat_of(graph, entry).map_or(0..0, |(.., seat)| seat.range());
            let mut clocks = alloc::vec![Clock::PASSIVE; leaves.len()];
            self.start_member(graph, entry, &mut clocks, now, &Timing::Fresh(T::ZERO))?;
            leaves.zip(clocks).for_each(|(leaf, clock)| self.queue.set(leaf, clock, true));
        }
        self.reroute_occurrences(graph, graph.descendants(top))
    }

    /// An instance sends along the couplings of its occurrences, so they matter to it as they come and go.
    fn reroute_occurrences(&mut self, graph: &Graph<T>, entries: Vec<u32>) -> Verdict {
        for entry in entries {
            let (instance, Some(info)) = (self.layout.instance(entry), graph.info(entry)) else {
                continue;
            };
            for (port, info) in info
                .outputs
                .iter()
                .enumerate()
                .filter(|_| instance != entry && graph.is_attached(instance))
            {
                self.reroute(graph, source(instance, false, port, info))?;
            }
        }
        Ok(())
    }

    fn dismiss(&mut self, graph: &Graph<T>, top: u32) {
        let entries = graph.descendants(top);
        // Whole ports are only marked as stale, which cannot fail.
        let _ = self.reroute_occurrences(graph, entries.clone());
        for entry in entries {
            self.layout.leave(entry);
            if let Some((pool, position, seat)) = self.layout.seat_of(graph, entry) {
                seat.range().for_each(|leaf| self.queue.set(leaf, Clock::PASSIVE, true));
                let outputs = graph.pools[pool].info().outputs.len();
                (0..outputs).for_each(|port| self.invalidate(seat.outlet as usize + port));
                self.layout.unseat(pool, position);
            }
        }
    }
}

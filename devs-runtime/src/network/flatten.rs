//! Follows couplings through the levels of a graph, with a stack of its own.
//!
//! This is algorithm 1 of Bisgambiglia and Bisgambiglia (2021), taken one source at a time, so that
//! a change of structure repeats it only for the sources that the change concerns.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::graph::{Graph, Role};
use super::handle::ANY;
use super::layout::Layout;
use super::scope::{CHANGES, NONE, OWN, Point};
use crate::domain::Verdict;
use crate::error::{Cause, Fault};
use crate::{Time, limits};

/// A port of an entry, with the lane of a message on it. That is [`ANY`] for a lane that no
/// coupling on the way names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Junction {
    pub(super) entry: u32,
    pub(super) is_input: bool,
    pub(super) port: u32,
    pub(super) lane: u32,
}

/// What happens to a message on its way.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stage {
    /// The translation of this coupling of this network.
    Translate(u32, (Point, Point)),
    /// The domain of this port of a merged network.
    Check(Junction),
}

/// Where a path ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Terminus {
    /// A member's input, or an output of the whole graph.
    Port(Junction),
    /// The changes of this network.
    Changes(u32),
}

#[derive(Clone, Copy)]
struct Hop {
    to: Terminus,
    translation: Option<Stage>,
    /// The lanes at the two ends of its coupling, as they were declared.
    lanes: [u32; 2],
    /// How many stages lead up to it.
    depth: usize,
}

/// The buffers of a walk.
#[derive(Default)]
pub(super) struct Flattener {
    stack: Vec<Hop>,
    edges: Vec<(u64, (Point, Point), bool)>,
    stages: Vec<Stage>,
    /// The lanes that couplings name, which a walk with [`ANY`] has passed by.
    pub(super) named: BTreeSet<u32>,
    /// Whether the last walk took a coupling that names its lane.
    pub(super) specific: bool,
    lane: u32,
    /// How many couplings the graph has, and how many the walks have taken.
    pub(super) declared: usize,
    pub(super) total: usize,
}

impl Flattener {
    /// Calls `arrive` for each path from `source`, in order of declaration, and `cross` for each
    /// port of a merged network on the way.
    pub(super) fn walk<T: Time>(
        &mut self,
        graph: &Graph<T>,
        layout: &Layout,
        source: Junction,
        mut cross: impl FnMut(Junction, &[Stage]),
        mut arrive: impl FnMut(Terminus, &[Stage]),
    ) -> Verdict {
        let refuse = |cause| Err(Fault::at(graph.path(source.entry), cause));
        self.stack.clear();
        (self.specific, self.lane) = (false, source.lane);
        let mut hops = 0;
        self.expand(graph, layout, source, 0);
        while let Some(Hop { to, translation, depth, .. }) = self.stack.pop() {
            (hops, self.total) = (hops + 1, self.total + 1);
            for (count, what, limit) in [
                (hops, "couplings for one message to take", limits::NETWORK_HOPS),
                (self.total, "couplings to follow in all", limits::FLATTENING),
            ] {
                if count > limit + 4 * self.declared {
                    return refuse(Cause::TooLarge { what, limit });
                }
            }
            self.stages.truncate(depth);
            self.stages.extend(translation);
            if self.stages.len() > limits::TRANSLATIONS {
                return refuse(Cause::TooLarge {
                    what: "translations and domains on one path",
                    limit: limits::TRANSLATIONS,
                });
            }
            match to {
                Terminus::Port(junction) if junction.entry == source.entry && junction.is_input => {
                    return refuse(Cause::InvalidSharing(Cause::SELF_COUPLING.into()));
                }
                Terminus::Port(junction)
                    if junction.entry != graph.root
                        && matches!(graph.entry(junction.entry).role, Role::Scope(_)) =>
                {
                    cross(junction, &self.stages);
                    if graph.scope_of(junction.entry).domains[usize::from(junction.is_input)]
                        .is_some()
                    {
                        self.stages.push(Stage::Check(junction));
                    }
                    self.expand(graph, layout, junction, self.stages.len());
                }
                _ => arrive(to, &self.stages),
            }
        }
        Ok(())
    }

    /// Stacks the couplings that start at a junction, so that the first is on top.
    fn expand<T: Time>(&mut self, graph: &Graph<T>, layout: &Layout, from: Junction, depth: usize) {
        let (start, entry) = (self.stack.len(), graph.entry(from.entry));
        if from.is_input {
            self.add_couplings(graph, layout, from.entry, OWN, from, depth);
        } else {
            self.add_couplings(graph, layout, entry.parent, entry.slot, from, depth);
        }
        if entry.shared && !from.is_input {
            let mut occurrences: Vec<u32> = layout.occurrences_of(from.entry).collect();
            occurrences.sort_unstable_by(|&a, &b| {
                layout.compare(graph, graph.entry(a).parent, graph.entry(b).parent)
            });
            for occurrence in occurrences.into_iter().map(|occurrence| graph.entry(occurrence)) {
                self.add_couplings(graph, layout, occurrence.parent, occurrence.slot, from, depth);
            }
            self.merge_shared(graph, start);
        }
        self.stack[start..].reverse();
    }

    /// Couplings form a set, so one between two shared instances counts once.
    fn merge_shared<T: Time>(&mut self, graph: &Graph<T>, start: usize) {
        let (mut seen, mut position) = (BTreeSet::new(), 0..);
        self.stack.retain(|hop| match hop.to {
            _ if position.next() < Some(start) => true,
            Terminus::Port(to) if to.is_input && graph.entry(to.entry).shared => {
                let translation = hop
                    .translation
                    .and_then(|stage| stage.translation(graph))
                    .map(|translation| translation.id);
                seen.insert((to, hop.lanes, translation))
            }
            _ => true,
        });
    }

    fn add_couplings<T: Time>(
        &mut self,
        graph: &Graph<T>,
        layout: &Layout,
        parent: u32,
        slot: u32,
        from: Junction,
        depth: usize,
    ) {
        let (scope, point) =
            (graph.scope_of(parent), Point { slot, port: from.port, lane: from.lane });
        let mut take = |first, last| {
            for (&ends, link) in scope.forward.range(point.lanes(first, last)) {
                if ends.0.lane == from.lane || ends.0.lane == ANY {
                    self.specific |= ends.0.lane == self.lane;
                    self.edges.push((link.serial, ends, link.translation.is_some()));
                } else {
                    self.named.insert(ends.0.lane);
                }
            }
        };
        if from.lane == ANY {
            take(0, ANY);
        } else {
            take(from.lane, from.lane);
            if scope.has_whole_ports {
                take(ANY, ANY);
            }
        }
        self.edges.sort_unstable_by_key(|edge| edge.0);
        for (_, ends @ (_, to), translates) in self.edges.drain(..) {
            let (port, lane) = (to.port, if to.lane == ANY { from.lane } else { to.lane });
            let to = match to.slot {
                CHANGES => Terminus::Changes(parent),
                OWN => Terminus::Port(Junction { entry: parent, is_input: false, port, lane }),
                slot => Terminus::Port(Junction {
                    entry: layout.instance(scope.slots[slot as usize].entry),
                    is_input: true,
                    port,
                    lane,
                }),
            };
            self.stack.push(Hop {
                to,
                translation: translates.then_some(Stage::Translate(parent, ends)),
                lanes: [ends.0.lane, ends.1.lane],
                depth,
            });
        }
    }
}

impl Stage {
    pub(super) fn translation<T: Time>(
        self,
        graph: &Graph<T>,
    ) -> Option<&super::scope::Translation> {
        let Self::Translate(parent, ends) = self else { return None };
        graph.scope_of(parent).forward.get(&ends)?.translation.as_deref()
    }
}

/// The junction that couplings from a point of the network `parent` start at, if it is still there.
pub(super) fn junction<T: Time>(
    graph: &Graph<T>,
    layout: &Layout,
    parent: u32,
    point: Point,
) -> Option<Junction> {
    let Point { slot, port, lane } = point;
    if slot == OWN {
        return Some(Junction { entry: parent, is_input: true, port, lane });
    }
    let entry =
        Some(graph.scope_of(parent).slots[slot as usize].entry).filter(|&entry| entry != NONE)?;
    // The slot may have gone to a model with fewer ports.
    graph.info(entry)?.outputs.get(port as usize)?;
    Some(Junction { entry: layout.instance(entry), is_input: false, port, lane })
}

/// The members' outputs and the whole graph's inputs from which a message can come to `junction`.
/// A lane of [`ANY`] stands for all.
pub(super) fn sources<T: Time>(
    graph: &Graph<T>,
    layout: &Layout,
    junction: Junction,
) -> Vec<Junction> {
    let (mut sources, mut seen, mut stack) = (Vec::new(), BTreeSet::new(), vec![junction]);
    while let Some(at) = stack.pop() {
        if !seen.insert(at) {
            continue;
        }
        if at.entry == graph.root || !matches!(graph.entry(at.entry).role, Role::Scope(_)) {
            sources.push(at);
            continue;
        }
        let entries =
            [at.entry].into_iter().chain(layout.occurrences_of(at.entry).filter(|_| at.is_input));
        for entry in entries {
            let (parent, slot) = if at.is_input {
                (graph.entry(entry).parent, graph.entry(entry).slot)
            } else {
                (entry, OWN)
            };
            let (point, backward) =
                (Point { slot, port: at.port, lane: at.lane }, &graph.scope_of(parent).backward);
            let named = if at.lane == ANY {
                point.lanes(0, ANY - 1)
            } else {
                point.lanes(at.lane, at.lane)
            };
            for &(to, from) in backward.range(named).chain(backward.range(point.lanes(ANY, ANY))) {
                let lane = if to.lane == ANY { at.lane } else { from.lane };
                stack.extend(self::junction(graph, layout, parent, Point { lane, ..from }));
            }
        }
    }
    sources
}

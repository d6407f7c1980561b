//! The levels of a graph, as the flattener sees them.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::graph::{Graph, Role};
use super::handle::ANY;
use super::layout::{FOREIGN, Layout};
use super::scope::{CHANGES, NONE, OWN, Point, Translation};
use crate::base::hash::{Mixer, id};
use crate::description::ANY_LANE;
use crate::description::flatten::{Found, Hierarchy, Junction, Step};
use crate::description::sharing::Arrival;
use crate::model::domain::Verdict;

/// A lane of a coupling as that of a junction, and the reverse.
pub(super) fn wide(lane: u32) -> usize {
    if lane == ANY { ANY_LANE } else { lane as usize }
}

pub(super) fn narrow(lane: usize) -> u32 {
    u32::try_from(lane).unwrap_or(ANY)
}

/// A coupling of the network at an entry.
pub(super) type Declared = (u32, (Point, Point));

pub(super) fn translation(graph: &Graph, (parent, ends): Declared) -> Option<&Translation> {
    graph.scope_of(parent).forward.get(&ends)?.translation.as_deref()
}

/// What kind of step it is.
#[derive(Clone, Copy, Debug)]
pub(super) enum StepKind {
    Coupling {
        /// The coupling, if it translates.
        translates: Option<Declared>,
        /// If it leads from a shared instance straight to one: where it starts, and the hash of its translation.
        between_shared: Option<(Junction, u64)>,
    },
    /// To where the network at its end takes changes.
    Changes(Option<Declared>),
    /// From this output of a shared instance, to the occurrences within the member at its end.
    Relay(Junction),
}

pub(super) struct Levels<'a> {
    graph: &'a Graph,
    layout: &'a Layout,
    /// The lanes that couplings name, which a message on `ANY_LANE` has passed by.
    pub(super) named: RefCell<BTreeSet<u32>>,
    /// The lane of the source, and whether a coupling that names it has been taken.
    lane: u32,
    pub(super) is_specific: Cell<bool>,
}

impl<'a> Levels<'a> {
    pub(super) fn new(graph: &'a Graph, layout: &'a Layout, source: Junction) -> Self {
        Self {
            graph,
            layout,
            named: RefCell::default(),
            lane: narrow(source.lane),
            is_specific: Cell::new(false),
        }
    }

    fn is_shared(&self, model: u32) -> bool {
        model >= FOREIGN || self.graph.entry(model).shared
    }

    /// Lists the couplings of the network `parent` that start at a slot.
    fn list(&self, parent: u32, slot: u32, from: Junction, found: &mut Found<'_, StepKind>) {
        let (scope, lane) = (self.graph.scope_of(parent), narrow(from.lane));
        let (point, mut links) =
            (Point { slot, port: from.port as u32, lane }, SmallVec::<[_; 4]>::new());
        let whole = (lane != ANY && scope.has_whole_ports).then(|| point.lanes(ANY, ANY));
        let own = if lane == ANY { point.lanes(0, ANY) } else { point.lanes(lane, lane) };
        for (&ends, link) in
            [own].into_iter().chain(whole).flat_map(|range| scope.forward.range(range))
        {
            if ends.0.lane == lane || ends.0.lane == ANY {
                self.is_specific.set(self.is_specific.get() || ends.0.lane == self.lane);
                links.push((ends, link));
            } else {
                self.named.borrow_mut().insert(ends.0.lane);
            }
        }
        links.sort_unstable_by_key(|(_, link)| link.serial);
        for (ends @ (start, end), link) in links {
            let translates = link.translation.is_some().then_some((parent, ends));
            let model = match end.slot {
                CHANGES | OWN => parent,
                slot => self.layout.instance(self.graph, scope.slots[slot as usize].entry),
            };
            let lane = if end.lane == ANY { from.lane } else { end.lane as usize };
            let to = Junction {
                model: model as usize,
                is_input: end.slot < CHANGES,
                port: end.port as usize,
                lane,
            };
            if end.slot == CHANGES {
                found(Step { to, is_last: true, note: StepKind::Changes(translates) }, None);
                continue;
            }
            let is_between = slot != OWN
                && to.is_input
                && self.is_shared(from.model as u32)
                && self.is_shared(model);
            let translation = is_between.then(|| translation_id(link.translation.as_deref()));
            let arrival = translation.map(|translation| {
                let lanes = [start.lane, end.lane].map(wide);
                Arrival { ends: [0, to.model], lanes, port: end.port.into(), translation }
            });
            let is_last = model >= FOREIGN
                || !matches!(self.graph.entry(model).role, Role::Scope(_))
                || self.graph.entry(model).parent == NONE;
            let between_shared = translation.map(|translation| (from, translation));
            found(
                Step { to, is_last, note: StepKind::Coupling { translates, between_shared } },
                arrival,
            );
        }
    }
}

/// Tells translations apart. Without one, it is what `coupled!` has then too.
pub(super) fn translation_id(translation: Option<&Translation>) -> u64 {
    translation.map_or(id(""), |translation| {
        let mut mixer = Mixer::default();
        translation.id.hash(&mut mixer);
        mixer.finish()
    })
}

impl Hierarchy for Levels<'_> {
    type Note = StepKind;

    fn steps(&self, from: Junction, found: &mut Found<'_, StepKind>) -> Verdict {
        let (graph, model) = (self.graph, from.model as u32);
        if from.is_input {
            self.list(model, OWN, from, found);
            return Ok(());
        }
        if model < FOREIGN {
            self.list(graph.entry(model).parent, graph.entry(model).slot, from, found);
        }
        if !self.is_shared(model) {
            return Ok(());
        }
        let is_member = |holder| matches!(graph.entry(holder).role, Role::Member { .. });
        let place = |holder| if is_member(holder) { holder } else { graph.entry(holder).parent };
        let mut holders = Vec::from_iter(self.layout.holders_of(model));
        holders.sort_by(|&a, &b| graph.compare(place(a), place(b)));
        for holder in holders {
            if is_member(holder) {
                let to = Junction { model: holder as usize, is_input: true, ..from };
                found(Step { to, is_last: true, note: StepKind::Relay(from) }, None);
            } else {
                self.list(graph.entry(holder).parent, graph.entry(holder).slot, from, found);
            }
        }
        Ok(())
    }

    fn path(&self, model: usize) -> String {
        if model < FOREIGN as usize { self.graph.path(model as u32) } else { String::new() }
    }
}

/// The junction that couplings from a point of the network `parent` start at, if it is still there.
pub(super) fn junction(
    graph: &Graph,
    layout: &Layout,
    parent: u32,
    point: Point,
) -> Option<Junction> {
    let (port, lane) = (point.port as usize, wide(point.lane));
    if point.slot == OWN {
        return Some(Junction { model: parent as usize, is_input: true, port, lane });
    }
    let entry = Some(graph.scope_of(parent).slots[point.slot as usize].entry)
        .filter(|&entry| entry != NONE)?;
    // The slot may have gone to a model with fewer ports.
    graph.info(entry)?.outline.outputs.get(port)?;
    Some(Junction { model: layout.instance(graph, entry) as usize, is_input: false, port, lane })
}

/// Whether a port that is not a member's is an input of a shared merged network.
pub(super) fn is_entrance(graph: &Graph, port: Junction) -> bool {
    port.is_input && graph.entry(port.model as u32).shared
}

/// The ports with outlets from which a message can come to `junction`. `ANY_LANE` stands for all.
pub(super) fn sources(graph: &Graph, layout: &Layout, junction: Junction) -> Vec<Junction> {
    let (mut sources, mut seen, mut stack) = (Vec::new(), BTreeSet::new(), vec![junction]);
    while let Some(at) = stack.pop() {
        let (model, lane) = (at.model as u32, narrow(at.lane));
        if !seen.insert(at) {
            continue;
        }
        if model >= FOREIGN
            || model == graph.root
            || !matches!(graph.entry(model).role, Role::Scope(_))
        {
            sources.push(at);
            continue;
        }
        sources.extend(is_entrance(graph, at).then_some(at));
        for entry in [model].into_iter().chain(layout.holders_of(model).filter(|_| at.is_input)) {
            let (parent, slot) = match graph.entry(entry) {
                _ if !at.is_input => (entry, OWN),
                holder if matches!(holder.role, Role::Member { .. }) => continue,
                holder => (holder.parent, holder.slot),
            };
            let (point, backward) =
                (Point { slot, port: at.port as u32, lane }, &graph.scope_of(parent).backward);
            let named = if lane == ANY { point.lanes(0, ANY - 1) } else { point.lanes(lane, lane) };
            for &(to, from) in backward.range(named).chain(backward.range(point.lanes(ANY, ANY))) {
                let lane = if to.lane == ANY { lane } else { from.lane };
                stack.extend(self::junction(graph, layout, parent, Point { lane, ..from }));
            }
        }
    }
    sources
}

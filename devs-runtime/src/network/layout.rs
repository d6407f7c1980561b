//! Where each member of a running network is, and which instance each occurrence stands for.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::graph::{Graph, Role};
use super::scope::NONE;
use crate::base::hash::id;
use crate::description::sharing::{self, Instance, Visible};
use crate::description::{ModelKind, Outline, Shape};
use crate::engine::note::Site;
use crate::limits;
use crate::model::domain::Verdict;
use crate::model::error::{Cause, Fault, join};
use crate::schedule::{ActiveSet, Walk};

/// From here on, the numbers of models stand for the shared instances above the network.
pub(super) const FOREIGN: u32 = 1 << 31;

/// The member that a leaf belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub(super) pool: u32,
    pub(super) position: u32,
    /// Its first leaf, and the first of its outlets.
    pub(super) base: u32,
    pub(super) outlet: u32,
}

/// Where the member at one position of a pool has its leaves, outlets and bags.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub(super) entry: u32,
    pub(super) base: u32,
    /// At least 1, so that a leaf's number can stand for a member that has none.
    pub(super) leaves: u32,
    /// It stays with the position, as all members of a pool have the same ports.
    pub(super) outlet: u32,
    /// Where its bags start in the list of fan-ins, while it is started.
    pub(super) bags: u32,
}

impl Placement {
    const EMPTY: Self = Self { entry: NONE, base: 0, leaves: 0, outlet: NONE, bags: 0 };

    pub(super) fn range(self) -> Range<usize> {
        self.base as usize..(self.base + self.leaves) as usize
    }
}

/// What is known of the members of one type.
pub(super) struct PoolLayout {
    pub(super) outline: &'static Outline,
    pub(super) check_output: crate::model::ports::Check,
    /// The column of an atomic model's first input.
    pub(super) first_column: u32,
    pub(super) placements: Vec<Placement>,
    /// By position. Atomic models have one for all.
    pub(super) shapes: Vec<Shape>,
}

impl PoolLayout {
    pub(super) fn is_atomic(&self) -> bool {
        self.outline.kind == ModelKind::Atomic
    }

    pub(super) fn shape(&self, position: u32) -> &Shape {
        &self.shapes[if self.is_atomic() { 0 } else { position as usize }]
    }
}

#[derive(Default)]
pub(super) struct Layout {
    /// By leaf. Those of members that have been removed stay, until the leaves are numbered anew.
    pub(super) members: Vec<Member>,
    /// A bit for each leaf whose member follows that of the leaf before, in its pool and in its outlets.
    follows: Vec<u64>,
    pub(super) pools: Vec<PoolLayout>,
    /// The shared instances above the network, and the first outlet of each.
    pub(super) foreign: Visible,
    pub(super) foreign_outlets: Vec<u32>,
    /// The instance that each holder has for the hash of a name, and the same the other way round.
    /// A holder is an occurrence, or a member that has one within it.
    instances: BTreeMap<(u32, u64), u32>,
    holders: BTreeSet<(u32, u32)>,
}

impl Layout {
    /// The pool, the position and the placement of an entry, if it is a member.
    pub(super) fn placement_of(
        &self,
        graph: &Graph,
        entry: u32,
    ) -> Option<(usize, u32, Placement)> {
        let Role::Member { pool, position } = graph.entries.get(entry as usize)?.role else {
            return None;
        };
        let placement = *self.pools.get(pool as usize)?.placements.get(position as usize)?;
        (placement.entry == entry).then_some((pool as usize, position, placement))
    }

    pub(super) fn entry_at(&self, leaf: usize) -> u32 {
        let member = self.members[leaf];
        self.pools[member.pool as usize].placements[member.position as usize].entry
    }

    /// Gives a member the next leaves. `outlets` makes those for its outputs, if its position has none yet.
    pub(super) fn place(
        &mut self,
        entry: u32,
        (pool, position): (u32, u32),
        leaves: usize,
        outlets: impl FnOnce() -> u32,
    ) -> Result<&mut Placement, Box<Fault>> {
        let (base, leaves) = (self.members.len(), leaves.max(1));
        if leaves > limits::LEAVES - base {
            return Err(Fault::new(Cause::TooLarge { what: "leaves", limit: limits::LEAVES }));
        }
        let PoolLayout { placements, outline, .. } = &mut self.pools[pool as usize];
        let placement = grow(placements, position as usize, Placement::EMPTY);
        let outlet = if placement.outlet == NONE { outlets() } else { placement.outlet };
        *placement =
            Placement { entry, base: base as u32, leaves: leaves as u32, outlet, ..*placement };
        let follows = self.members.last().is_some_and(|last| {
            (last.pool, last.position + 1, last.outlet + outline.outputs.len() as u32)
                == (pool, position, outlet)
        });
        self.members.resize(base + leaves, Member { pool, position, base: placement.base, outlet });
        grow(&mut self.follows, (base + leaves) / 64, 0);
        self.follows[base / 64] |= u64::from(follows) << (base % 64);
        Ok(placement)
    }

    /// Takes every leaf back, so that the members can be placed again.
    pub(super) fn clear_leaves(&mut self) {
        self.members.clear();
        self.follows.clear();
    }

    /// Where the leaves of one word end whose members follow each other from that of `leaf`.
    #[inline]
    pub(super) fn end_of_neighbours(&self, leaf: usize) -> usize {
        leaf + 1 + (self.follows[leaf / 64] >> (leaf % 64) >> 1).trailing_ones() as usize
    }

    /// Whether the member of a leaf follows that of the leaf before.
    #[inline]
    pub(super) fn follows(&self, leaf: usize) -> bool {
        self.follows.get(leaf / 64).is_some_and(|word| word >> (leaf % 64) & 1 == 1)
    }

    /// Takes from a walk its current leaf, and those that follow it both there and in their pool.
    #[inline]
    pub(super) fn take_neighbours(&self, active: &ActiveSet, walk: &mut Walk) -> Range<usize> {
        let mut leaves = walk.at..walk.at;
        while let Some(run) = active.run(walk, self.end_of_neighbours(leaves.end)) {
            leaves.end = run.end;
            if walk.at != run.end || !self.follows(run.end) {
                break;
            }
        }
        leaves
    }

    /// That of an entry or of a foreign instance.
    pub(super) fn outline(&self, graph: &Graph, model: u32) -> Option<&'static Outline> {
        match model.checked_sub(FOREIGN) {
            Some(foreign) => Some(self.foreign[foreign as usize].outline),
            None => Some(graph.info(model)?.outline),
        }
    }

    /// Finds the instance of an entry that is an occurrence.
    pub(super) fn enter_occurrence(&mut self, graph: &Graph, entry: u32) -> Verdict {
        let Role::Occurrence(wanted) = &graph.entry(entry).role else { return Ok(()) };
        let name = &graph.entry(entry).name;
        let instance = self.nearest(graph, entry, name);
        let found = instance.and_then(|instance| self.outline(graph, instance));
        sharing::check_owner(ModelKind::Network, name, wanted.name(), found).and_then(|()| {
            instance.map_or(Ok(()), |instance| self.hold(graph, entry, name, instance))
        })
    }

    /// Finds the instances that a member uses and does not own, and adds them to `visible`.
    pub(super) fn enter_member(
        &mut self,
        graph: &Graph,
        entry: u32,
        visible: &mut Visible,
    ) -> Verdict {
        let mut result = Ok(());
        let mut need = |name: &str| {
            // The member itself reports a name that has no owner.
            let Some(instance) = self.nearest(graph, entry, name) else { return };
            if let (Some(outline), None) =
                (self.outline(graph, instance), sharing::nearest(visible, id(name)))
            {
                visible.push(Instance { name: id(name), outline, is_around: false });
                result = core::mem::replace(&mut result, Ok(()))
                    .and(self.hold(graph, entry, name, instance));
            }
        };
        graph.described(entry).into_iter().for_each(|member| member.each_need(&mut need));
        result
    }

    /// Notes that a holder uses an instance, which must not come to contain itself.
    pub(super) fn hold(
        &mut self,
        graph: &Graph,
        holder: u32,
        name: &str,
        instance: u32,
    ) -> Verdict {
        self.instances.insert((holder, id(name)), instance);
        self.holders.insert((instance, holder));
        let path = match instance.checked_sub(FOREIGN) {
            Some(foreign) => self.foreign[foreign as usize].is_around.then(|| name.into()),
            None => self.contains_itself(graph, holder, instance).then(|| graph.path(instance)),
        };
        let problem = |path| format!("the shared `{path}` contains itself through this occurrence");
        path.map_or(Ok(()), |path: String| Err(sharing::refusal(problem(path))))
    }

    /// The instance that `name` stands for in a holder.
    pub(super) fn nearest(&self, graph: &Graph, holder: u32, name: &str) -> Option<u32> {
        let foreign = || Some(FOREIGN + sharing::nearest(&self.foreign, id(name))? as u32);
        graph.nearest_shared(holder, name).or_else(foreign)
    }

    /// An instance can only use those of its own owner or of one further up, so a cycle has one owner.
    fn contains_itself(&self, graph: &Graph, holder: u32, instance: u32) -> bool {
        let owner = graph.entry(instance).parent;
        let container = |holder| {
            let child = graph.lineage(holder).find(|&entry| graph.entry(entry).parent == owner);
            child.filter(|&entry| graph.entry(entry).shared).map(|entry| entry as usize)
        };
        // There was no cycle before, so any that there is now passes through this holder.
        let containers = |inner: usize, add: &mut dyn FnMut(usize)| {
            if inner == instance as usize {
                container(holder).into_iter().for_each(add);
            } else {
                self.holders_of(inner as u32).filter_map(container).for_each(add);
            }
        };
        sharing::cycle(instance as usize, containers).is_some()
    }

    /// Forgets what an entry holds.
    pub(super) fn leave(&mut self, holder: u32) {
        while let Some((&key, &instance)) =
            self.instances.range((holder, 0)..=(holder, u64::MAX)).next()
        {
            self.instances.remove(&key);
            self.holders.remove(&(instance, holder));
        }
    }

    /// The instances that an entry holds, each with the hash of its name.
    pub(super) fn held_by(&self, holder: u32) -> impl Iterator<Item = (u64, u32)> {
        self.instances
            .range((holder, 0)..=(holder, u64::MAX))
            .map(|(key, &instance)| (key.1, instance))
    }

    /// The entry itself, unless it is an occurrence.
    pub(super) fn instance(&self, graph: &Graph, entry: u32) -> u32 {
        match graph.entry(entry).role {
            Role::Occurrence(_) => self.held_by(entry).next().map_or(entry, |held| held.1),
            _ => entry,
        }
    }

    pub(super) fn holders_of(&self, instance: u32) -> impl Iterator<Item = u32> {
        self.holders.range((instance, 0)..=(instance, NONE)).map(|&(_, holder)| holder)
    }

    /// Whether any instance above the network is used in it.
    pub(super) fn uses_foreign(&self) -> bool {
        self.holders.last().is_some_and(|last| last.0 >= FOREIGN)
    }

    fn shape_at(&self, leaf: usize) -> &Shape {
        self.pools[self.members[leaf].pool as usize].shape(self.members[leaf].position)
    }

    /// Appends the path of a leaf from the top of the graph.
    pub(super) fn write_path(&self, graph: &Graph, leaf: usize, path: &mut String) {
        graph.write_path(self.entry_at(leaf), path);
        if self.shape_at(leaf).leaves != 0 {
            self.shape_at(leaf).write_path(leaf - self.members[leaf].base as usize, path);
        }
    }

    /// The path of a site from the top of the graph. A member's trail starts with its first leaf.
    pub(super) fn path(&self, graph: &Graph, site: &Site) -> String {
        let mut path = String::new();
        match site {
            Site::Here => {}
            Site::Leaf(leaf) => self.write_path(graph, *leaf, &mut path),
            Site::Trail(trail) => {
                let (leaf, within) = (trail[0].1, &trail[1..]);
                path = join(
                    &graph.path(self.entry_at(leaf)),
                    &self.shape_at(leaf).path_of_trail(within),
                );
            }
        }
        path
    }
}

/// The item at `index`, with `filler` added up to it if the list is too short.
pub(super) fn grow<T: Clone>(list: &mut Vec<T>, index: usize, filler: T) -> &mut T {
    if list.len() <= index {
        list.resize(index + 1, filler);
    }
    &mut list[index]
}

//! Where each member of a running network is, and which instance each occurrence stands for.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use super::graph::{Graph, Role};
use super::scope::NONE;
use crate::domain::Verdict;
use crate::error::{Cause, Fault};
use crate::shape::Detail;
use crate::{Time, limits};

/// The member that a leaf belongs to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Home {
    pub(super) pool: u32,
    pub(super) position: u32,
    /// The member's first leaf, and the first of its outlets.
    pub(super) base: u32,
    pub(super) outlet: u32,
}

impl Home {
    fn follows(self, before: Self, ports: usize) -> bool {
        (self.pool, self.position, self.outlet as usize)
            == (before.pool, before.position + 1, before.outlet as usize + ports)
    }
}

/// A position in a pool.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub(super) entry: u32,
    pub(super) base: u32,
    /// At least 1, so that a leaf's number can stand for a member that has none.
    pub(super) leaves: u32,
    /// It stays with the position, as all members of a pool have the same ports.
    pub(super) outlet: u32,
}

impl Seat {
    pub(super) const EMPTY: Self = Self { entry: NONE, base: 0, leaves: 0, outlet: NONE };

    pub(super) fn range(self) -> Range<usize> {
        self.base as usize..(self.base + self.leaves) as usize
    }
}

#[derive(Default)]
pub(super) struct Layout {
    pub(super) homes: Vec<Home>,
    /// A bit for each leaf whose member follows that of the leaf before, in its pool and in its outlets.
    follows: Vec<u64>,
    /// By pool and position.
    pub(super) seats: Vec<Vec<Seat>>,
    /// The first leaves of ranges that removed members have left, by their length.
    vacant: BTreeMap<u32, Vec<u32>>,
    /// By entry.
    depths: Vec<u32>,
    /// The instance of each occurrence, and the same pairs the other way round.
    instances: BTreeMap<u32, u32>,
    occurrences: BTreeSet<(u32, u32)>,
}

impl Layout {
    /// The pool, the position and the seat of an entry, if it is a member.
    pub(super) fn seat_of<T: Time>(
        &self,
        graph: &Graph<T>,
        entry: u32,
    ) -> Option<(usize, u32, Seat)> {
        let Role::Member { pool, position } = graph.entry(entry).role else { return None };
        let seat = *self.seats.get(pool as usize)?.get(position as usize)?;
        (seat.entry == entry).then_some((pool as usize, position, seat))
    }

    pub(super) fn entry_at(&self, leaf: usize) -> u32 {
        let home = self.homes[leaf];
        self.seats[home.pool as usize][home.position as usize].entry
    }

    /// Gives a member its leaves. `outlets` makes those for its output `ports`, if its position has none yet.
    pub(super) fn seat(
        &mut self,
        entry: u32,
        pool: u32,
        position: u32,
        leaves: usize,
        ports: usize,
        outlets: impl FnOnce() -> u32,
    ) -> Verdict {
        if leaves > limits::LEAVES - self.homes.len() {
            return Err(Fault::new(Cause::TooLarge { what: "leaves", limit: limits::LEAVES }));
        }
        let leaves = leaves.max(1) as u32;
        let base =
            self.vacant.get_mut(&leaves).and_then(Vec::pop).unwrap_or(self.homes.len() as u32);
        grow(&mut self.seats, pool as usize, Vec::new());
        let seat = grow(&mut self.seats[pool as usize], position as usize, Seat::EMPTY);
        *seat = Seat {
            entry,
            base,
            leaves,
            outlet: if seat.outlet == NONE { outlets() } else { seat.outlet },
        };
        grow(&mut self.homes, seat.range().end - 1, Home::default());
        self.homes[seat.range()].fill(Home { pool, position, base, outlet: seat.outlet });
        for leaf in base as usize..self.homes.len().min((base + leaves + 1) as usize) {
            let follows = leaf > 0 && self.homes[leaf].follows(self.homes[leaf - 1], ports);
            let word = grow(&mut self.follows, leaf / 64, 0);
            *word = *word & !(1 << (leaf % 64)) | u64::from(follows) << (leaf % 64);
        }
        Ok(())
    }

    /// Where the leaves of one word end whose members follow each other from that of `leaf`.
    #[inline]
    pub(super) fn end_of_neighbours(&self, leaf: usize) -> usize {
        leaf + 1 + (self.follows[leaf / 64] >> (leaf % 64) >> 1).trailing_ones() as usize
    }

    pub(super) fn unseat(&mut self, pool: usize, position: u32) {
        let seat = &mut self.seats[pool][position as usize];
        seat.entry = NONE;
        self.vacant.entry(seat.leaves).or_default().push(seat.base);
    }

    /// Notes an entry's depth, and if it is an occurrence, finds its instance. Parents come first.
    pub(super) fn enter<T: Time>(&mut self, graph: &Graph<T>, entry: u32) -> Verdict {
        let depth =
            self.depths.get(graph.entry(entry).parent as usize).map_or(0, |depth| depth + 1);
        *grow(&mut self.depths, entry as usize, 0) = depth;
        let Role::Occurrence(wanted) = &graph.entry(entry).role else { return Ok(()) };
        let name = &graph.entry(entry).name;
        let problem = match Self::nearest_shared(graph, entry)
            .and_then(|instance| Some((instance, graph.info(instance)?)))
        {
            None => format!(
                "it uses `{name}`, but no network above its own has one; call `add_shared` on one of them"
            ),
            Some((_, found)) if found.id != wanted.id => format!(
                "it uses `{name}` as a `{}`, but the nearest shared `{name}` is a `{}`",
                wanted.name, found.name
            ),
            Some((instance, _)) => {
                self.instances.insert(entry, instance);
                self.occurrences.insert((instance, entry));
                if !self.contains_itself(graph, entry, instance) {
                    return Ok(());
                }
                format!(
                    "the shared `{}` contains itself through this occurrence",
                    graph.path(instance)
                )
            }
        };
        Err(Fault::at(graph.path(entry), Cause::InvalidSharing(problem)))
    }

    /// The shared instance with an entry's name in the nearest network above the entry's own.
    pub(super) fn nearest_shared<T: Time>(graph: &Graph<T>, entry: u32) -> Option<u32> {
        let named = graph
            .lineage(entry)
            .skip(2)
            .filter_map(|owner| graph.child(owner, &graph.entry(entry).name));
        named.into_iter().find(|&child| graph.entry(child).shared)
    }

    /// An instance can only use those of its own owner or of one further up, so a cycle has one owner.
    fn contains_itself<T: Time>(&self, graph: &Graph<T>, occurrence: u32, instance: u32) -> bool {
        let owner = graph.entry(instance).parent;
        let container = |occurrence| {
            graph
                .lineage(occurrence)
                .find(|&entry| graph.entry(entry).parent == owner)
                .filter(|&entry| graph.entry(entry).shared)
        };
        let (mut seen, mut stack) = (BTreeSet::new(), Vec::from_iter(container(occurrence)));
        while let Some(outer) = stack.pop() {
            if seen.insert(outer) {
                stack.extend(self.occurrences_of(outer).filter_map(container));
            }
        }
        seen.contains(&instance)
    }

    pub(super) fn leave(&mut self, entry: u32) {
        if let Some(instance) = self.instances.remove(&entry) {
            self.occurrences.remove(&(instance, entry));
        }
    }

    /// The entry itself, unless it is an occurrence.
    pub(super) fn instance(&self, entry: u32) -> u32 {
        self.instances.get(&entry).copied().unwrap_or(entry)
    }

    pub(super) fn occurrences_of(&self, instance: u32) -> impl Iterator<Item = u32> {
        self.occurrences.range((instance, 0)..=(instance, NONE)).map(|&(_, occurrence)| occurrence)
    }

    /// The order of declaration, depth first.
    pub(super) fn compare<T: Time>(&self, graph: &Graph<T>, a: u32, b: u32) -> Ordering {
        let (depth_a, depth_b) =
            (self.depths[a as usize] as usize, self.depths[b as usize] as usize);
        let pairs = graph
            .lineage(a)
            .skip(depth_a.saturating_sub(depth_b))
            .zip(graph.lineage(b).skip(depth_b.saturating_sub(depth_a)));
        match pairs.take_while(|(a, b)| a != b).last() {
            Some((a, b)) => graph.serial(a).cmp(&graph.serial(b)),
            None => depth_a.cmp(&depth_b),
        }
    }

    /// Appends the path of a leaf from the top of the graph.
    pub(super) fn write_path<T: Time>(&self, graph: &Graph<T>, leaf: usize, path: &mut String) {
        let home = self.homes[leaf];
        graph.write_path(self.entry_at(leaf), path);
        let shape = graph.pools[home.pool as usize].shape(home.position, Detail::Leaves);
        if shape.leaves != 0 {
            shape.write_path(leaf - home.base as usize, path);
        }
    }

    /// Says where a finding of the kernel is.
    pub(super) fn locate<T: Time>(
        &self,
        graph: &Graph<T>,
        finding: crate::kernel::probe::Finding,
    ) -> Box<Fault> {
        use crate::kernel::probe::Finding;
        match finding {
            Finding::Leaf(Some(leaf), fault) => fault.under(&self.path_of_leaf(graph, leaf)),
            Finding::Leaf(None, fault) => fault,
            Finding::Within(trail, fault) => fault.under(&self.path_of_trail(graph, &trail)),
        }
    }

    pub(super) fn path_of_leaf<T: Time>(&self, graph: &Graph<T>, leaf: usize) -> String {
        let mut path = String::new();
        self.write_path(graph, leaf, &mut path);
        path
    }

    /// A member's trail starts with its first leaf.
    pub(super) fn path_of_trail<T: Time>(
        &self,
        graph: &Graph<T>,
        trail: &[(usize, usize)],
    ) -> String {
        let (leaf, trail) =
            trail.split_first().map_or((0, &[][..]), |(first, rest)| (first.1, rest));
        let (home, member) = (self.homes[leaf], graph.path(self.entry_at(leaf)));
        if trail.is_empty() {
            return member;
        }
        let shape = graph.pools[home.pool as usize].shape(home.position, Detail::Leaves);
        crate::error::join(&member, &shape.path_of_trail(trail))
    }
}

/// The item at `index`, with `filler` added up to it if the list is too short.
pub(super) fn grow<T: Clone>(list: &mut Vec<T>, index: usize, filler: T) -> &mut T {
    if list.len() <= index {
        list.resize(index + 1, filler);
    }
    &mut list[index]
}

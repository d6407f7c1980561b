//! The transitions of a network's members on threads, one type after another.

use alloc::vec::Vec;
use core::ops::Range;

use super::layout::Layout;
use super::store::NetworkModel;
use crate::engine::Transitions;
use crate::engine::jobs::{self, Strip, TransitJob};
use crate::engine::sweep::Elements;
use crate::schedule::threads::{ThreadPool, split_off};
use crate::schedule::{ActiveSet, Clock, Walk};

/// Active members that are adjacent both as leaves and in their pool.
struct MemberRun<'a, T> {
    positions: Range<usize>,
    base: usize,
    clocks: &'a mut [Clock<T>],
    walk: Walk,
}

/// The active members of one pool, in order of position.
pub(super) struct Runs<'a, T> {
    pub(super) pool: usize,
    threads: &'a ThreadPool,
    list: Vec<MemberRun<'a, T>>,
}

/// Cuts all that is left of a walk into runs, none longer than `most`.
pub(super) fn runs<'a, T>(
    (layout, threads): (&Layout, &'a ThreadPool),
    (active, walk): (&ActiveSet, &mut Walk),
    mut clocks: &'a mut [Clock<T>],
    most: usize,
) -> Vec<Runs<'a, T>> {
    let mut all = Vec::from_iter((0..layout.pools.len()).map(|pool| Runs {
        pool,
        threads,
        list: Vec::new(),
    }));
    let mut next = 0;
    while let Some(member) = layout.members.get(walk.at) {
        let (pool, entry, position) =
            (&layout.pools[member.pool as usize], *walk, member.position as usize);
        let mut leaves = pool.placements[position].range();
        let len = if pool.is_atomic() {
            leaves = active
                .run(walk, layout.end_of_neighbours(walk.at).min(walk.at + most))
                .unwrap_or(leaves);
            leaves.len()
        } else {
            active.skip(walk, leaves.end);
            1
        };
        let (base, clocks) = (leaves.start, take(&mut clocks, &mut next, leaves));
        all[member.pool as usize].list.push(MemberRun {
            positions: position..position + len,
            base,
            clocks,
            walk: entry,
        });
    }
    all.retain(|runs| !runs.list.is_empty());
    all.iter_mut().for_each(|runs| runs.list.sort_unstable_by_key(|run| run.positions.start));
    all
}

/// Takes the items at `own` from those that are left of a list, of which the first is at `next`.
pub(super) fn take<'a, I>(
    items: &mut &'a mut [I],
    next: &mut usize,
    own: Range<usize>,
) -> &'a mut [I] {
    split_off(items, own.start - core::mem::replace(next, own.end));
    split_off(items, own.len())
}

pub(super) fn transit<'a, M: NetworkModel>(
    mut models: &'a mut [M],
    mut nodes: impl FnMut(Range<usize>) -> &'a mut [M::Node],
    Runs { threads, list, .. }: Runs<'a, M::Time>,
    round: &mut Transitions<'a, M::Time>,
) {
    let (each, mut next) = (list.len().div_ceil(threads.pieces()), 0);
    let mut strips = list.into_iter().map(|MemberRun { positions, base, clocks, walk }| {
        let (models, nodes) = (take(&mut models, &mut next, positions.clone()), nodes(positions));
        Strip { elements: Elements { first: 0, base, models, nodes }, clocks, walk }
    });
    let groups = core::iter::from_fn(|| {
        Some(Vec::from_iter(strips.by_ref().take(each))).filter(|group| !group.is_empty())
    });
    jobs::transit(groups, (), round, |jobs| threads.share(jobs, TransitJob::run));
}

//! Shares the work of a collection among threads, where the last time that it took says that this pays.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::coupled::{ChildField, NodesOf, ScratchOf, element_of, element_start};
use super::gather::{Collection, Gather, Sent};
use super::jobs::{self, KeepJob, Strip, TransitJob};
use super::keep::Keeps;
use super::leaf::Emit;
use super::mode::Mode;
use super::model::{Kind, KindOf, NodeOf, Place, Routing, swept_leaves};
use super::route::At;
use super::sweep::Elements;
use super::transitions::Transitions;
use crate::description::Part;
use crate::model::panic::{Call, Function};
use crate::model::time::{Time, same};
use crate::schedule::threads::{LEAST_LEAVES, ThreadPool, split_off, strips};
use crate::schedule::{Clock, Walk};
use crate::{Interface, Ports};

type InputOf<L> = <<L as ChildField>::Child as Interface>::Input;

/// Runs the output functions of a collection of atomic models, and routes their messages in order.
/// Returns the rest of the walk.
#[inline(never)]
pub(super) fn send<L: ChildField, P: Place<Model = L::Parent>, X: Mode>(
    place: P,
    scratch: &mut ScratchOf<L>,
    leaves: Range<usize>,
    mut routing: Routing<'_, P::Root, X>,
) -> Walk {
    let (options, total) =
        (routing.round.options, routing.round.active.count(routing.walk, leaves.end));
    let (Some(pool), Some(share), true) =
        (options.pool, L::threads::<f64>().0, options.sweeps && total >= LEAST_LEAVES)
    else {
        return routing.walk;
    };
    let mut cost = L::Part::costs(L::nodes(place.node(routing.node).0))[0];
    pool.timed_if_slow(&mut cost, total, |shares| {
        while !shares && routing.reaches(leaves.end) {
            let (leaf, element) =
                (routing.walk.at, At::<P, L>::new(place, routing.walk.at - leaves.start));
            KindOf::<L::Child>::send(element, scratch, leaf, &mut routing);
        }
        let (models, mut due) = (L::part(place.model(routing.model)).elements(), Vec::new());
        while let Some(run) = routing.round.active.run(&mut routing.walk, leaves.end) {
            due.extend(run.map(|leaf| {
                (
                    leaf,
                    &models[leaf - leaves.start],
                    same(routing.clocks[leaf].last),
                    Default::default(),
                )
            }));
        }
        if shares {
            let mut jobs = Vec::from_iter(due.chunks_mut(total.div_ceil(pool.pieces())));
            (share.outputs)(pool, &mut jobs, same(routing.now));
        }
        for (leaf, .., mut out) in due {
            let call = Call(leaf, Function::Routing);
            out.__write(&mut Emit(At::<P, L>::new(place, leaf - leaves.start), &mut routing));
            call.end();
        }
    });
    L::Part::costs(L::nodes(place.node(routing.node).0))[0] = cost;
    routing.walk
}

type KeepAlone<'a, I> = dyn FnMut(&mut [Sent<I>], &mut dyn Iterator<Item = Range<usize>>) + 'a;

/// As [`Keeps::keep`], for each range of `senders`.
pub(super) fn keep<L: ChildField, T: Time>(
    pool: &ThreadPool,
    collection: Collection<'_, L::Parent>,
    (clocks, now): (&[Clock<T>], T),
    mut senders: impl Iterator<Item = Range<usize>>,
    node: &mut NodeOf<L::Parent>,
    alone: &mut KeepAlone<'_, InputOf<L>>,
) {
    let (nodes, gather) = L::gather(node);
    let Some(share) = L::threads::<T>().1 else {
        return alone(&mut gather.strips[0], &mut senders);
    };
    let senders = Vec::from_iter(senders);
    pool.timed(&mut L::Part::costs(nodes)[0], senders.iter().map(Range::len).sum(), |shares| {
        if !shares {
            return alone(&mut gather.strips[0], &mut senders.into_iter());
        }
        gather.shift = collection.table.len.div_ceil(pool.pieces()).ilog2();
        gather.strips.resize_with(collection.table.len.div_ceil(1 << gather.shift), Vec::new);
        let each = 1 << gather.shift;
        let job = |(strip, lists): (usize, _)| {
            let clip =
                |all: &Range<usize>| all.start.max(strip * each)..all.end.min((strip + 1) * each);
            let senders = senders.iter().map(clip).filter(|own| !own.is_empty()).collect();
            KeepJob { collection, clocks, now, senders, lists }
        };
        let mut jobs = Vec::from_iter(gather.strips.iter_mut().enumerate().map(job));
        (share.outputs)(pool, &mut jobs, |KeepJob { collection, clocks, now, senders, lists }| {
            lists.resize_with(L::GATHERABLE.couplings.len(), Sent::default);
            let out = &mut Default::default();
            for senders in senders.drain(..) {
                <L::Child>::keep::<L, T>(*collection, (clocks, *now), senders, out, lists);
            }
            lists.iter_mut().for_each(Sent::finish);
        });
    });
}

type TransitAlone<'a, L, T> =
    dyn FnMut(&mut [<L as ChildField>::Child], &mut NodesOf<L>, &mut Transitions<'_, T>) + 'a;

/// Makes the transitions of a collection, or leaves them to `alone`.
pub(super) fn transit<L: ChildField, T: Time>(
    (models, nodes): (&mut [L::Child], &mut NodesOf<L>),
    leaves: Range<usize>,
    gather: Option<&Gather<InputOf<L>>>,
    round: &mut Transitions<'_, T>,
    alone: &mut TransitAlone<'_, L, T>,
) {
    let ((plain, gathers), total) = (L::threads::<T>(), round.active.count(round.walk, leaves.end));
    let can_share =
        total >= LEAST_LEAVES && if gather.is_some() { gathers.is_some() } else { plain.is_some() };
    let Some(pool) = round.options.pool.filter(|_| can_share) else {
        return alone(models, nodes, round);
    };
    let start = |nodes: &NodesOf<L>, index| leaves.start + element_start::<L::Part>(nodes, index);
    let element = |nodes: &NodesOf<L>, leaf| element_of::<L::Part>(nodes, leaf - leaves.start);
    let mut cost = L::Part::costs(nodes)[1];
    pool.timed(&mut cost, total, |shares| {
        if !shares {
            // Large elements are made here too, so that they are timed. They may share their own collections.
            while const { swept_leaves::<L::Child>().is_none() } && round.walk.at < leaves.end {
                let index = element(nodes, round.walk.at);
                let (base, node) = (start(nodes, index), &mut L::Part::nodes_mut(nodes)[index]);
                KindOf::<L::Child>::transit::<T, super::mode::Threaded>(
                    &mut models[index],
                    node,
                    base,
                    round,
                );
            }
            return alone(models, nodes, round);
        }
        let align = |cut| start(nodes, element(nodes, cut - 1) + 1);
        let cuts = strips(
            round.active,
            &mut round.walk,
            leaves.clone(),
            total.div_ceil(pool.pieces()),
            align,
        );
        let ends = Vec::from_iter(cuts.iter().map(|(_, strip)| element(nodes, strip.end - 1) + 1));
        let mut round = round.reborrow();
        let mut clocks = &mut core::mem::take(&mut round.clocks)[leaves.start - round.first..];
        let (mut models, mut nodes, mut next) = (models, L::Part::nodes_mut(nodes), 0);
        let groups = cuts.into_iter().zip(ends).map(|((walk, leaves), end)| {
            let first = core::mem::replace(&mut next, end);
            let (models, nodes) =
                (split_off(&mut models, end - first), split_off(&mut nodes, end - first));
            let elements = Elements { first, base: leaves.start, models, nodes };
            vec![Strip { elements, clocks: split_off(&mut clocks, leaves.len()), walk }]
        });
        match (gather.zip(gathers), plain) {
            (Some((gather, share)), _) => jobs::transit(groups, gather, &mut round, |jobs| {
                (share.transitions)(pool, jobs, TransitJob::run)
            }),
            (None, Some(share)) => jobs::transit(groups, (), &mut round, |jobs| {
                (share.transitions)(pool, jobs, TransitJob::run)
            }),
            (None, None) => {}
        }
    });
    L::Part::costs(nodes)[1] = cost;
}

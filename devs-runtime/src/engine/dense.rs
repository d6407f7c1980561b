//! A collection, in a round in which many leaves are active.

use core::mem;
use core::ops::Range;

use super::coupled::{ChildField, NodesOf, ScratchOf, Spans, element_of, element_start};
use super::gather::{BLOCK, Collection, Feed, Sent, Table};
use super::keep::Keeps;
use super::leaf::deliver_all;
use super::mode::Mode;
use super::model::{Kind, KindOf, NodeOf, Place, Routing, gathers_late, swept_leaves};
use super::route::At;
use super::sweep::{Elements, transit_elements};
use super::transitions::Transitions;
use crate::Time;
use crate::base::lent::Lent;
use crate::description::Part;
use crate::model::ports;
use crate::schedule::Walk;

/// Runs the output functions of a collection, if its receivers are to gather the messages in this
/// round. Returns the rest of the walk.
#[inline(never)]
pub(super) fn send<L: ChildField, P: Place<Model = L::Parent>, X: Mode>(
    place: P,
    scratch: &mut ScratchOf<L>,
    leaves: Range<usize>,
    mut routing: Routing<'_, P::Root, X>,
) -> Walk {
    let (options, routing) = (routing.round.options, &mut routing);
    let (nodes, gather) = L::gather(place.node(routing.node).0);
    let is_allowed =
        options.sweeps && options.delivers && !(options.checks && L::FIELD.child.has_domains);
    let suits = |table: &mut alloc::boxed::Box<Table>| {
        is_allowed && table.suits(routing.round.active, routing.walk, leaves.end)
    };
    let Some(mut table) = gather.table.take_if(suits) else { return routing.walk };
    let mut walk = routing.walk;
    while let Some(stretch) = routing.round.active.stretch(&mut walk, leaves.end) {
        table.reach_from(elements::<L>(nodes, &leaves, stretch));
    }
    // An element that is observed has its messages delivered one by one.
    let watched = options.watch.first.max(leaves.start)
        ..options.watch.first.saturating_add(options.watch.len).min(leaves.end);
    gather.done = if watched.is_empty() { 0..0 } else { elements::<L>(nodes, &leaves, watched) };
    gather.shift = usize::BITS - 1;
    if const { KindOf::<L::Child>::ATOMIC && L::GATHERABLE.is_closed && !X::WATCHES } {
        send_closed::<L, P, X>(place, scratch, &leaves, &table, routing);
    } else {
        send_each::<L, P, X>(place, scratch, &leaves, &table, routing);
    }
    let mut gather = mem::take(L::gather(place.node(routing.node).0).1);
    let (mut block, mut walk) = (mem::take(&mut gather.block), table.reached.all());
    while let Some(reached) = table.reached.stretch(&mut walk, table.len) {
        if const { gathers_late::<L::Child>() } {
            let leaf = |index| leaves.start + index * KindOf::<L::Child>::LEAVES.unwrap_or(1);
            routing.round.active.influence_all(leaf(reached.start)..leaf(reached.end));
        }
        for (run, edges, feed) in table.senders.runs(reached) {
            let done = &gather.done;
            let early = if feed == Feed::Early || const { !gathers_late::<L::Child>() } {
                run
            } else {
                run.start.max(done.start)..run.end.min(done.end)
            };
            for first in early.clone().step_by(BLOCK) {
                let block = &mut block[..BLOCK.min(early.end - first)];
                gather.fill(edges, first, block);
                for (index, input) in (first..).zip(block) {
                    deliver_all::<_, _, true>(At::<P, L>::new(place, index), routing, input);
                    ports::clear(input);
                }
            }
        }
    }
    table.reached.clear();
    (gather.table, gather.block, gather.is_filled) = (Some(table), block, true);
    if const { !gathers_late::<L::Child>() } {
        gather.clear();
    }
    *L::gather(place.node(routing.node).0).1 = gather;
    routing.walk
}

/// The elements that hold some of the `leaves` of a collection.
fn elements<L: ChildField>(
    nodes: &NodesOf<L>,
    leaves: &Range<usize>,
    some: Range<usize>,
) -> Range<usize> {
    let element = |leaf| element_of::<L::Part>(nodes, leaf - leaves.start);
    element(some.start)..element(some.end - 1) + 1
}

/// For atomic elements that send only to each other.
fn send_closed<L: ChildField, P: Place<Model = L::Parent>, X: Mode>(
    place: P,
    scratch: &mut ScratchOf<L>,
    leaves: &Range<usize>,
    table: &Table,
    routing: &mut Routing<'_, P::Root, X>,
) {
    let Some(out) = KindOf::<L::Child>::as_output(scratch) else { return };
    let (parent, losses) = (place.model(routing.model), routing.round.options.losses);
    let collection = Collection { parent, table, base: leaves.start, losses };
    let time = (&routing.clocks[leaves.clone()], routing.now);
    let (active, walk, node) =
        (&*routing.round.active, &mut routing.walk, place.node(routing.node).0);
    let senders = core::iter::from_fn(|| active.stretch(walk, leaves.end))
        .map(|stretch| stretch.start - leaves.start..stretch.end - leaves.start);
    let mut alone = |lists: &mut [_], senders: &mut dyn Iterator<Item = Range<usize>>| {
        senders.for_each(|senders| <L::Child>::keep::<L, _>(collection, time, senders, out, lists));
        lists.iter_mut().for_each(Sent::finish);
    };
    #[cfg(feature = "rayon")]
    if const { X::THREADS }
        && let Some(pool) = routing.round.options.pool
    {
        return super::threaded::keep::<L, _>(pool, collection, time, senders, node, &mut alone);
    }
    alone(&mut L::gather(node).1.strips[0], &mut { senders });
}

/// For any elements. Each sends as in any round, but for its gatherable couplings.
fn send_each<L: ChildField, P: Place<Model = L::Parent>, X: Mode>(
    place: P,
    scratch: &mut ScratchOf<L>,
    leaves: &Range<usize>,
    table: &Table,
    outer: &mut Routing<'_, P::Root, X>,
) {
    let (mut routing, scratch) = (outer.reborrow(), &mut *Lent::new(scratch));
    let (mut runs, mut run_end) = (table.receivers.cursor(), 0);
    while routing.reaches(leaves.end) {
        let (nodes, gather) = L::gather(place.node(routing.node).0);
        let index = element_of::<L::Part>(nodes, routing.walk.at - leaves.start);
        if index >= run_end {
            (run_end, gather.couplings) = runs.couplings_at(index);
        }
        let base = leaves.start + element_start::<L::Part>(nodes, index);
        let element = At::<P, L, P::Root, true>::new(place, index);
        KindOf::<L::Child>::send(element, scratch, base, &mut routing);
    }
    let lists = &mut L::gather(place.node(routing.node).0).1.strips[0];
    lists.iter_mut().for_each(Sent::finish);
    outer.walk = routing.walk;
}

/// Makes the transitions of a collection by sweeps or on threads, as far as its elements allow that.
/// Returns the rest of the walk.
#[inline(never)]
pub(super) fn transit<L: ChildField, T: Time, X: Mode>(
    models: &mut [L::Child],
    parent: &mut NodeOf<L::Parent>,
    leaves: Range<usize>,
    mut round: Transitions<'_, T>,
) -> Walk {
    if !round.options.sweeps {
        return round.walk;
    }
    let (nodes, mut gather) = if const { L::FIELD.gathers } {
        let (nodes, gather) = L::gather(parent);
        (nodes, Some(gather).filter(|gather| gather.is_filled))
    } else {
        (L::nodes(parent), None)
    };
    let mut block = gather.as_mut().map(|gather| mem::take(&mut gather.block)).unwrap_or_default();
    let filled = gather.as_deref();
    let mut alone = |models: &mut [L::Child],
                     nodes: &mut NodesOf<L>,
                     round: &mut Transitions<'_, T>| {
        if const { swept_leaves::<L::Child>().is_some() } {
            let elements =
                Elements { first: 0, base: leaves.start, models, nodes: L::Part::nodes_mut(nodes) };
            if const { L::FIELD.gathers } {
                transit_elements(elements, leaves.end, (filled, &mut block), round);
            } else {
                transit_elements(elements, leaves.end, (None::<()>, &mut []), round);
            }
        }
    };
    #[cfg(feature = "rayon")]
    if const { X::THREADS } {
        super::threaded::transit::<L, T>(
            (models, nodes),
            leaves.clone(),
            filled,
            &mut round,
            &mut alone,
        );
    } else {
        alone(models, nodes, &mut round);
    }
    #[cfg(not(feature = "rayon"))]
    alone(models, nodes, &mut round);
    if let Some(gather) = gather {
        gather.block = block;
        gather.clear();
    }
    round.walk
}

//! The transitions of a collection in which many elements are active, in memory order.

use core::ops::Range;

use super::gather::{BLOCK, Feed, Gather};
use super::mode::{Plain, Sweep};
use super::model::{Kind, Model};
use super::transitions::Transitions;
use crate::{Counts, Time};

/// A sweep looks at every leaf of an active element, so it is for elements with at most this many.
const SMALL: usize = 8;

/// The number of leaves of an `M`, if it can be swept.
pub(crate) const fn swept_leaves<M: Model>() -> Option<usize> {
    match M::Kind::LEAVES {
        Some(each @ 1..=SMALL) => Some(each),
        _ => None,
    }
}

/// Adjacent models of one type.
pub(crate) struct Elements<'a, M: Model> {
    /// The index of the first in its collection, and its first leaf.
    pub(crate) first: usize,
    pub(crate) base: usize,
    pub(crate) models: &'a mut [M],
    pub(crate) nodes: &'a mut [M::Node],
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
pub(crate) trait Sweeps: Model {
    /// Makes the transitions of those among some models that are due or have input. The caller
    /// [releases](Transitions::release) the last of them.
    #[inline(never)]
    fn sweep<T: Time>(
        models: &mut [Self],
        nodes: &mut [Self::Node],
        base: usize,
        outer: &mut Transitions<'_, T>,
    ) {
        let (each, mut counts) = (Self::Kind::LEAVES.unwrap_or(1).max(1), Counts::default());
        let round = outer.reborrow();
        let clocks =
            round.clocks[base - round.first..][..models.len() * each].chunks_exact_mut(each);
        let mut round = Transitions { clocks: &mut [], first: base, counts: &mut counts, ..round };
        for ((model, node), clocks) in models.iter_mut().zip(nodes).zip(clocks) {
            round.clocks = clocks;
            Self::Kind::transit::<T, Sweep>(model, node, round.first, &mut round);
            round.first += each;
        }
        outer.held = round.held;
        outer.counts.absorb(counts);
    }
}

impl<M: Model> Sweeps for M {}

/// The messages that a collection has still to gather, and the bags of one block.
pub(crate) type Gathering<'a, I> = Option<(&'a Gather<I>, &'a mut [I])>;

/// Makes the transitions of those elements that the round's walk comes to below the leaf `end`.
pub(crate) fn transit_elements<M: Model, T: Time>(
    mut elements: Elements<'_, M>,
    end: usize,
    mut gathering: Gathering<'_, M::Input>,
    round: &mut Transitions<'_, T>,
) {
    if const { swept_leaves::<M>().is_none() } {
        return transit_each(elements, end, round);
    }
    let (base, each, mut done) = (elements.base, const { swept_leaves::<M>() }.unwrap_or(1), 0);
    while let Some(leaves) = round.active.stretch(&mut round.walk, end) {
        let own = ((leaves.start - base) / each).max(done)..(leaves.end - base).div_ceil(each);
        done = own.end;
        if const { M::Kind::ATOMIC }
            && let Some((gather, block)) = &mut gathering
        {
            gather_and_sweep(&mut elements, own, gather, block, round);
        } else {
            let (models, nodes) =
                (&mut elements.models[own.clone()], &mut elements.nodes[own.clone()]);
            M::sweep(models, nodes, base + own.start * each, round);
        }
    }
    round.release();
}

/// For elements that are too large to be swept as a whole.
fn transit_each<M: Model, T: Time>(
    elements: Elements<'_, M>,
    end: usize,
    round: &mut Transitions<'_, T>,
) {
    let mut base = elements.base;
    for (model, node) in elements.models.iter_mut().zip(elements.nodes) {
        let after = base + M::Kind::leaves(node);
        if round.walk.at < after.min(end) {
            M::Kind::transit::<T, Plain>(model, node, base, round);
        }
        base = after;
    }
}

/// For atomic elements, block by block. `own` counts from the first of `elements`.
fn gather_and_sweep<M: Model, T: Time>(
    Elements { first, base, models, nodes }: &mut Elements<'_, M>,
    own: Range<usize>,
    gather: &Gather<M::Input>,
    block: &mut [M::Input],
    round: &mut Transitions<'_, T>,
) {
    let Some(table) = &gather.table else { return };
    for (mut run, edges, feed) in table.senders.runs(*first + own.start..*first + own.end) {
        while !run.is_empty() {
            let is_done = gather.done.contains(&run.start);
            let bound = if is_done { gather.done.end } else { gather.done.start };
            let end = run.end.min(run.start + BLOCK).min(if bound > run.start {
                bound
            } else {
                usize::MAX
            });
            let (own, feed) =
                (run.start - *first..end - *first, if is_done { Feed::Early } else { feed });
            let nodes = match feed {
                Feed::Closed => M::Kind::as_nodes(&mut block[..own.len()]),
                _ => &mut nodes[own.clone()],
            };
            if feed != Feed::Early {
                gather.fill(edges, run.start, M::Kind::as_inputs(nodes));
            }
            M::sweep(&mut models[own.clone()], nodes, *base + own.start, round);
            run.start = end;
        }
    }
}

//! The transitions of a collection in which many elements are active, in memory order.

use core::mem::{self, ManuallyDrop};
use core::ops::Range;
use core::slice;

use devs_macros::hot;

use super::gather::{BLOCK, Feed, Gather, MOST_PORTS, TakesWindows, Windows, columns};
use super::leaf::{deliver_all, deliver_port};
use super::mode::{Ordinary, Sweep};
use super::model::{Kind, Model, Routing, gathers_late, swept_leaves};
use super::status::{Round, RoundOptions, Status};
use super::top::Top;
use super::transitions::Transitions;
use crate::base::lent::Lent;
use crate::description::sharing::Reached;
use crate::model::ports::{self, Port};
use crate::schedule::ActiveSet;
use crate::{Counts, Ports, Time};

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
        round: &mut Transitions<'_, T>,
    ) {
        let nodes = &mut nodes[..models.len()];
        sweep_with(
            models,
            base,
            round,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |index, model, round| {
                Self::Kind::transit::<T, Sweep>(model, &mut nodes[index], round.first, round)
            },
        );
    }

    /// As `sweep`, for models whose whole input is one message from each of `N` windows, on
    /// the port `ID`. The size of the bag is then a constant, and the model's loop over it unrolls.
    #[inline(never)]
    fn sweep_windows<T: Time, const ID: u64, Q: Port, const N: usize>(
        (models, nodes): (&mut [Self], &mut [Self::Node]),
        (windows, room): (&Windows<'_, Q>, &mut Self::Input),
        base: usize,
        round: &mut Transitions<'_, T>,
    ) {
        let messages = columns::<Q, N>(windows, models.len());
        if const { !Self::Kind::ATOMIC } {
            let nodes = &mut nodes[..models.len()];
            return sweep_with(
                models,
                base,
                round,
                #[cfg_attr(not(debug_assertions), inline(always))]
                |index, model, round| {
                    let (messages, node) = (messages(index), &mut nodes[index]);
                    within(
                        model,
                        node,
                        #[cfg_attr(not(debug_assertions), inline(always))]
                        |routing| {
                            deliver_port::<_, _, true, ID, Q>(Top::PLACE, routing, &messages, true)
                        },
                    );
                    Self::Kind::transit::<T, Sweep>(model, node, round.first, round)
                },
            );
        }
        ports::get_mut::<ID, Q>(room).bag_mut().fill(|bag| bag.extend(messages(0)));
        let input = &mut *Lent::new(room);
        ports::clear(input);
        sweep_with(
            models,
            base,
            round,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |index, model, round| {
                let messages = messages(index);
                ports::get_mut::<ID, Q>(input).bag_mut().refill(messages);
                Self::Kind::transit::<T, Sweep>(
                    model,
                    &mut Self::Kind::as_nodes(slice::from_mut(input))[0],
                    round.first,
                    round,
                )
            },
        );
    }
}

/// Lets `deliver` take messages into a coupled model that only passes them on. That needs nothing
/// of the round, and as the model is about to be swept, its leaves need no marks.
#[hot]
fn within<M: Model>(
    model: &M,
    node: &mut M::Node,
    deliver: impl FnOnce(&mut Routing<'_, M, Sweep>),
) {
    let unused = (M::Output::default(), Reached::default(), ActiveSet::default(), Status::new());
    let (output, reached, active, status) = &mut *ManuallyDrop::new(unused);
    let round = Round { active, options: &RoundOptions::new(false), status };
    deliver(&mut Routing::inward(model, node, output, reached, &mut (), round));
}

/// Calls `transit` for each of some models, with its index and a round that has only its clocks.
#[hot]
fn sweep_with<M: Model, T: Time>(
    models: &mut [M],
    base: usize,
    outer: &mut Transitions<'_, T>,
    mut transit: impl FnMut(usize, &mut M, &mut Transitions<'_, T>),
) {
    let (each, mut counts) = (M::Kind::LEAVES.unwrap_or(1).max(1), Counts::default());
    let round = outer.reborrow();
    let clocks = round.clocks[base - round.first..][..models.len() * each].chunks_exact_mut(each);
    let mut round = Transitions { clocks: &mut [], first: base, counts: &mut counts, ..round };
    for (index, clocks) in (0..models.len()).zip(clocks) {
        round.clocks = clocks;
        transit(index, &mut models[index], &mut round);
        round.first += each;
    }
    outer.held = round.held;
    outer.counts.absorb(counts);
}

impl<M: Model> Sweeps for M {}

/// Where elements with the inputs `I` gather their messages from: `()`, or a [`Gather`].
pub(crate) trait Source<I>: Copy {
    const EXISTS: bool;
    fn get(&self) -> Option<&Gather<I>>;
}

impl<I> Source<I> for () {
    const EXISTS: bool = false;
    fn get(&self) -> Option<&Gather<I>> {
        None
    }
}

impl<I> Source<I> for &Gather<I> {
    const EXISTS: bool = true;
    fn get(&self) -> Option<&Gather<I>> {
        Some(self)
    }
}

/// Makes the transitions of those elements that the round's walk comes to below the leaf `end`.
pub(crate) fn transit_elements<M: Model, T: Time, G: Source<M::Input>>(
    mut elements: Elements<'_, M>,
    end: usize,
    (source, block): (Option<G>, &mut [M::Input]),
    round: &mut Transitions<'_, T>,
) {
    if const { swept_leaves::<M>().is_none() } {
        return transit_each(elements, end, round);
    }
    let (base, each, mut done) = (elements.base, const { swept_leaves::<M>() }.unwrap_or(1), 0);
    while let Some(leaves) = round.active.stretch(&mut round.walk, end) {
        let own = ((leaves.start - base) / each).max(done)..(leaves.end - base).div_ceil(each);
        done = own.end;
        if const { gathers_late::<M>() && G::EXISTS }
            && let Some(gather) = source.as_ref().and_then(G::get)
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
            M::Kind::transit::<T, Ordinary>(model, node, base, round);
        }
        base = after;
    }
}

/// For elements that [gather late](gathers_late). `own` counts from the first of `elements`.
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
            let part = run.start..if bound > run.start { bound.min(run.end) } else { run.end };
            let feed = if is_done { Feed::Early } else { feed };
            let own = |part: &Range<usize>| part.start - *first..part.end - *first;
            run.start = part.end;
            let may_be_whole = const { M::Input::PORTS.len() <= MOST_PORTS }
                && feed == Feed::Closed
                && matches!(edges.len(), 4 | 8);
            // All at once if that can be done, and otherwise each block in the best way that it allows.
            let (mut start, mut is_first) = (part.start, may_be_whole);
            while start < part.end {
                let (some, is_served) = match may_be_whole {
                    _ if is_first => (part.clone(), true),
                    true => gather.next_block(edges, start..part.end),
                    false => (start..part.end.min(start + BLOCK), false),
                };
                let (models, nodes) = (&mut models[own(&some)], &mut nodes[own(&some)]);
                let leaf = *base + own(&some).start * M::Kind::LEAVES.unwrap_or(1);
                let taker = &mut WholeRun { models, nodes, leaf, room: &mut block[0], round };
                if !(is_served && gather.whole(edges, &some, taker)) {
                    if mem::take(&mut is_first) {
                        continue;
                    }
                    let block = &mut block[..some.len()];
                    if feed == Feed::Closed {
                        gather.fill(edges, start, block);
                    } else if feed == Feed::Open {
                        gather.fill(edges, start, M::Kind::as_inputs(nodes));
                    }
                    let nodes = match feed {
                        Feed::Closed if const { M::Kind::ATOMIC } => M::Kind::as_nodes(block),
                        Feed::Closed if const { !M::Kind::ATOMIC } => pass_on(models, nodes, block),
                        _ => nodes,
                    };
                    M::sweep(models, nodes, leaf, round);
                }
                start = some.end;
            }
        }
    }
}

/// Moves the inputs of some coupled models into the bags of their leaves.
fn pass_on<'a, M: Model>(
    models: &[M],
    nodes: &'a mut [M::Node],
    inputs: &mut [M::Input],
) -> &'a mut [M::Node] {
    for ((model, node), input) in models.iter().zip(&mut *nodes).zip(inputs) {
        within(model, node, |routing| deliver_all::<_, _, true>(Top::PLACE, routing, input));
        ports::clear(input);
    }
    nodes
}

/// Sweeps some elements as they gather.
struct WholeRun<'a, 'r, M: Model, T> {
    models: &'a mut [M],
    nodes: &'a mut [M::Node],
    leaf: usize,
    room: &'a mut M::Input,
    round: &'a mut Transitions<'r, T>,
}

impl<M: Model, T: Time> TakesWindows for WholeRun<'_, '_, M, T> {
    #[hot]
    fn take<const ID: u64, Q: Port, const N: usize>(&mut self, windows: &Windows<'_, Q>) {
        M::sweep_windows::<T, ID, Q, N>(
            (self.models, self.nodes),
            (windows, self.room),
            self.leaf,
            self.round,
        );
    }
}

//! The second sweep of a dense round: each element gathers its messages and makes its transition.

use core::array;
use core::marker::PhantomData;
use core::ops::Range;
use core::slice;

use devs_macros::hot;

use super::mail::{Fixed, List, Listed, Lists, Mail};
use super::{LatticeOf, OutputOf, Sent, Stencils, is_source};
use crate::kernel::part::{KindOf, NodeOf};
use crate::kernel::round::{Halt, RUN, Share, Transitions};
use crate::kernel::{Behaviour, Cursor, Kind, LeafNode, Link, Updater};
use crate::ports::{Port, Reader, Writer};
use crate::queue::{Clock, Lone, Walk};
use crate::{Counts, Model, Ports, Time};

/// What a sweep has to report, and the time of its elements' next event if they all have one.
pub(in crate::kernel) type Swept<T> = (Share, Option<T>);

/// Makes the transitions of a collection whose lattice is filled. The queue is not told of the clocks.
#[inline(never)]
pub(in crate::kernel) fn receive<L: Link, T: Time>(
    (models, nodes): (&mut [L::Child], &mut [NodeOf<L::Child>]),
    lattice: &mut LatticeOf<L>,
    (first_leaf, clocks): (usize, &mut [Clock<T>]),
    now: T,
    halt: &Halt,
) -> Swept<T> {
    let LatticeOf::<L> { senders, sent, widest, .. } = lattice;
    let (sent, shift) = (slice::from_ref(&*sent), usize::BITS - 1);
    #[cfg(feature = "rayon")]
    let (sent, shift) = lattice.workshop.strips.filled().unwrap_or((sent, shift));
    let round =
        Round { senders, sent, shift, widest: *widest, first_leaf, now, checks: halt.checks };
    let mut receivers = Receivers::<L, T> { round: &round, first: 0, models, nodes, clocks };
    #[cfg(feature = "rayon")]
    let swept = match (&halt.crew, L::lattice_threads()) {
        (Some(crew), Some(spread)) => {
            spread.receive(crew, &mut lattice.workshop.costs[1], receivers)
        }
        _ => receivers.sweep(),
    };
    #[cfg(not(feature = "rayon"))]
    let swept = receivers.sweep();
    lattice.clear();
    swept
}

/// What all the receivers read.
pub(super) struct Round<'a, Output, T> {
    senders: &'a Stencils,
    /// As in [`Lists`].
    sent: &'a [Sent<Output>],
    shift: u32,
    widest: usize,
    first_leaf: usize,
    now: T,
    checks: bool,
}

/// Adjacent elements from the one at `first`, with their bags and their clocks.
pub(super) struct Receivers<'a, L: Link, T> {
    pub(super) round: &'a Round<'a, OutputOf<L>, T>,
    pub(super) first: usize,
    pub(super) models: &'a mut [L::Child],
    pub(super) nodes: &'a mut [NodeOf<L::Child>],
    pub(super) clocks: &'a mut [Clock<T>],
}

impl<L: Link, T: Time> Receivers<'_, L, T> {
    pub(super) fn sweep(&mut self) -> Swept<T> {
        let (round, counts) = (self.round, Counts::default());
        let mut sweep = Sweep { receivers: self, counts, halt: Halt::new(round.checks), odd: 0 };
        round.sent[0].ports.__read(&mut sweep);
        let Sweep { counts, halt, odd, .. } = sweep;
        (halt.into_share(counts), Some(self.clocks[0].next).filter(|_| odd == 0))
    }
}

struct Sweep<'r, 'a, L: Link, T> {
    receivers: &'r mut Receivers<'a, L, T>,
    counts: Counts,
    halt: Halt,
    /// Not 0 if the next events so far differ.
    odd: u64,
}

impl<L: Link, T: Time> Reader for Sweep<'_, '_, L, T> {
    fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &P) {
        if const { !is_source::<L>(ID) } {
            return;
        }
        let sent = self.receivers.round.sent;
        let first = List { items: port.bag().as_slice(), ends: &sent[0].ends };
        #[cfg(feature = "rayon")]
        if sent.len() > 1 {
            let then = &mut |lists: &[List<'_, P::Item>]| self.all::<P>(lists);
            return super::threaded::with_lists::<ID, P, _>(alloc::vec![first], &sent[1..], then);
        }
        self.all::<P>(&[first]);
    }
}

impl<L: Link, T: Time> Sweep<'_, '_, L, T> {
    fn all<P: Port>(&mut self, lists: &[List<'_, P::Item>]) {
        let Receivers { round: &Round { senders, shift, .. }, first, .. } = *self.receivers;
        let (sent, end) = (&Lists { lists, shift }, first + self.receivers.models.len());
        let is_uniform = sent.is_uniform();
        for (run, offsets) in senders.runs_from(first).take_while(|(run, _)| run.start < end) {
            let run = run.start.max(first)..run.end.min(end);
            // With a fixed number of messages, the model's own loops over them unroll too.
            match offsets.len() {
                2 if is_uniform => self.fixed::<P, 2>(sent, offsets, run),
                4 if is_uniform => self.fixed::<P, 4>(sent, offsets, run),
                6 if is_uniform => self.fixed::<P, 6>(sent, offsets, run),
                8 if is_uniform => self.fixed::<P, 8>(sent, offsets, run),
                _ => {
                    let mail = Listed::<P> { sent, offsets, first: run.start };
                    <L::Child as Home>::run(self, mail, run);
                }
            }
        }
    }

    fn fixed<P: Port, const N: usize>(
        &mut self,
        sent: &Lists<'_, P::Item>,
        offsets: &[isize],
        mut run: Range<usize>,
    ) {
        while !run.is_empty() {
            let windows =
                array::from_fn(|n| sent.window(run.start.wrapping_add_signed(offsets[n])));
            let end = run.start + windows.iter().fold(run.len(), |len, w| len.min(w.len()));
            <L::Child as Home>::run(self, Fixed::<P, N>(windows), run.start..end);
            run.start = end;
        }
    }
}

/// The compiler puts a provided method in the codegen unit of `Self`, where it can inline the
/// model's own functions.
trait Home {
    /// Makes the transitions of elements that have their senders at the same offsets.
    #[inline(never)]
    fn run<L: Link, T: Time, G: Mail>(sweep: &mut Sweep<'_, '_, L, T>, mail: G, run: Range<usize>) {
        let Receivers { round, first, models, nodes, clocks } = &mut *sweep.receivers;
        let Round { widest, first_leaf, now, .. } = **round;
        let (own, len) = (run.start - *first..run.end - *first, run.len());
        // Without other input, all use the bags of one, which then stay in the cache.
        let shares_bags = const { matches!(L::WEAVE, Some(weave) if !weave.receives_more) };
        let common = widest.checked_sub(*first).filter(|&at| at < nodes.len()).unwrap_or(0);
        let nodes =
            if shares_bags { &mut nodes[common..=common] } else { &mut nodes[own.start..][..len] };
        let (models, mail) = (&mut models[own.start..][..len], mail.limited(len));
        let (before, mut counts, mut odd) = (own.start.checked_sub(1), Counts::default(), 0);
        let mut previous = before.map(|at| clocks[at].next.bits());
        let clocks = &mut clocks[own.start..][..len];
        for at in 0..len {
            let (agenda, halt) = (&mut Lone(&mut clocks[at]), &mut sweep.halt);
            let round = Transitions { now, agenda, walk: Walk::DONE, counts: &mut counts, halt };
            let mut visitor = Gathering::<L, T, G> { mail: &mail, at, round, link: PhantomData };
            let node = &mut nodes[if shares_bags { 0 } else { at }];
            KindOf::<L::Child>::update(
                &mut models[at],
                node,
                first_leaf + run.start + at,
                &mut visitor,
            );
        }
        for clock in clocks {
            odd |= clock.next.bits() ^ *previous.get_or_insert(clock.next.bits());
        }
        sweep.counts.absorb(counts);
        sweep.odd |= odd;
    }
}

impl<M> Home for M {}

/// Fills the bag of the element `at` of a run, ahead of its transition.
struct Gathering<'a, 'c, L, T, G> {
    mail: &'a G,
    at: usize,
    round: Transitions<'a, T, Lone<'c, T>, RUN>,
    link: PhantomData<L>,
}

impl<L, T, G> Cursor for Gathering<'_, '_, L, T, G> {
    const SCANS: bool = true;
}

impl<L: Link, T: Time, G: Mail> Updater for Gathering<'_, '_, L, T, G> {
    #[hot]
    fn leaf<M: Model, B: Behaviour<M>>(
        &mut self,
        model: &mut M,
        node: &mut LeafNode<M::Input, B::Engine>,
        leaf: usize,
    ) {
        node.input.__write(self);
        if G::ALL_CONFLUENT {
            let clock = *self.round.agenda.0;
            self.round.make::<M, B>(model, node, leaf, clock, crate::Transition::Confluent);
        } else {
            self.round.leaf::<M, B>(model, node, leaf);
        }
    }
}

impl<L: Link, T, G: Mail> Writer for Gathering<'_, '_, L, T, G> {
    #[hot]
    fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
        if const { matches!(L::WEAVE, Some(weave) if weave.to == ID) } {
            self.mail.fill(self.at, port);
        }
    }
}

//! Messages among the elements of a collection, in rounds in which many of them are imminent.
//!
//! Pushing each message to each receiver touches a bag for every coupling. Here a sender's message is
//! translated once and kept in a list, and blocks of adjacent receivers then gather theirs. Their bags
//! are the same either way. That is a plain sweep through memory, which threads can share.

mod senders;
mod sent;
mod table;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;
use core::{array, mem};

use devs_macros::hot;

use super::lost::LossLog;
use crate::Bag;
use crate::base::bits::{lowest, ones};
use crate::description::{ANY_LANE, Described, Shape};
use crate::engine::start::Preparation;
use crate::model::ports::{self, Port, Ports, Reader};
pub(super) use sent::Sent;
pub(super) use table::{Edge, Feed, Table};
pub use table::{Gatherable, GatherableCoupling};

/// How many receivers gather together. Their bags stay in the cache until their transitions.
pub(super) const BLOCK: usize = 64;

/// The gatherable couplings of one collection whose elements have the inputs `I`, and the messages on them.
#[derive(Default)]
pub struct Gather<I> {
    /// `None` where gathering cannot pay.
    pub(super) table: Option<Box<Table>>,
    /// For each strip of `1 << shift` senders, a list for each coupling. Without threads there is one strip.
    pub(super) strips: Vec<Vec<Sent<I>>>,
    pub(super) shift: u32,
    /// A bit for each coupling on which the current sender has receivers.
    pub(super) couplings: u64,
    /// Whether receivers have still to gather in this round, but for those in `done`.
    pub(super) is_filled: bool,
    pub(super) done: Range<usize>,
    /// The bags of one block.
    pub(super) block: Vec<I>,
}

/// A collection of the model `P`, whose elements gather.
pub(super) struct Collection<'a, P> {
    pub(super) parent: &'a P,
    pub(super) table: &'a Table,
    /// The leaf of its first element.
    pub(super) base: usize,
    pub(super) losses: Option<&'a dyn LossLog>,
}

impl<P> Clone for Collection<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Collection<'_, P> {}

impl<I: Ports> Gather<I> {
    /// Makes the table for a field of `parent`, whose couplings have been checked, and room for the messages.
    pub(super) fn prepare(
        &mut self,
        (parent, shape): (Described<'_>, &Shape),
        (field, gatherable): (usize, &Gatherable),
        preparation: &mut Preparation,
    ) {
        self.table = Table::fit(self.table.take(), parent, shape, field, gatherable, preparation);
        self.is_filled = false;
        let Some(table) = &self.table else { return };
        self.strips.resize_with(1, Vec::new);
        self.strips[0].resize_with(gatherable.couplings.len(), Sent::default);
        for (sent, coupling) in self.strips[0].iter_mut().zip(gatherable.couplings) {
            sent.reserve(coupling.port, table.len, table.len * table.burst);
        }
        self.block.resize_with(BLOCK, I::default);
        self.block.iter_mut().for_each(|input| ports::reserve(input, table.widest * table.burst));
    }

    #[hot]
    pub(super) fn keeps(&self, coupling: usize) -> bool {
        self.couplings >> coupling & 1 == 1
    }

    /// Drops the messages of a round.
    pub(super) fn clear(&mut self) {
        self.strips.iter_mut().flatten().for_each(Sent::clear);
        self.is_filled = false;
    }

    /// The messages on the first edges of some receivers, and for how many edges each receiver has exactly one.
    #[inline]
    fn windows<const ID: u64, Q: Port>(
        &self,
        edges: &[Edge],
        receivers: &Range<usize>,
    ) -> (Windows<'_, Q>, usize) {
        let mut windows = [(&[][..], 0); 8];
        let fill = |(window, edge): (&mut _, &Edge)| {
            let senders = senders(edge, receivers);
            let sent = &self.strips[senders.start >> self.shift][edge.coupling as usize];
            sent.items::<ID, Q>()
                .get(sent.senders.one_each(senders)?)
                .map(|items| *window = (items, edge.lane))
        };
        let full = windows.iter_mut().zip(edges).map_while(fill).count();
        (windows, full)
    }

    /// Cuts a block from the start of some receivers, which [`whole`](Self::whole) has not taken. It
    /// ends where a stretch begins or ends in which each has a message on every edge, and says whether it is one.
    #[inline(never)]
    pub(super) fn next_block(
        &self,
        edges: &[Edge],
        receivers: Range<usize>,
    ) -> (Range<usize>, bool) {
        /// A shorter stretch is not worth a block of its own.
        const LEAST: usize = 8;
        let block = receivers.start..receivers.end.min(receivers.start + BLOCK);
        let served = edges.iter().fold(lowest(block.len()), |served, edge| {
            let first = senders(edge, &block).start;
            served & self.strips[first >> self.shift][edge.coupling as usize].senders.bits(first)
        });
        let stretches = (0..LEAST).fold(u64::MAX, |starts, step| starts & served >> step);
        let len =
            if stretches & 1 == 1 { served.trailing_ones() } else { stretches.trailing_zeros() };
        (block.start..block.end.min(block.start + len as usize), stretches & 1 == 1)
    }

    /// If the whole input of some receivers is one message on each of their 4 or 8 edges, on one
    /// port, gives it to `taker` and returns true.
    #[inline]
    pub(super) fn whole(
        &self,
        edges: &[Edge],
        receivers: &Range<usize>,
        taker: &mut impl TakesWindows,
    ) -> bool {
        let mut whole = Whole { gather: self, edges, receivers, taker, is_taken: false };
        if edges[0].port == edges[edges.len() - 1].port {
            ports::read_types::<I>(&mut whole);
        }
        whole.is_taken
    }

    /// Adds to `inputs` the messages for up to [`BLOCK`] adjacent elements from `first`, which all have these `edges`.
    #[inline(never)]
    pub(super) fn fill(&self, edges: &[Edge], first: usize, inputs: &mut [I]) {
        ports::read_types::<I>(&mut Fill { gather: self, edges, first, inputs });
    }
}

/// For each of some edges, one message for each of some receivers, and the edge's lane.
pub(super) type Windows<'a, Q> = [(&'a [<Q as Port>::Item], usize); 8];

/// The messages of each of `len` receivers, from the first `N` windows.
#[hot]
pub(super) fn columns<'a, Q: Port, const N: usize>(
    windows: &'a Windows<'_, Q>,
    len: usize,
) -> impl Fn(usize) -> [Q::Item; N] + 'a {
    let items: [_; N] = array::from_fn(|n| &windows[n].0[..len]);
    #[cfg_attr(not(debug_assertions), inline(always))]
    move |at| array::from_fn(|n| copy::<Q>(&items[n][at], windows[n].1))
}

/// A loop over receivers whose bags all have `N` messages. With the size as a constant, the loops
/// over each bag unroll.
pub(super) trait TakesWindows {
    fn take<const ID: u64, Q: Port, const N: usize>(&mut self, windows: &Windows<'_, Q>);
}

/// Each port has its own copies of such a loop, so models with more inputs go without.
pub(super) const MOST_PORTS: usize = 4;

struct Whole<'a, I, W> {
    gather: &'a Gather<I>,
    edges: &'a [Edge],
    receivers: &'a Range<usize>,
    taker: &'a mut W,
    is_taken: bool,
}

impl<I: Ports, W: TakesWindows> Reader<'_> for Whole<'_, I, W> {
    #[hot]
    fn port<const ID: u64, Q: Port>(&mut self, index: usize, _: &Q) {
        if self.edges[0].port as usize == index {
            let (windows, full) = self.gather.windows::<ID, Q>(self.edges, self.receivers);
            self.is_taken = full == self.edges.len();
            match (self.is_taken, full) {
                (true, 4) => self.taker.take::<ID, Q, 4>(&windows),
                (true, _) => self.taker.take::<ID, Q, 8>(&windows),
                _ => {}
            }
        }
    }
}

/// Those who send to some receivers along an edge.
#[inline]
fn senders(edge: &Edge, receivers: &Range<usize>) -> Range<usize> {
    let first = receivers.start.wrapping_add_signed(edge.offset);
    first..first + receivers.len()
}

struct Fill<'a, I> {
    gather: &'a Gather<I>,
    /// Those of the ports that are still to come. Within a port, they are in the order of their senders.
    edges: &'a [Edge],
    first: usize,
    inputs: &'a mut [I],
}

impl<I: Ports> Reader<'_> for Fill<'_, I> {
    #[hot]
    fn port<const ID: u64, Q: Port>(&mut self, index: usize, _: &Q) {
        let own = self.edges.iter().take_while(|edge| edge.port as usize == index).count();
        let mut edges = self.edges.split_off(..own).unwrap_or_default();
        let mut are_lists = false;
        while !edges.is_empty() {
            // Where one edge lacks a message, its neighbours mostly do too.
            let tried = if are_lists { &[] } else { edges };
            let (windows, full) = self.gather.windows::<ID, Q>(tried, &self.receivers());
            let taken = match full {
                8 => append::<I, ID, Q, 8>(self.inputs, &windows),
                4.. => append::<I, ID, Q, 4>(self.inputs, &windows),
                2.. => append::<I, ID, Q, 2>(self.inputs, &windows),
                _ if own == 1 => self.scatter::<ID, Q>(&edges[0], Bag::push),
                // With several edges each bag has a vector. Pushing to that has no branch to mispredict.
                _ => {
                    if !mem::replace(&mut are_lists, true) {
                        self.bags::<ID, Q>().for_each(|bag| _ = bag.list());
                    }
                    self.scatter::<ID, Q>(&edges[0], |bag, item| bag.list().push(item))
                }
            };
            edges = &edges[taken..];
        }
        if are_lists {
            self.bags::<ID, Q>().for_each(Bag::close_list);
        }
    }
}

impl<I: Ports> Fill<'_, I> {
    fn receivers(&self) -> Range<usize> {
        self.first..self.first + self.inputs.len()
    }

    fn bags<const ID: u64, Q: Port>(&mut self) -> impl Iterator<Item = &mut Bag<Q::Item>> {
        self.inputs.iter_mut().map(|input| ports::get_mut::<ID, Q>(input).bag_mut())
    }

    /// Adds the messages on one edge, however many each sender has sent.
    #[inline(never)]
    fn scatter<const ID: u64, Q: Port>(
        &mut self,
        edge: &Edge,
        push: impl Fn(&mut Bag<Q::Item>, Q::Item),
    ) -> usize {
        let (senders, shift) = (senders(edge, &self.receivers()), self.gather.shift);
        for strip in &self.gather.strips[senders.start >> shift..=(senders.end - 1) >> shift] {
            let sent = &strip[edge.coupling as usize];
            sent.senders.each(senders.clone(), |receivers, position| {
                for (at, item) in ones(receivers).zip(&sent.items::<ID, Q>()[position..]) {
                    let bag = ports::get_mut::<ID, Q>(&mut self.inputs[at]).bag_mut();
                    push(bag, copy::<Q>(item, edge.lane));
                }
            });
        }
        1
    }
}

/// Adds to each bag one message from each of the first `N` windows.
#[inline(never)]
fn append<I: Ports, const ID: u64, Q: Port, const N: usize>(
    inputs: &mut [I],
    windows: &Windows<'_, Q>,
) -> usize {
    let messages = columns::<Q, N>(windows, inputs.len());
    for (at, input) in inputs.iter_mut().enumerate() {
        let (messages, bag) = (messages(at), ports::get_mut::<ID, Q>(input).bag_mut());
        if bag.has_messages() {
            add_to(bag, messages);
        } else {
            bag.fill(|bag| bag.extend(messages));
        }
    }
    N
}

#[inline(never)]
fn add_to<T, const N: usize>(bag: &mut Bag<T>, messages: [T; N]) {
    bag.list().extend(messages);
}

/// A clone of a message, on `lane` or else on its own.
#[hot]
fn copy<Q: Port>(item: &Q::Item, lane: usize) -> Q::Item {
    let (own, message) = Q::unpack(item);
    Q::pack(if lane == ANY_LANE { own } else { lane }, message.clone())
}

//! Dense rounds in a collection of atomic models that are coupled to their neighbours.
//!
//! Pushing each message to each receiver touches a bag for every coupling. Where at least half of
//! the elements are imminent, their messages go into a list instead, and a receiver gathers its
//! own just before its transition. Its bag is the same either way. That is a plain sweep through
//! memory, which threads can share.

mod mail;
mod receive;
mod send;
mod stencils;
#[cfg(feature = "rayon")]
pub(crate) mod threaded;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::check::Alone;
use super::coupling::{ANY_LANE, EVERY_PORT, Hop, Party};
use super::part::KindOf;
use super::shared::Reached;
use super::{Kind, Link, Part, Sink, Trail, Wire};
use crate::error::Fault;
use crate::{Interface, PortInfo, Ports, ports};
pub(super) use receive::receive;
pub(super) use send::{Surroundings, send, send_closed};
use stencils::Stencils;

/// A smaller collection gains nothing.
const LEAST: usize = 64;

/// The couplings from the output `from` of a collection's elements to their input `to`. They have
/// no lane and no translation, and nothing else feeds that input.
#[derive(Clone, Copy)]
pub struct Weave {
    pub from: u64,
    pub to: u64,
    /// Whether the elements also send, or also receive, along other couplings.
    pub sends_more: bool,
    pub receives_more: bool,
}

/// The [`Weave`] of a field, if its elements are atomic.
pub(crate) const fn weave<L: Link>() -> Option<Weave> {
    if KindOf::<L::Child>::ATOMIC { L::WEAVE } else { None }
}

/// Whether the sink leaves the woven couplings of the field to their receivers.
pub const fn is_gathered<L: Link, S: Sink>() -> bool {
    S::GATHERS && weave::<L>().is_some()
}

/// Whether the output `port` is the woven one.
const fn is_source<L: Link>(port: u64) -> bool {
    matches!(L::WEAVE, Some(weave) if weave.from == port)
}

/// The woven couplings of one collection, and the messages on them.
#[derive(Default)]
pub struct Lattice<Output> {
    /// It stops short where the couplings prove irregular.
    receivers: Stencils,
    /// Empty, unless gathering pays.
    senders: Stencils,
    /// The element with the most senders.
    widest: usize,
    sent: Sent<Output>,
    /// Whether the messages of the current round are in `sent`, or in the strips of the threads.
    pub(super) is_filled: bool,
    /// Room for the receivers of one element.
    row: Vec<isize>,
    #[cfg(feature = "rayon")]
    workshop: threaded::Workshop<Output>,
}

/// The woven messages of adjacent elements.
#[derive(Default)]
struct Sent<Output> {
    /// The woven port has them all, in order.
    ports: Output,
    /// Where each element's messages end. Empty if each has sent exactly one.
    ends: Vec<usize>,
}

pub(super) type OutputOf<L> = <<L as Link>::Child as Interface>::Output;
pub type LatticeOf<L> = Lattice<OutputOf<L>>;

/// Writes the offsets of an element's receivers.
type Trace<'a> = dyn FnMut(usize, &mut Vec<isize>) + 'a;

impl<Output: Ports> Lattice<Output> {
    /// Whether a round with so many imminent elements is dense.
    #[inline]
    pub(super) fn suits(&self, imminent: impl FnOnce() -> usize) -> bool {
        self.senders.rows() > 0 && 2 * imminent() >= self.senders.rows()
    }

    /// Drops the messages of a round.
    fn clear(&mut self) {
        ports::clear(&mut self.sent.ports);
        #[cfg(feature = "rayon")]
        self.workshop.strips.clear();
        self.is_filled = false;
    }

    /// Whether it has these couplings already. A reset that keeps them thus allocates nothing.
    fn has(&mut self, trace: &mut Trace<'_>) -> bool {
        let same = |(mut run, known): (core::ops::Range<usize>, &[isize])| {
            run.all(|element| {
                trace(element, &mut self.row);
                self.row == known
            })
        };
        self.receivers.rows() > 0 && self.receivers.runs_from(0).all(same)
    }

    #[inline(never)]
    fn fit(&mut self, len: usize, port: u64, trace: &mut Trace<'_>) {
        self.clear();
        if self.has(trace) {
            return;
        }
        let (mut receivers, mut couplings) = (Stencils::default(), 0);
        let is_regular = (0..len).all(|element| {
            trace(element, &mut self.row);
            receivers.extend(element + 1, &self.row);
            couplings += self.row.len();
            // Two paths to one receiver would interleave their messages.
            self.row.is_sorted_by(|a, b| a < b) && receivers.size() <= 2 * len + 4096
        });
        self.senders = Stencils::default();
        if is_regular && 2 * couplings > 3 * len {
            self.senders = receivers.transposed();
            let widest = self.senders.runs_from(0).max_by_key(|(_, row)| row.len());
            self.widest = widest.map_or(0, |(run, _)| run.start);
            let info = Output::PORTS.get(ports::position(Output::PORTS, port));
            ports::plan(
                &mut self.sent.ports,
                port,
                len.saturating_mul(info.map_or(1, PortInfo::capacity)),
            );
            ports::reserve(&mut self.sent.ports, 1);
            self.sent.ends = Vec::with_capacity(len);
        }
        self.receivers = receivers;
    }
}

/// Finds the lattice of a field whose couplings have been checked.
pub(super) fn fit<L: Link>(model: &L::Parent, node: &mut <L::Parent as crate::Model>::Node) {
    let len = L::part(model).elements().len();
    let Some(weave) = weave::<L>().filter(|_| len >= LEAST) else { return };
    let Some(mut lattice) = L::lattice(node).map(|(_, lattice)| core::mem::take(lattice)) else {
        return;
    };
    let (output, reached) = (&mut Default::default(), &mut Reached::default());
    lattice.fit(len, weave.from, &mut |element, row| {
        row.clear();
        let sink = Tracer { field: L::INDEX, port: weave.to, row };
        let mut wire = Wire { model, node: &mut *node, output, reached, sink };
        L::route::<_, _, EVERY_PORT, ()>(Alone::PLACE, &mut wire, element, ANY_LANE, None);
        row.sort_unstable();
    });
    if let Some((_, place)) = L::lattice(node) {
        *place = lattice;
    }
}

/// Notes the couplings that end at one port of one field.
struct Tracer<'a> {
    field: usize,
    port: u64,
    row: &'a mut Vec<isize>,
}

impl Sink for Tracer<'_> {
    const PROBES: bool = true;

    #[inline]
    fn hop(&mut self, Hop { from, to }: Hop) -> bool {
        if to.party == Party::Child(self.field) && to.port == self.port {
            self.row.push(to.index.wrapping_sub(from.end.index).cast_signed());
        }
        false
    }

    fn fail(&mut self, _: Trail, _: Box<Fault>) {}
}

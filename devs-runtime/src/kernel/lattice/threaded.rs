//! The sweeps of a dense round, on threads.

use alloc::vec::Vec;

use core::mem;

use super::mail::List;
use super::receive::{Receivers, Swept};
use super::{LatticeOf, OutputOf, Sent, send};
use crate::kernel::Link;
use crate::kernel::part::NodeOf;
use crate::ports::{self, Port, Reader, cast};
use crate::queue::Clock;
use crate::threads::{Crew, FIRST_COST, Threads, split_off};
use crate::{Ports, Time};

/// [`with_lists`] recurses once for each strip, and there are at most twice this many.
const PIECES: usize = 64;

/// What a lattice keeps from one round on threads to the next.
pub(super) struct Workshop<Output> {
    /// The seconds that one element took in each sweep.
    pub(super) costs: [f64; 2],
    pub(super) strips: Strips<Output>,
}

impl<Output: Default> Default for Workshop<Output> {
    fn default() -> Self {
        Self { costs: [FIRST_COST; 2], strips: Strips::default() }
    }
}

/// The messages of each strip of `1 << shift` senders. Receivers read them where they are.
#[derive(Default)]
pub(super) struct Strips<Output> {
    sent: Vec<Sent<Output>>,
    /// The bags that the elements of each strip write.
    outputs: Vec<Output>,
    /// `None` unless the messages of the current round are here.
    shift: Option<u32>,
}

impl<Output: Ports> Strips<Output> {
    pub(super) fn filled(&self) -> Option<(&[Sent<Output>], u32)> {
        Some((&self.sent, self.shift?))
    }

    pub(super) fn clear(&mut self) {
        if self.shift.take().is_some() {
            self.sent.iter_mut().for_each(|sent| ports::clear(&mut sent.ports));
        }
    }
}

type Elements<'a, L, T> = (&'a [<L as Link>::Child], &'a [Clock<T>]);
type Senders<'a, L, T> = (Elements<'a, L, T>, (&'a mut Sent<OutputOf<L>>, &'a mut OutputOf<L>));
type Strip<'a, L, T> = (Receivers<'a, L, T>, Swept<T>);

/// The steps that need a lattice's elements and messages to be `Send` and `Sync`.
pub struct SpreadSweep<L: Link, T> {
    send: fn(&Crew, &mut [Senders<'_, L, T>], T),
    receive: fn(&Crew, &mut [Strip<'_, L, T>]),
}

impl<L: Link> Threads<L>
where
    L::Child: Send + Sync,
    NodeOf<L::Child>: Send,
    OutputOf<L>: Send + Sync,
{
    pub fn lattice<T: Time>(&self) -> Option<SpreadSweep<L, T>> {
        Some(SpreadSweep {
            send: |crew, strips, now| {
                crew.share(strips, |((models, clocks), (sent, out))| {
                    sent.fill::<L, T>(models, out, now, *clocks)
                });
            },
            receive: |crew, strips| crew.share(strips, |(strip, swept)| *swept = strip.sweep()),
        })
    }
}

impl<L: Link, T: Time> SpreadSweep<L, T> {
    pub(super) fn send(
        &self,
        crew: &Crew,
        lattice: &mut LatticeOf<L>,
        (models, clocks): Elements<'_, L, T>,
        out: &mut OutputOf<L>,
        now: T,
    ) {
        let mut cost = lattice.workshop.costs[0];
        crew.timed(&mut cost, models.len(), |shares| {
            if !shares {
                return send::<L, T>(lattice, models, out, now, clocks);
            }
            let shift = models.len().div_ceil(crew.pieces().min(PIECES)).ilog2();
            let (each, strips) = (1 << shift, &mut lattice.workshop.strips);
            strips.sent.resize_with(models.len().div_ceil(each), Default::default);
            strips.outputs.resize_with(strips.sent.len(), Default::default);
            strips.shift = Some(shift);
            let bags = strips.sent.iter_mut().zip(&mut strips.outputs);
            let senders = models.chunks(each).zip(clocks.chunks(each)).zip(bags);
            (self.send)(crew, &mut Vec::from_iter(senders), now);
            lattice.is_filled = true;
        });
        lattice.workshop.costs[0] = cost;
    }

    pub(super) fn receive(
        &self,
        crew: &Crew,
        cost: &mut f64,
        mut all: Receivers<'_, L, T>,
    ) -> Swept<T> {
        let len = all.models.len();
        crew.timed(cost, len, |shares| {
            if !shares {
                return all.sweep();
            }
            let (round, each) = (all.round, len.div_ceil(crew.pieces()));
            let strip = |first| {
                let models = split_off(&mut all.models, each);
                let (nodes, clocks) =
                    (split_off(&mut all.nodes, each), split_off(&mut all.clocks, each));
                (Receivers { round, first, models, nodes, clocks }, Swept::default())
            };
            let mut strips = Vec::from_iter((0..len).step_by(each).map(strip));
            (self.receive)(crew, &mut strips);
            let join = |(share, next): Swept<T>, (later, then): Swept<T>| {
                (share.then(later), next.filter(|_| next == then))
            };
            strips.into_iter().map(|(_, swept)| swept).reduce(join).unwrap_or_default()
        })
    }
}

type Then<'a, I> = dyn FnMut(&[List<'_, I>]) + 'a;

/// Calls `then` with `lists`, followed by those of the port `ID` in `rest`. A port is lent only
/// for the time of a visit, so the visits nest.
pub(super) fn with_lists<const ID: u64, P: Port, Output: Ports>(
    lists: Vec<List<'_, P::Item>>,
    rest: &[Sent<Output>],
    then: &mut Then<'_, P::Item>,
) {
    struct Visit<'a, const ID: u64, P: Port, Output> {
        lists: Vec<List<'a, P::Item>>,
        rest: &'a [Sent<Output>],
        then: &'a mut Then<'a, P::Item>,
    }
    impl<const ID: u64, P: Port, Output: Ports> Reader for Visit<'_, ID, P, Output> {
        fn port<const OTHER: u64, Q: Port>(&mut self, _: usize, port: &Q) {
            if let Some(port) = cast::<Q, P>(port).filter(|_| OTHER == ID) {
                let mut lists = mem::take(&mut self.lists);
                lists.push(List { items: port.bag().as_slice(), ends: &self.rest[0].ends });
                with_lists::<ID, P, Output>(lists, &self.rest[1..], self.then);
            }
        }
    }
    match rest.first() {
        Some(next) => next.ports.__read(&mut Visit::<ID, P, Output> { lists, rest, then }),
        None => then(&lists),
    }
}

//! The sweeps of a dense round, on threads.

use alloc::vec::Vec;

use core::any::Any;

use super::receive::{Receivers, Swept};
use super::{LatticeOf, OutputOf, Sent, is_source, send};
use crate::kernel::Link;
use crate::kernel::part::NodeOf;
use crate::ports::{Port, Writer};
use crate::queue::Clock;
use crate::threads::{Crew, FIRST_COST, Threads, split_off};
use crate::{Ports, Time};

/// What a lattice keeps from one round on threads to the next.
pub(super) struct Workshop<Output> {
    /// The seconds that one element took in each sweep.
    pub(super) costs: [f64; 2],
    /// For each strip, its messages and the bags that its elements write.
    benches: Vec<(Sent<Output>, Output)>,
}

impl<Output> Default for Workshop<Output> {
    fn default() -> Self {
        Self { costs: [FIRST_COST; 2], benches: Vec::new() }
    }
}

type Elements<'a, L, T> = (&'a [<L as Link>::Child], &'a [Clock<T>]);
type Senders<'a, L, T> = (Elements<'a, L, T>, &'a mut (Sent<OutputOf<L>>, OutputOf<L>));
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
            let (each, benches) =
                (models.len().div_ceil(crew.pieces()), &mut lattice.workshop.benches);
            benches.resize_with(models.len().div_ceil(each), Default::default);
            let strips = models.chunks(each).zip(clocks.chunks(each)).zip(&mut *benches);
            (self.send)(crew, &mut Vec::from_iter(strips), now);
            join_ends(
                &mut lattice.sent.ends,
                benches.iter().map(|bench| &bench.0.ends[..]),
                each,
                models.len(),
            );
            lattice.sent.ports.__write(&mut Join::<L>(benches));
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

/// Joins the ends of strips of `each` elements, `len` in all.
fn join_ends<'a>(
    all: &mut Vec<usize>,
    strips: impl Iterator<Item = &'a [usize]> + Clone,
    each: usize,
    len: usize,
) {
    all.clear();
    if strips.clone().all(<[usize]>::is_empty) {
        return;
    }
    for ends in strips {
        let before = all.last().copied().unwrap_or(0);
        match ends {
            [] => all.extend(before + 1..=before + each.min(len - all.len())),
            ends => all.extend(ends.iter().map(|end| before + end)),
        }
    }
}

/// Moves the messages of the strips into one list.
struct Join<'a, L: Link>(&'a mut [(Sent<OutputOf<L>>, OutputOf<L>)]);

impl<L: Link> Writer for Join<'_, L> {
    fn port<const ID: u64, P: Port>(&mut self, _: usize, port: &mut P) {
        struct Take<'a, const ID: u64, P: Port>(&'a mut Vec<P::Item>);
        impl<const ID: u64, P: Port> Writer for Take<'_, ID, P> {
            fn port<const OTHER: u64, Q: Port>(&mut self, _: usize, port: &mut Q) {
                if let Some(port) = <dyn Any>::downcast_mut::<P>(port).filter(|_| OTHER == ID) {
                    port.bag_mut().move_to(self.0);
                }
            }
        }
        if is_source::<L>(ID) {
            port.bag_mut().fill(|all| {
                self.0.iter_mut().for_each(|(sent, _)| sent.ports.__write(&mut Take::<ID, P>(all)));
            });
        }
    }
}

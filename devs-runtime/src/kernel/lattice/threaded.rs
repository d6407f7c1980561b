//! The transitions of a dense round, on threads.

use alloc::vec::Vec;

use super::OutputOf;
use super::receive::{Receivers, Swept};
use crate::Time;
use crate::kernel::Link;
use crate::kernel::part::NodeOf;
use crate::threads::{Crew, Threads, split_off};

type Strip<'a, L, T> = (Receivers<'a, L, T>, Swept<T>);

/// The step that needs a lattice's elements to be `Send` and its messages to be `Sync`.
pub struct SpreadSweep<L: Link, T>(fn(&Crew, &mut [Strip<'_, L, T>]));

impl<L: Link> Threads<L>
where
    L::Child: Send + Sync,
    NodeOf<L::Child>: Send,
    OutputOf<L>: Sync,
{
    pub fn lattice<T: Time>(&self) -> Option<SpreadSweep<L, T>> {
        Some(SpreadSweep(|crew, strips| {
            crew.share(strips, |(strip, swept)| *swept = strip.sweep())
        }))
    }
}

impl<L: Link, T: Time> SpreadSweep<L, T> {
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
            (self.0)(crew, &mut strips);
            let join = |(share, next): Swept<T>, (later, then): Swept<T>| {
                (share.then(later), next.filter(|_| next == then))
            };
            strips.into_iter().map(|(_, swept)| swept).reduce(join).unwrap_or_default()
        })
    }
}

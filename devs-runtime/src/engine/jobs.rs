//! The pieces of a round that other threads can make.

use alloc::vec::Vec;
use core::ops::Range;

use super::gather::{BLOCK, Collection, Gather, Sent};
use super::model::Model;
use super::status::{Ending, RoundOptions, Status};
use super::sweep::{Elements, Source, transit_elements};
use super::transitions::Transitions;
use crate::model::panic::{Call, Function};
use crate::schedule::threads::{ThreadPool, Threads};
use crate::schedule::{ActiveSet, Clock, Timetable, Walk};
use crate::{Counts, Interface, Time};

/// Adjacent elements, with their clocks and the walk as it enters them.
pub(crate) struct Strip<'a, M: Model, T> {
    pub(crate) elements: Elements<'a, M>,
    pub(crate) clocks: &'a mut [Clock<T>],
    pub(crate) walk: Walk,
}

/// The transitions of some strips. `G` is `()`, or what they gather from.
pub struct TransitJob<'a, M: Model, T, G> {
    strips: Vec<Strip<'a, M, T>>,
    gather: G,
    now: T,
    round: u64,
    active: &'a ActiveSet,
    checks: bool,
    timetable: Timetable<T>,
    counts: Counts,
    ending: Ending,
}

impl<M: Model, T: Time, G> TransitJob<'_, M, T, G> {
    pub(crate) fn run(&mut self)
    where
        G: Source<M::Input>,
    {
        let Self { strips, gather, now, round, active, checks, timetable, counts, ending } = self;
        let (options, mut status) =
            (&RoundOptions::new(*checks), Status { round: *round, ..Status::new() });
        let mut block = Vec::new();
        block.resize_with(gather.get().map_or(0, |_| BLOCK), M::Input::default);
        for Strip { elements, clocks, walk } in strips.drain(..) {
            let (first, end, held) =
                (elements.base, elements.base + clocks.len(), (T::INFINITY, 0..0));
            let (now, status) = (*now, &mut status);
            let mut round = Transitions {
                now,
                clocks,
                first,
                active,
                walk,
                timetable,
                held,
                counts,
                options,
                status,
            };
            transit_elements(elements, end, (Some(*gather), &mut block), &mut round);
        }
        *ending = (status.is_stopped, status.failure);
    }
}

/// Makes the transitions of some groups of strips, with `share` to run the jobs. The strips have
/// the clocks of `round`.
pub(crate) fn transit<'a, M: Model + 'a, T: Time, G: Copy>(
    groups: impl Iterator<Item = Vec<Strip<'a, M, T>>>,
    gather: G,
    round: &mut Transitions<'a, T>,
    share: impl FnOnce(&mut [TransitJob<'a, M, T, G>]),
) {
    let (now, active, checks) = (round.now, round.active, round.options.checks);
    let job = |strips| {
        let (timetable, counts, ending) = (Timetable::recorder(), Counts::default(), (false, None));
        TransitJob {
            strips,
            gather,
            now,
            round: round.status.round,
            active,
            checks,
            timetable,
            counts,
            ending,
        }
    };
    let mut jobs = Vec::from_iter(groups.map(job));
    share(&mut jobs);
    for mut job in jobs {
        round.timetable.absorb(&mut job.timetable);
        round.counts.absorb(job.counts);
        round.status.merge(job.ending);
    }
}

/// The leaf of an imminent atomic model, the model, the time of its last event, and what it sends.
pub(super) type Due<'a, M> = (usize, &'a M, <M as Interface>::Time, <M as Interface>::Output);

/// The output functions of some elements of a collection in `P`, whose messages are kept.
pub struct KeepJob<'a, P, M: Model, T> {
    pub(super) collection: Collection<'a, P>,
    /// The clocks of the whole collection.
    pub(super) clocks: &'a [Clock<T>],
    pub(super) now: T,
    pub(super) senders: Vec<Range<usize>>,
    pub(super) lists: &'a mut Vec<Sent<M::Input>>,
}

type Gathered<'a, M, T> = TransitJob<'a, M, T, &'a Gather<<M as Interface>::Input>>;

/// Runs jobs on threads. Only code that knows that their types allow it can make one.
macro_rules! share {
    ($job:ty) => { for<'a> fn(&ThreadPool, &mut [$job], fn(&mut $job)) };
}

type ShareOutputs<M> =
    for<'a, 'b> fn(&ThreadPool, &mut [&'b mut [Due<'a, M>]], <M as Interface>::Time);

/// What a collection of `M` needs in order to use threads.
pub struct ShareElements<M: Model, T> {
    pub(super) outputs: ShareOutputs<M>,
    pub(super) transitions: share!(TransitJob<'a, M, T, ()>),
}

/// The same, in the rounds in which it gathers.
pub struct ShareGathers<P, M: Model, T> {
    pub(super) outputs: share!(KeepJob<'a, P, M, T>),
    pub(super) transitions: share!(Gathered<'a, M, T>),
}

pub type Shareable<P, M, T> = (Option<ShareElements<M, T>>, Option<ShareGathers<P, M, T>>);

impl<P, M: Model<Node: Send, Output: Send> + Send + Sync> Threads<(P, M)> {
    pub fn elements<T: Time>(&self) -> Option<ShareElements<M, T>> {
        Some(ShareElements {
            outputs: |pool, jobs, now| {
                pool.share(jobs, |job| {
                    for (leaf, model, last, out) in job.iter_mut() {
                        let call = Call(*leaf, Function::Output);
                        <M::Kind as super::model::Kind<M>>::output(model, now, *last, out);
                        call.end();
                    }
                })
            },
            transitions: |pool, jobs, run| pool.share(jobs, run),
        })
    }
}

impl<P: Sync, M: Model<Node: Send, Input: Send + Sync> + Send + Sync> Threads<(P, M)> {
    pub fn gathers<T: Time>(&self) -> Option<ShareGathers<P, M, T>> {
        Some(ShareGathers {
            outputs: |pool, jobs, run| pool.share(jobs, run),
            transitions: |pool, jobs, run| pool.share(jobs, run),
        })
    }
}

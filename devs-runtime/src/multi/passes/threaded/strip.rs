//! What the steps on threads share.

use alloc::boxed::Box;
use core::ops::Range;

use crate::Counts;
use crate::engine::CompoundReport;
use crate::engine::status::RoundOptions;
use crate::model::error::Fault;
use crate::multi::glue::{Bound, Lends, Member, Multi};
use crate::multi::roles::Roles;
use crate::schedule::threads::{ThreadPool, strips};
use crate::schedule::{ActiveSet, Walk};

/// The bounds under which the field `F` can go to other threads.
pub trait SendField:
    Member<
        Parent: Multi<Buffers: Send, Output: Send> + for<'a> Lends<'a, Params: Sync> + Sync,
        Component: Bound<Self> + Roles<Proposal: Send + Sync, Input: Sync> + Send,
    >
{
}

impl<F> SendField for F where
    F: Member<
            Parent: Multi<Buffers: Send, Output: Send> + for<'a> Lends<'a, Params: Sync> + Sync,
            Component: Bound<F> + Roles<Proposal: Send + Sync, Input: Sync> + Send,
        >
{
}

/// Cuts `range` into strips with equal shares of its `active` components, each with its own walk.
pub(super) fn pieces(
    pool: &ThreadPool,
    active: usize,
    set: &ActiveSet,
    walk: &mut Walk,
    range: Range<usize>,
) -> impl Iterator<Item = (Walk, Range<usize>)> + use<> {
    strips(set, walk, range, active.div_ceil(pool.pieces()), |cut| cut).into_iter()
}

/// The [`CompoundReport`] of one strip.
#[derive(Default)]
pub(super) struct StripReport {
    counts: Counts,
    stop: bool,
    fault: Option<Box<Fault>>,
}

impl StripReport {
    pub(super) fn of(checks: bool, work: impl FnOnce(&mut CompoundReport<'_>)) -> Self {
        let mut counts = Counts::default();
        let options = RoundOptions::new(checks);
        let mut report = CompoundReport::new(&mut counts, &options);
        work(&mut report);
        let CompoundReport { stop, fault, .. } = report;
        Self { counts, stop, fault }
    }

    /// To be called for the strips in order, so that the first fault is the one that is kept.
    pub(super) fn add_to(self, report: &mut CompoundReport<'_>) {
        report.counts.absorb(self.counts);
        report.stop |= self.stop;
        report.fault = report.fault.take().or(self.fault);
    }
}

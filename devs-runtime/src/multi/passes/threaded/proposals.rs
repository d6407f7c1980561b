//! ProposingStep on threads. Each strip records its proposals in buffers of its own, and those are
//! then appended in order.

use alloc::vec::Vec;
use core::ops::Range;

use super::strip::{SendField, StripReport};
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi, ReadContext};
use crate::multi::mailbox::Mailbox;
use crate::multi::outboxes::Outbox;
use crate::multi::passes::common::{BuffersOf, ProposalOf, RoundOf};
use crate::multi::passes::propose::{self, OutsideRole, Proposers, ProposingStep};
use crate::multi::state::{Engine, PassContext};
use crate::multi::wiring::Wiring;
use crate::schedule::threads::{ThreadPool, split_off, strips};
use crate::schedule::{ActiveSet, Walk};

/// The work and the results of one strip.
struct Job<'a, F: Member> {
    components: Range<usize>,
    imminent: Walk,
    own: &'a mut [Option<ProposalOf<F>>],
    buffers: &'a mut BuffersOf<F>,
    active: &'a mut ActiveSet,
    outside_role: OutsideRole,
    report: StripReport,
}

pub(super) fn proposals<F: SendField>(
    pool: &ThreadPool,
    active: usize,
    round: &mut RoundOf<'_, '_, F>,
) {
    propose::with_proposers::<F>(round, |round, proposers| {
        let Proposers { components: range, mut own, input, is_dense, seeds } = proposers;
        let PassContext {
            model,
            engine: Engine { wiring, buffers, schedule, threads, .. },
            now,
            report,
            walk,
            ..
        } = round;
        let (clocks, set) = (&schedule.clocks[..], &mut schedule.active);
        let each = active.div_ceil(pool.pieces());
        let cuts = match input {
            None => strips(set, walk, range.clone(), each, |cut| cut),
            Some(_) => Vec::from_iter(range.clone().step_by(each).map(|first| {
                let (entry, end) = (*walk, range.end.min(first + each));
                set.skip(walk, end);
                (entry, first..end)
            })),
        };
        while threads.workers.len() < cuts.len() {
            let mut worker = Default::default();
            F::Parent::members(&mut PrepareWorker::<F::Parent> { worker: &mut worker, wiring });
            threads.workers.push((worker, ActiveSet::new(wiring.len())));
        }
        let mut jobs: Vec<_> = (cuts.into_iter().zip(&mut threads.workers))
            .map(|((imminent, components), (buffers, active))| Job::<F> {
                own: split_off(&mut own, components.len()),
                components,
                imminent,
                buffers,
                active,
                outside_role: None,
                report: StripReport::default(),
            })
            .collect();
        let context = ReadContext { model: &**model, clocks, wiring, now: *now };
        let checks = report.options.checks;
        pool.share(&mut jobs, |job| {
            let mut walk = job.active.imitate(set, job.imminent, job.components.end);
            let proposers = Proposers {
                components: job.components.clone(),
                own: job.own,
                input,
                is_dense,
                seeds,
            };
            job.report = StripReport::of(checks, |report| {
                job.outside_role = F::Component::transitions::<F>(
                    &context,
                    proposers,
                    &mut walk,
                    job.buffers,
                    job.active,
                    report,
                );
            });
        });
        let outboxes = &mut F::buffers(buffers).mailbox.outboxes;
        place_outboxes(pool, &mut jobs, range.start, &mut outboxes.places, outboxes.values.len());
        let mut outside_role = None;
        for job in jobs {
            F::Parent::members(&mut AppendWorker::<F::Parent> {
                worker: job.buffers,
                buffers,
                wiring,
            });
            job.active.move_influenced(set);
            job.report.add_to(report);
            outside_role = outside_role.or(job.outside_role);
        }
        outside_role
    });
}

/// Moves the outboxes that the strips have filled for their own field to their `places`, on threads.
/// The field's first component has the number `start`, and its mailbox has `values` values so far.
fn place_outboxes<F: SendField>(
    pool: &ThreadPool,
    jobs: &mut [Job<'_, F>],
    start: usize,
    mut places: &mut [Outbox],
    mut values: usize,
) {
    let mut filled = Vec::new();
    for job in jobs {
        let worker = &mut F::buffers(job.buffers).mailbox.outboxes;
        let (places, earlier) = (split_off(&mut places, job.components.len()), values);
        values += worker.values.len();
        if !worker.used.is_empty() {
            filled.push((worker, job.components.start - start, places, earlier));
        }
    }
    if !filled.is_empty() {
        pool.share(&mut filled, |(worker, first, places, earlier)| {
            worker.place_recorded(*first, places, *earlier)
        });
    }
}

/// Gives a strip's buffers mailboxes that only record.
struct PrepareWorker<'a, M: Multi> {
    worker: &'a mut M::Buffers,
    wiring: &'a Wiring,
}

impl<M: Multi> MemberVisitor<M> for PrepareWorker<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        F::buffers(self.worker).mailbox = Mailbox::for_worker(self.wiring.bindings.len());
    }
}

/// Moves the proposals of one strip behind those that have been made already.
struct AppendWorker<'a, M: Multi> {
    worker: &'a mut M::Buffers,
    buffers: &'a mut M::Buffers,
    wiring: &'a Wiring,
}

impl<M: Multi> MemberVisitor<M> for AppendWorker<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let components = self.wiring.range(F::INDEX).len();
        F::buffers(self.buffers).mailbox.append(&mut F::buffers(self.worker).mailbox, components);
    }
}

//! Transitions on threads. Each strip notes its proposals at a bench, and they are then filed in order.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Portable, Tally};
use crate::Bag;
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi, Post, World};
use crate::multi::mailbox::Mailbox;
use crate::multi::passes::{Home, Round, propose};
use crate::multi::wiring::Wiring;
use crate::queue::{ActiveSet, Walk};
use crate::threads::{Crew, split_off, strips};

pub(super) fn proposals<F: Portable>(
    crew: &Crew,
    active: usize,
    round: &mut Round<'_, '_, F::Parent>,
) {
    propose::around::<F>(round, |round, own, input, is_dense| {
        let Round {
            model,
            engine: Engine { wiring, desks, queue, workshop, .. },
            now,
            report,
            walk,
            ..
        } = round;
        let (range, (clocks, set), mut own) = (wiring.range(F::INDEX), queue.split(), own);
        let each = active.div_ceil(crew.pieces());
        let cuts = match input {
            None => strips(set, walk, range.clone(), each, |cut| cut),
            Some(_) => Vec::from_iter(range.clone().step_by(each).map(|first| {
                let (entry, end) = (*walk, range.end.min(first + each));
                set.skip(walk, end);
                (entry, first..end)
            })),
        };
        while workshop.benches.len() < cuts.len() {
            let mut bench = Default::default();
            F::Parent::members(&mut Furnish::<F::Parent> { bench: &mut bench });
            workshop.benches.push((bench, ActiveSet::new(wiring.len())));
        }
        let job = |((walk, strip), bench): ((Walk, Range<usize>), _)| {
            (walk, split_off(&mut own, strip.len()), strip, bench, None, Tally::default())
        };
        let mut jobs: Vec<_> = cuts.into_iter().zip(&mut workshop.benches).map(job).collect();
        let (world, checks) = (World { model: &**model, clocks, wiring, now: *now }, report.checks);
        crew.share(&mut jobs, |(walk, own, strip, (desks, active), stray, tally)| {
            let mut walk = active.imitate(set, *walk, strip.end);
            let mut post = Post::<F::Parent> { desks, active, wiring, is_dense, stray: None };
            *tally = Tally::of(checks, |report| {
                <F::Component as Home>::propose::<F>(
                    &world,
                    &mut post,
                    strip.clone(),
                    &mut walk,
                    own,
                    input,
                    report,
                )
            });
            *stray = post.stray;
            active.keep_influenced();
        });
        let outboxes = &mut F::desk(desks).mailbox.outboxes;
        let (mut places, mut values) = (&mut outboxes.places[..], outboxes.values.len());
        let mut filled: Vec<_> = (jobs.iter_mut())
            .map(|(_, _, strip, (bench, _), ..)| {
                let (worker, earlier) = (&mut F::desk(bench).mailbox.outboxes, values);
                values += worker.values.len();
                (worker, strip.start - range.start, split_off(&mut places, strip.len()), earlier)
            })
            .filter(|(worker, ..)| !worker.used.is_empty())
            .collect();
        if !filled.is_empty() {
            crew.share(&mut filled, |(worker, first, places, earlier)| {
                worker.place_recorded(*first, places, *earlier)
            });
        }
        let mut first_stray = None;
        for (_, _, _, (bench, active), stray, tally) in jobs {
            F::Parent::members(&mut Gather::<F::Parent> { bench, desks, wiring });
            active.drain(|first, leaves, _| set.influence_from(first, leaves));
            tally.add_to(report);
            first_stray = first_stray.or(stray);
        }
        first_stray
    });
}

/// Makes the desks of a strip, which only note what is proposed.
struct Furnish<'a, M: Multi> {
    bench: &'a mut M::Desks,
}

impl<M: Multi> MemberVisitor<M> for Furnish<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let bench = F::desk(self.bench);
        bench.drafts.resize_with(M::BINDINGS, Bag::new);
        bench.mailbox = Mailbox::bench();
    }
}

/// Moves the proposals of one strip behind those that have been made already.
struct Gather<'a, M: Multi> {
    bench: &'a mut M::Desks,
    desks: &'a mut M::Desks,
    wiring: &'a Wiring,
}

impl<M: Multi> MemberVisitor<M> for Gather<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let components = self.wiring.range(F::INDEX).len();
        F::desk(self.desks).mailbox.append(&mut F::desk(self.bench).mailbox, components);
    }
}

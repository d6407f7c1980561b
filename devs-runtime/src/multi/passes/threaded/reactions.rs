//! Reactions on threads.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Portable, Tally, pieces};
use crate::kernel::Part;
use crate::multi::engine::Engine;
use crate::multi::mailbox::Mailbox;
use crate::multi::passes::{Home, Round, react};
use crate::queue::Walk;
use crate::threads::{Crew, split_off};

pub(super) fn reactions<F: Portable>(
    crew: &Crew,
    active: usize,
    round: &mut Round<'_, '_, F::Parent>,
) {
    let Round {
        model,
        engine: Engine { wiring, desks, queue, planned, .. },
        now,
        report,
        walk,
        ..
    } = round;
    let (range, Mailbox { own, lists, pool, outboxes, .. }) =
        (wiring.range(F::INDEX), &mut F::desk(desks).mailbox);
    let ((clocks, set), checks) = (queue.split_clocks(), report.checks);
    let (mut states, mut own, mut lists, mut clocks) = (
        F::part_mut(model).elements_mut(),
        &mut own[..],
        &mut lists[..],
        &mut clocks[range.clone()],
    );
    let job = |(walk, strip): (Walk, Range<usize>)| {
        let len = strip.len();
        let (states, own) = (split_off(&mut states, len), split_off(&mut own, len));
        let receivers = react::Receivers {
            first: strip.start,
            states,
            own,
            lists: split_off(&mut lists, len),
            clocks: split_off(&mut clocks, len),
        };
        (walk, receivers, Vec::new(), Tally::default())
    };
    let mut jobs: Vec<_> = pieces(crew, active, set, walk, range).map(job).collect();
    crew.share(&mut jobs, |(walk, receivers, reacted, tally)| {
        let mut mail = react::Mail::new::<F>(wiring, pool, outboxes);
        *tally = Tally::of(checks, |report| {
            while let Some(run) = set.run(walk, receivers.first + receivers.states.len()) {
                let fired = set.imminent_from(run.start);
                let done = <F::Component as Home>::react::<F>(
                    &mut mail, receivers, run, fired, *now, report,
                );
                if done.has_plans() || wiring.wakes_on(F::INDEX) {
                    reacted.push(done);
                }
            }
        });
    });
    let done: Vec<_> = jobs.into_iter().map(|(_, _, reacted, tally)| (reacted, tally)).collect();
    for (reacted, tally) in done {
        tally.add_to(report);
        reacted.into_iter().for_each(|reacted| reacted.settle(F::INDEX, wiring, planned, queue));
    }
    pool.clear();
    outboxes.clear();
}

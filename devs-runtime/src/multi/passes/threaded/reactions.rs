//! Reactions on threads.

use alloc::vec::Vec;
use core::ops::Range;

use super::strip::{SendField, StripReport, pieces};
use crate::description::Part;
use crate::multi::glue::Bound;
use crate::multi::incoming::MailboxReader;
use crate::multi::mailbox::Mailbox;
use crate::multi::passes::common::RoundOf;
use crate::multi::passes::react::{self, Reactions, Shared};
use crate::multi::state::{Engine, PassContext};
use crate::multi::view::Params;
use crate::schedule::Walk;
use crate::schedule::threads::{ThreadPool, split_off};

pub(super) fn reactions<F: SendField>(
    pool: &ThreadPool,
    active: usize,
    round: &mut RoundOf<'_, '_, F>,
) {
    let PassContext {
        model,
        engine: Engine { wiring, buffers, schedule, planned, .. },
        now,
        seeds,
        report,
        walk,
        ..
    } = round;
    let (range, Mailbox { own, lists, entries, outboxes, .. }) =
        (wiring.range(F::INDEX), &mut F::buffers(buffers).mailbox);
    let ((clocks, set), checks) = ((&mut schedule.clocks, &schedule.active), report.options.checks);
    let (part, params) = F::split(model);
    let (mut states, mut own, mut lists, mut clocks) =
        (part.elements_mut(), &mut own[..], &mut lists[..], &mut clocks[range.clone()]);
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
        (walk, receivers, Vec::new(), StripReport::default())
    };
    let mut jobs: Vec<_> = pieces(pool, active, set, walk, range).map(job).collect();
    pool.share(&mut jobs, |(walk, receivers, reacted, strip_report)| {
        let mut reader = MailboxReader::new(F::INDEX, wiring, entries, outboxes);
        let params = &Params(F::Component::params(&params));
        let shared = Shared { wiring, params, seeds: *seeds, now: *now };
        *strip_report = StripReport::of(checks, |report| {
            while let Some(group) = set.group(walk, receivers.first + receivers.states.len()) {
                let fired = set.imminent_from(group.first);
                let done = F::Component::reactions::<F>(
                    &shared,
                    &mut reader,
                    receivers,
                    group,
                    fired,
                    report,
                );
                if done.has_plans() || wiring.wakes_on(F::INDEX) {
                    reacted.push(done);
                }
            }
        });
    });
    let done: Vec<_> =
        jobs.into_iter().map(|(_, _, reacted, strip_report)| (reacted, strip_report)).collect();
    for (reacted, strip_report) in done {
        strip_report.add_to(report);
        reacted.into_iter().for_each(|reacted| reacted.apply(F::INDEX, wiring, planned, schedule));
    }
    entries.clear();
    outboxes.clear();
}

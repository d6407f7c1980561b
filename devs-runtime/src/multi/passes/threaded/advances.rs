//! Time advances on threads. They read the clocks, so the new times are written afterwards.

use alloc::vec::Vec;
use core::ops::Range;

use super::strip::{SendField, StripReport, pieces};
use crate::Time;
use crate::multi::glue::ReadContext;
use crate::multi::passes::common::RoundOf;
use crate::multi::passes::schedule::{self, TimeAdvances};
use crate::multi::state::{Engine, PassContext};
use crate::schedule::Group;
use crate::schedule::threads::{ThreadPool, split_off};

pub(super) fn advances<F: SendField>(
    pool: &ThreadPool,
    active: usize,
    round: &mut RoundOf<'_, '_, F>,
) {
    let PassContext {
        model,
        engine: Engine { wiring, schedule, planned, woken, .. },
        now,
        report,
        walk,
        ..
    } = round;
    let (context, set) = (
        ReadContext { model: &**model, clocks: &schedule.clocks, wiring, now: *now },
        &schedule.active,
    );
    let range = wiring.range(F::INDEX);
    let job = |(walk, strip)| (walk, strip, NextEvents::default(), StripReport::default());
    let mut jobs: Vec<_> = pieces(pool, active, set, walk, range.clone()).map(job).collect();
    pool.share(
        &mut jobs,
        |(walk, strip, events, strip_report): &mut (_, Range<usize>, NextEvents<_>, _)| {
            let mut times = [*now; 64];
            *strip_report = StripReport::of(false, |report| {
                while let Some(group) = set.group(walk, strip.end) {
                    let (plans, woken) = (schedule::plans(planned, group), &mut events.woken);
                    F::Component::advances::<F>(&context, group, plans, &mut times, woken, report);
                    let times = &times[..group.span().len()];
                    events.planned.extend((plans != 0).then_some(group));
                    events.add(schedule.due_together(group, times), group, times);
                }
            });
        },
    );
    let mut clocks = &mut schedule.clocks[range];
    let write = |(_, strip, _, _): &(_, Range<usize>, _, _)| {
        (split_off(&mut clocks, strip.len()), strip.start)
    };
    let mut writes: Vec<_> =
        jobs.iter().map(write).zip(jobs.iter().map(|job| &job.2.together)).collect();
    pool.share(&mut writes, |((clocks, first), together)| {
        for (run, time) in *together {
            clocks[run.start - *first..run.end - *first]
                .iter_mut()
                .for_each(|clock| clock.next = *time);
        }
    });
    drop(writes);
    for (_, _, mut events, strip_report) in jobs {
        events.planned.iter().for_each(|&group| schedule::forget_plans(planned, group));
        events.together.into_iter().for_each(|(run, time)| schedule.index(run, time));
        let mut times = &events.times[..];
        for group in events.apart {
            schedule.reschedule(group, times.split_off(..group.span().len()).unwrap_or_default());
        }
        woken.append(&mut events.woken);
        strip_report.add_to(report);
    }
}

/// The next events of one strip.
#[derive(Default)]
struct NextEvents<T> {
    /// Adjacent components that have fired and are due again together.
    together: Vec<(Range<usize>, T)>,
    /// The other groups, and a time for each component of their spans.
    apart: Vec<Group>,
    times: Vec<T>,
    /// The groups in which a reaction has set its next event itself.
    planned: Vec<Group>,
    woken: Vec<u32>,
}

impl<T: Time> NextEvents<T> {
    #[inline]
    fn add(&mut self, is_together: bool, group: Group, times: &[T]) {
        let run = group.span();
        match self.together.last_mut() {
            _ if !is_together => {
                self.apart.push(group);
                self.times.extend_from_slice(times);
            }
            Some((last, time)) if last.end == run.start && time.bits() == times[0].bits() => {
                last.end = run.end
            }
            _ => self.together.push((run, times[0])),
        }
    }
}

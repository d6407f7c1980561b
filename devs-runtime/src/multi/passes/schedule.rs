//! Listing 3, third step: time advances.

use alloc::vec::Vec;
use core::ops::Range;

use devs_macros::hot;

use super::propose::WorldOf;
use super::{Home, Round, blame, step, view};
use crate::error::{Cause, Fault};
use crate::kernel::{Part, Report};
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member, World};
use crate::multi::{Component, Roles};
use crate::time::Encoding;
use crate::{Interface, Time};

#[hot]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut Round<'_, '_, F::Parent>) {
    let Round { model, engine, now, report, .. } = round;
    let Engine { wiring, queue, planned, woken, times, .. } = &mut **engine;
    let (end, mut walk) = (wiring.range(F::INDEX).end, round.walk);
    while let Some(run) = queue.active_set().run(&mut walk, end) {
        let world = World { model: &**model, clocks: queue.clocks(), wiring, now: *now };
        <F::Component as Home>::advance::<F>(
            &world,
            run.clone(),
            plans(planned, &run),
            times,
            woken,
            report,
        );
        forget_plans(planned, &run);
        queue.reschedule(run.start, &times[..run.len()]);
    }
    round.walk = walk;
}

/// A bit for each component of a run whose reaction has set its next event itself.
#[hot]
pub(super) fn plans(planned: &[u64], run: &Range<usize>) -> u64 {
    planned[run.start / 64] >> (run.start % 64) & u64::MAX >> (64 - run.len())
}

#[hot]
pub(super) fn forget_plans(planned: &mut [u64], run: &Range<usize>) {
    planned[run.start / 64] &= !(plans(planned, run) << (run.start % 64));
}

/// Finds the next event of each component of a run.
#[hot]
pub(super) fn advances<F: Member<Component: Bound<F>>>(
    world: &WorldOf<'_, F>,
    run: Range<usize>,
    plans: u64,
    times: &mut [<F::Parent as Interface>::Time; 64],
    woken: &mut Vec<u32>,
    report: &mut Report<'_>,
) {
    let (wiring, now, states) = (world.wiring, world.now, F::part(world.model).elements());
    let (start, never) = (wiring.range(F::INDEX).start, <F::Parent as Interface>::Time::INFINITY);
    let mut view = view::<F>(world, run.start - start);
    let mut first = run.start;
    while first < run.end {
        let offset = first - run.start;
        if plans >> offset & 1 == 1 {
            times[offset] = world.clocks[first].next;
            first += 1;
            continue;
        }
        let shared = F::Component::seek_reads(&mut view.reads, first - start, false)
            .min(run.end - start)
            + start;
        let span = first..shared.min(first + (plans >> offset).trailing_zeros() as usize);
        first = span.end;
        let each =
            states[span.start - start..span.end - start].iter().zip(&world.clocks[span.clone()]);
        for (((state, clock), time), component) in each.zip(&mut times[offset..]).zip(span) {
            step::<F>(&mut view, component - start);
            let advance = state.time_advance(&view);
            // A component that is only woken counts from its last event, unless it was asleep.
            let asleep = clock.next == never;
            let from = if F::Component::__WAKES && !asleep { clock.last } else { now };
            *time = match from.after(advance) {
                Some(time) if F::Component::__WAKES && time < now => now,
                Some(time) => time,
                None => {
                    blame(report, wiring, component, Fault::new(Cause::of_advance(advance)));
                    never
                }
            };
            if F::Component::__WAKES && asleep && *time < never {
                woken.push(component as u32);
            }
        }
    }
}

//! Listing 3, third step: time advances.

use alloc::vec::Vec;

use devs_macros::hot;

use super::common::{Call, ContextOf, RoundOf, TimeOf, move_to, report_fault, seek, view};
use crate::Time;
use crate::base::bits::ones;
use crate::description::Part;
use crate::engine::CompoundReport;
use crate::model::error::{Cause, Fault};
use crate::model::panic::Function;
use crate::model::time::Encoding;
use crate::multi::component::Component;
use crate::multi::glue::{Bound, Member, ReadContext};
use crate::multi::roles::Roles;
use crate::multi::state::{Engine, PassContext};
use crate::schedule::Group;

#[inline(never)]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut RoundOf<'_, '_, F>) {
    let PassContext { model, engine, now, report, .. } = round;
    let Engine { wiring, schedule, planned, woken, times, .. } = &mut **engine;
    let (end, mut walk) = (wiring.range(F::INDEX).end, round.walk);
    while let Some(group) = schedule.active.group(&mut walk, end) {
        let context = ReadContext { model: &**model, clocks: &schedule.clocks, wiring, now: *now };
        F::Component::advances::<F>(&context, group, plans(planned, group), times, woken, report);
        forget_plans(planned, group);
        schedule.reschedule(group, &times[..group.span().len()]);
    }
    round.walk = walk;
}

/// A bit for each component of a group whose reaction has set its next event itself.
#[hot]
pub(super) fn plans(planned: &[u64], group: Group) -> u64 {
    planned[group.first / 64] >> (group.first % 64) & group.bits
}

#[hot]
pub(super) fn forget_plans(planned: &mut [u64], group: Group) {
    planned[group.first / 64] &= !(group.bits << (group.first % 64));
}

/// A trait only so that the loop is compiled with the component. See [`super`].
pub(super) trait TimeAdvances {
    /// Puts the next event of each component of a group into `times`. Those with a bit in `plans`
    /// have it in their clocks already.
    #[inline(never)]
    fn advances<F: Member<Component: Bound<F>>>(
        context: &ContextOf<'_, F>,
        group: Group,
        plans: u64,
        times: &mut [TimeOf<F>; 64],
        woken: &mut Vec<u32>,
        report: &mut CompoundReport<'_>,
    ) {
        let (wiring, now, states) =
            (context.wiring, context.now, F::part(context.model).elements());
        let (start, never) = (wiring.range(F::INDEX).start, TimeOf::<F>::INFINITY);
        for offset in ones(plans) {
            times[offset] = context.clocks[group.first + offset].next;
        }
        let mut view = view::<F>(context, group.first - start);
        let (mut runs, mut run) = (group.runs(plans), 0..0);
        while let Some(rest) = if run.is_empty() { runs.next() } else { Some(run) } {
            // The components that share their rows.
            let end = seek::<F>(&mut view, rest.start - start, false).min(rest.end - start) + start;
            let (span, offset) = (rest.start..end, rest.start - group.first);
            run = end..rest.end;
            let each = states[span.start - start..span.end - start]
                .iter()
                .zip(&context.clocks[span.clone()]);
            for (((state, clock), time), component) in each.zip(&mut times[offset..]).zip(span) {
                move_to::<F>(&mut view, component - start);
                let call = Call(wiring, component, Function::TimeAdvance);
                let advance = state.time_advance(&view);
                call.end();
                // A component that is only woken counts from its last event, unless it was asleep.
                let asleep = clock.next == never;
                let from = if F::Component::__WAKES && !asleep { clock.last } else { now };
                *time = match from.after(advance) {
                    Some(time) if F::Component::__WAKES && time < now => now,
                    Some(time) => time,
                    None => {
                        report_fault(
                            report,
                            wiring,
                            component,
                            Fault::new(Cause::of_advance(advance)),
                        );
                        never
                    }
                };
                if F::Component::__WAKES && asleep && *time < never {
                    woken.push(component as u32);
                }
            }
        }
    }
}

impl<C> TimeAdvances for C {}

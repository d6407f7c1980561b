//! Listing 3, third step: time advances.

use alloc::vec::Vec;
use core::ops::Range;

use devs_macros::hot;

use super::common::{Call, ContextOf, RoundOf, TimeOf, move_to, report_fault, seek, view};
use crate::Time;
use crate::base::bits::lowest;
use crate::description::Part;
use crate::engine::CompoundReport;
use crate::model::error::{Cause, Fault};
use crate::model::panic::Function;
use crate::model::time::Encoding;
use crate::multi::component::Component;
use crate::multi::glue::{Bound, Member, ReadContext};
use crate::multi::roles::Roles;
use crate::multi::state::{Engine, PassContext};

#[inline(never)]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut RoundOf<'_, '_, F>) {
    let PassContext { model, engine, now, report, .. } = round;
    let Engine { wiring, schedule, planned, woken, times, .. } = &mut **engine;
    let (end, mut walk) = (wiring.range(F::INDEX).end, round.walk);
    while let Some(run) = schedule.active.run(&mut walk, end) {
        let context = ReadContext { model: &**model, clocks: &schedule.clocks, wiring, now: *now };
        F::Component::advances::<F>(
            &context,
            run.clone(),
            plans(planned, &run),
            times,
            woken,
            report,
        );
        forget_plans(planned, &run);
        schedule.reschedule(run.start, &times[..run.len()]);
    }
    round.walk = walk;
}

/// A bit for each component of a run whose reaction has set its next event itself.
#[hot]
pub(super) fn plans(planned: &[u64], run: &Range<usize>) -> u64 {
    planned[run.start / 64] >> (run.start % 64) & lowest(run.len())
}

#[hot]
pub(super) fn forget_plans(planned: &mut [u64], run: &Range<usize>) {
    planned[run.start / 64] &= !(plans(planned, run) << (run.start % 64));
}

/// A trait only so that the loop is compiled with the component. See [`super`].
pub(super) trait TimeAdvances {
    /// Puts the next event of each component of a run into `times`. Those with a bit in `plans`
    /// have it in their clocks already.
    #[inline(never)]
    fn advances<F: Member<Component: Bound<F>>>(
        context: &ContextOf<'_, F>,
        run: Range<usize>,
        plans: u64,
        times: &mut [TimeOf<F>; 64],
        woken: &mut Vec<u32>,
        report: &mut CompoundReport<'_>,
    ) {
        let (wiring, now, states) =
            (context.wiring, context.now, F::part(context.model).elements());
        let (start, never) = (wiring.range(F::INDEX).start, TimeOf::<F>::INFINITY);
        let mut view = view::<F>(context, run.start - start);
        let mut first = run.start;
        while first < run.end {
            let offset = first - run.start;
            if plans >> offset & 1 == 1 {
                times[offset] = context.clocks[first].next;
                first += 1;
                continue;
            }
            let shared = seek::<F>(&mut view, first - start, false).min(run.end - start) + start;
            let span = first..shared.min(first + (plans >> offset).trailing_zeros() as usize);
            first = span.end;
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

//! Listing 2: the outputs.

use core::ops::Range;

use super::common::{Call, ContextOf, OutputsOf, move_to, seek, view};
use super::observe;
use crate::description::Part;
use crate::engine::note::Log;
use crate::model::domain::Verdict;
use crate::model::panic::Function;
use crate::model::ports;
use crate::multi::component::Component;
use crate::multi::glue::{Bound, Member, ReadContext};
use crate::multi::state::{Engine, Outputs};
use crate::{Interface, Ports};

pub(super) fn field<F: Member<Component: Bound<F>>>(outputs: &mut OutputsOf<'_, F>) {
    let Outputs {
        model,
        engine: Engine { wiring, buffers, schedule, .. },
        now,
        out,
        walk,
        options,
        log,
        result,
    } = outputs;
    let context = ReadContext { model: *model, clocks: &schedule.clocks, wiring, now: *now };
    let runs = || schedule.active.run(walk, wiring.range(F::INDEX).end);
    let verdict = send::<F>(
        &context,
        runs,
        &mut F::buffers(buffers).output,
        out,
        options.checks,
        log.as_deref_mut().filter(|_| !observe::skips::<F>(model, options)),
    );
    if result.is_ok() {
        *result = verdict;
    }
}

/// Runs the output functions of the components in each of `runs`, and adds their messages to `out`.
#[inline]
pub(super) fn send<F: Member<Component: Bound<F>>>(
    context: &ContextOf<'_, F>,
    mut runs: impl FnMut() -> Option<Range<usize>>,
    scratch: &mut <F::Component as Interface>::Output,
    out: &mut <F::Parent as Interface>::Output,
    checks: bool,
    mut log: Option<&mut Log>,
) -> Verdict {
    let (wiring, mut result) = (context.wiring, Ok(()));
    let start = wiring.range(F::INDEX).start;
    while let Some(run) = runs() {
        if <F::Component as Interface>::Output::PORTS.is_empty() {
            continue;
        }
        let mut view = view::<F>(context, run.start - start);
        for index in run.start - start..run.end - start {
            seek::<F>(&mut view, index, false);
            move_to::<F>(&mut view, index);
            let call = Call(wiring, start + index, Function::Output);
            F::part(context.model).elements()[index].output(&view, scratch);
            call.end();
            if <F::Component as Interface>::Output::__DOMAINS && checks && result.is_ok() {
                result =
                    ports::check(scratch).map_err(|fault| fault.under(&wiring.path(start + index)));
            }
            if let Some(log) = &mut log {
                observe::log_outputs(scratch, &wiring.path(start + index), log);
            }
            ports::copy(scratch, out);
            ports::clear(scratch);
        }
    }
    result
}

//! Output functions on threads. Each strip has its own bags, which are then joined in order.

use alloc::vec::Vec;
use core::ops::Range;

use super::strip::{SendField, pieces};
use crate::model::ports;
use crate::multi::glue::ReadContext;
use crate::multi::passes::common::OutputsOf;
use crate::multi::passes::output;
use crate::multi::state::{Engine, Outputs};
use crate::schedule::Walk;
use crate::schedule::threads::ThreadPool;

pub(super) fn outputs<F: SendField>(
    pool: &ThreadPool,
    active: usize,
    outputs: &mut OutputsOf<'_, F>,
) {
    let Outputs {
        model,
        engine: Engine { wiring, schedule, .. },
        now,
        out,
        walk,
        options,
        result,
        ..
    } = outputs;
    let checks = options.checks;
    let (context, set) = (
        ReadContext { model: *model, clocks: &schedule.clocks, wiring, now: *now },
        &schedule.active,
    );
    let job = |(walk, strip): (Walk, Range<usize>)| (walk, strip.end, Default::default(), Ok(()));
    let mut jobs: Vec<_> =
        pieces(pool, active, set, walk, wiring.range(F::INDEX)).map(job).collect();
    pool.share(&mut jobs, |(walk, end, sent, verdict)| {
        *verdict = output::send::<F>(
            &context,
            || set.run(walk, *end),
            &mut Default::default(),
            sent,
            checks,
            None,
        );
    });
    for (_, _, sent, verdict) in jobs {
        ports::copy(&sent, *out);
        if result.is_ok() {
            *result = verdict;
        }
    }
}

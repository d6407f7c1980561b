//! Output functions on threads. Each strip has its own bags, which are then joined in order.

use alloc::vec::Vec;
use core::ops::Range;

use super::strip::{SendField, pieces};
use crate::multi::glue::ReadContext;
use crate::multi::passes::common::OutputsOf;
use crate::multi::passes::output;
use crate::multi::state::{Engine, Outputs};
use crate::ports;
use crate::queue::Walk;
use crate::threads::Crew;

pub(super) fn outputs<F: SendField>(crew: &Crew, active: usize, outputs: &mut OutputsOf<'_, F>) {
    let Outputs {
        model, engine: Engine { wiring, queue, .. }, now, out, walk, checks, result, ..
    } = outputs;
    let (context, set) = (
        ReadContext { model: *model, clocks: queue.clocks(), wiring, now: *now },
        queue.active_set(),
    );
    let job = |(walk, strip): (Walk, Range<usize>)| (walk, strip.end, Default::default(), Ok(()));
    let mut jobs: Vec<_> =
        pieces(crew, active, set, walk, wiring.range(F::INDEX)).map(job).collect();
    crew.share(&mut jobs, |(walk, end, sent, verdict)| {
        *verdict = output::send::<F>(
            &context,
            || set.run(walk, *end),
            &mut Default::default(),
            sent,
            *checks,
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

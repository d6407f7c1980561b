//! The steps of a round for one field, on threads.
//!
//! A field is cut into *strips* of adjacent components, and the results of the strips are joined in
//! order. Each step remembers how long it took for one component, which tells whether it is worth
//! using threads next time.

mod advances;
mod outputs;
mod proposals;
mod reactions;
mod strip;

use strip::SendField;

use super::common::{BuffersOf, InputOf, OutputsOf, PROPOSE, RoundOf};
use super::output;
use crate::Ports;
use crate::multi::glue::{Bound, Member};
use crate::multi::state::{ThreadBuffers, ThreadedSteps};
use crate::schedule::threads::{FIRST_COST, LEAST_LEAVES, ThreadPool, Threads};

/// The place of the outputs among the costs, after the other steps.
const OUTPUT: u8 = 3;

impl<F: SendField> Threads<F> {
    pub fn components(&self) -> Option<ThreadedSteps<F::Parent, BuffersOf<F>>> {
        Some(ThreadedSteps {
            outputs: outputs::outputs::<F>,
            others: [proposals::proposals::<F>, reactions::reactions::<F>, advances::advances::<F>],
        })
    }
}

impl<Buffers> ThreadBuffers<Buffers> {
    fn cost(&mut self, field: usize, step: u8) -> &mut f64 {
        self.costs.resize(self.costs.len().max(field + 1), [FIRST_COST; 4]);
        &mut self.costs[field][usize::from(step)]
    }
}

/// Runs the output functions of a field.
pub(super) fn output<F: Member<Component: Bound<F>>>(
    pool: &ThreadPool,
    outputs: &mut OutputsOf<'_, F>,
) {
    let active = outputs
        .engine
        .schedule
        .active
        .count(outputs.walk, outputs.engine.wiring.range(F::INDEX).end);
    let Some(steps) = F::threads().filter(|_| active >= LEAST_LEAVES) else {
        return output::field::<F>(outputs);
    };
    let mut cost = *outputs.engine.threads.cost(F::INDEX, OUTPUT);
    pool.timed(&mut cost, active, |shares| {
        if shares { (steps.outputs)(pool, active, outputs) } else { output::field::<F>(outputs) }
    });
    *outputs.engine.threads.cost(F::INDEX, OUTPUT) = cost;
}

/// Runs one of the other steps.
pub(super) fn pass<F: Member<Component: Bound<F>>, const STEP: u8>(
    pool: &ThreadPool,
    round: &mut RoundOf<'_, '_, F>,
    on_one_thread: fn(&mut RoundOf<'_, '_, F>),
) {
    let range = round.engine.wiring.range(F::INDEX);
    let has_input = STEP == PROPOSE && round.input.is_some() && !InputOf::<F>::PORTS.is_empty();
    let active = if has_input {
        range.len()
    } else {
        round.engine.schedule.active.count(round.walk, range.end)
    };
    let Some(steps) = F::threads().filter(|_| active >= LEAST_LEAVES) else {
        return on_one_thread(round);
    };
    let mut cost = *round.engine.threads.cost(F::INDEX, STEP);
    pool.timed(&mut cost, active, |shares| {
        if shares {
            steps.others[usize::from(STEP)](pool, active, round)
        } else {
            on_one_thread(round)
        }
    });
    *round.engine.threads.cost(F::INDEX, STEP) = cost;
}

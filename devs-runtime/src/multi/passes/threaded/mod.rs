//! The steps of a round for one field, on threads.
//!
//! Each step remembers how long it took for one component, which tells whether the next is worth
//! sharing out.

mod advances;
mod outputs;
mod proposals;
mod reactions;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::output::{self, Outputs};
use super::{Home, PROPOSE, Round};
use crate::error::Fault;
use crate::kernel::Report;
use crate::multi::Roles;
use crate::multi::glue::{Bound, Member, Multi};
use crate::queue::{ActiveSet, Walk};
use crate::threads::{Crew, FIRST_COST, LEAST_LEAVES, Threads, strips};
use crate::{Counts, Interface, Ports};

const OUTPUT: u8 = 3;

/// The steps that need a field's components to be `Send` and `Sync`. Each is told how many are active.
pub struct SpreadSteps<M: Multi> {
    outputs: fn(&Crew, usize, &mut Outputs<'_, M>),
    others: [fn(&Crew, usize, &mut Round<'_, '_, M>); 3],
}

/// What a multicomponent keeps from one round on threads to the next.
#[derive(Default)]
pub(in crate::multi) struct Workshop<Desks> {
    /// For each field and step, the seconds that one component took.
    costs: Vec<[f64; 4]>,
    /// Where each strip puts its proposals, and marks their receivers.
    benches: Vec<(Desks, ActiveSet)>,
}

/// The bounds under which the field `F` can go to other threads.
pub trait Portable:
    Member<
        Parent: Multi<Desks: Send, Output: Send> + Sync,
        Component: Bound<Self> + Roles<Proposal: Send + Sync, Input: Sync> + Send,
    >
{
}

impl<F> Portable for F where
    F: Member<
            Parent: Multi<Desks: Send, Output: Send> + Sync,
            Component: Bound<F> + Roles<Proposal: Send + Sync, Input: Sync> + Send,
        >
{
}

impl<F: Portable> Threads<F> {
    pub fn components(&self) -> Option<SpreadSteps<F::Parent>> {
        Some(SpreadSteps {
            outputs: outputs::outputs::<F>,
            others: [proposals::proposals::<F>, reactions::reactions::<F>, advances::advances::<F>],
        })
    }
}

impl<Desks> Workshop<Desks> {
    fn cost(&mut self, field: usize, step: u8) -> &mut f64 {
        self.costs.resize(self.costs.len().max(field + 1), [FIRST_COST; 4]);
        &mut self.costs[field][usize::from(step)]
    }
}

/// Runs the output functions of a field.
pub(super) fn output<F: Member<Component: Bound<F>>>(
    crew: &Crew,
    outputs: &mut Outputs<'_, F::Parent>,
) {
    let active = outputs
        .engine
        .queue
        .active_set()
        .count(outputs.walk, outputs.engine.wiring.range(F::INDEX).end);
    let Some(steps) = F::threads().filter(|_| active >= LEAST_LEAVES) else {
        return output::field::<F>(outputs);
    };
    let mut cost = *outputs.engine.workshop.cost(F::INDEX, OUTPUT);
    crew.timed(&mut cost, active, |shares| {
        if shares { (steps.outputs)(crew, active, outputs) } else { output::field::<F>(outputs) }
    });
    *outputs.engine.workshop.cost(F::INDEX, OUTPUT) = cost;
}

/// Runs one of the other steps.
pub(super) fn pass<F: Member<Component: Bound<F>>, const STEP: u8>(
    crew: &Crew,
    round: &mut Round<'_, '_, F::Parent>,
) {
    let (alone, range) =
        (<F::Component as Home>::pass::<F, STEP>, round.engine.wiring.range(F::INDEX));
    let has_input = STEP == PROPOSE
        && round.input.is_some()
        && !<F::Component as Interface>::Input::PORTS.is_empty();
    let active = if has_input {
        range.len()
    } else {
        round.engine.queue.active_set().count(round.walk, range.end)
    };
    let Some(steps) = F::threads().filter(|_| active >= LEAST_LEAVES) else { return alone(round) };
    let mut cost = *round.engine.workshop.cost(F::INDEX, STEP);
    crew.timed(&mut cost, active, |shares| {
        if shares { steps.others[usize::from(STEP)](crew, active, round) } else { alone(round) }
    });
    *round.engine.workshop.cost(F::INDEX, STEP) = cost;
}

fn pieces(
    crew: &Crew,
    active: usize,
    set: &ActiveSet,
    walk: &mut Walk,
    range: Range<usize>,
) -> impl Iterator<Item = (Walk, Range<usize>)> + use<> {
    strips(set, walk, range, active.div_ceil(crew.pieces()), |cut| cut).into_iter()
}

/// The [`Report`] of one strip.
#[derive(Default)]
struct Tally {
    counts: Counts,
    stop: bool,
    fault: Option<Box<Fault>>,
}

impl Tally {
    fn of(checks: bool, work: impl FnOnce(&mut Report<'_>)) -> Self {
        let mut counts = Counts::default();
        let mut report = Report::new(&mut counts, checks);
        work(&mut report);
        let Report { stop, fault, .. } = report;
        Self { counts, stop, fault }
    }

    /// To be called for the strips in order, so that the first fault is the one that is kept.
    fn add_to(self, report: &mut Report<'_>) {
        report.counts.absorb(self.counts);
        report.stop |= self.stop;
        report.fault = report.fault.take().or(self.fault);
    }
}

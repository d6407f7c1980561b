//! The steps of a round in a multicomponent: Listings 1 to 3 of Foures et al. (2018).
//!
//! Each step goes through the fields in order, and through each field in groups of nearby components.
//!
//! The loops that call a component's functions are provided methods of traits that every type has,
//! such as [`propose::Transitions`]. The compiler puts such a method in the codegen unit of `Self`,
//! where it can inline the component's functions without LTO. One thread and many run the same
//! loops, since a function with one caller is inlined whatever its size.

mod common;
mod observe;
mod output;
mod propose;
mod react;
mod schedule;
mod start;
#[cfg(feature = "rayon")]
#[allow(missing_docs, reason = "only generated code uses it")]
mod threaded;

use core::marker::PhantomData;

use devs_macros::hot;

use common::{PROPOSE, REACT, SCHEDULE};
pub(super) use start::start;

use super::glue::{Bound, Member, MemberVisitor, Multi};
use super::seeds::Seeds;
use super::state::{Engine, Outputs, PassContext};
use crate::engine::CompoundReport;
use crate::engine::mode::Mode;
use crate::model::domain::Verdict;

/// Runs the output functions of the imminent components.
pub(super) fn outputs<M: Multi, X: Mode>(
    model: &M,
    engine: &mut Engine<M::Buffers, M::Time>,
    now: M::Time,
    out: &mut M::Output,
    report: &mut CompoundReport<'_>,
) -> Verdict {
    let (walk, options, log) =
        (engine.schedule.resume_afresh(now, true), report.options, report.log.as_deref_mut());
    let mut outputs = Outputs { model, walk, engine, now, out, options, log, result: Ok(()) };
    M::members(&mut OutputPass::<M, X>(&mut outputs, PhantomData));
    outputs.result
}

/// Runs the proposals, the reactions and the time advances.
pub(super) fn transitions<M: Multi, X: Mode>(
    model: &mut M,
    engine: &mut Engine<M::Buffers, M::Time>,
    now: M::Time,
    (fires, input): (bool, Option<&M::Input>),
    report: &mut CompoundReport<'_>,
) {
    let mut round = PassContext {
        walk: engine.schedule.resume_afresh(now, fires),
        seeds: Seeds::new(engine.seed, now, report.round),
        model,
        engine,
        now,
        input,
        report,
    };
    M::members(&mut Pass::<M, PROPOSE, X>(&mut round, PhantomData));
    if X::WATCHES && round.report.log.is_some() {
        observe::log_round(&mut round);
    }
    round.walk = round.engine.schedule.active.all();
    M::members(&mut Pass::<M, REACT, X>(&mut round, PhantomData));
    round.walk = round.engine.schedule.active.all();
    M::members(&mut Pass::<M, SCHEDULE, X>(&mut round, PhantomData));
    for component in round.engine.woken.drain(..) {
        round.engine.schedule.clocks[component as usize].last = now;
    }
}

struct OutputPass<'p, 'a, M: Multi, X: Mode>(&'p mut Outputs<'a, M, M::Buffers>, PhantomData<X>);

impl<M: Multi, X: Mode> MemberVisitor<M> for OutputPass<'_, '_, M, X> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        #[cfg(feature = "rayon")]
        if X::THREADS
            && let Some(pool) = self.0.options.pool
        {
            return threaded::output::<F>(pool, self.0);
        }
        output::field::<F>(self.0);
    }
}

struct Pass<'p, 'a, 'r, M: Multi, const STEP: u8, X: Mode>(
    &'p mut PassContext<'a, 'r, M, M::Buffers>,
    PhantomData<X>,
);

impl<M: Multi, const STEP: u8, X: Mode> MemberVisitor<M> for Pass<'_, '_, '_, M, STEP, X> {
    #[hot]
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let has_input = STEP == PROPOSE && self.0.input.is_some();
        // The reactions also empty the outboxes, which may be filled and yet have no receiver.
        let has_outboxes = STEP == REACT && F::WRITTEN;
        if has_input || has_outboxes || self.0.walk.at < self.0.engine.wiring.range(F::INDEX).end {
            let on_one_thread = const {
                match STEP {
                    PROPOSE => propose::field::<F>,
                    REACT => react::field::<F>,
                    _ => schedule::field::<F>,
                }
            };
            #[cfg(feature = "rayon")]
            if X::THREADS
                && let Some(pool) = self.0.report.options.pool
            {
                return threaded::pass::<F, STEP>(pool, self.0, on_one_thread);
            }
            on_one_thread(self.0);
        }
    }
}

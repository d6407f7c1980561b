//! The steps of a round in a multicomponent: Listings 1 to 3 of Foures et al. (2018).
//!
//! Each step goes through the fields in order, and through each field in runs of adjacent components.

mod home;
mod output;
mod propose;
mod react;
mod schedule;
mod start;
#[cfg(feature = "rayon")]
#[allow(missing_docs, reason = "only generated code uses it")]
pub(super) mod threaded;
mod witness;

use alloc::boxed::Box;

use devs_macros::hot;

use home::Home;
pub(super) use output::outputs;
pub(super) use start::start;

use super::engine::Engine;
use super::glue::{Bound, Member, MemberVisitor, Multi, World};
use super::wiring::Wiring;
use super::{ComponentId, View};
use crate::Interface;
use crate::error::Fault;
use crate::kernel::Report;
use crate::queue::{Agenda, Walk};

type EngineOf<M> = Engine<<M as Multi>::Desks, <M as Interface>::Time>;

/// The view of the component at `index`.
#[hot]
fn view<'a, F: Member<Component: Bound<F>> + 'a>(
    world: &World<'a, F::Parent, <F::Parent as Interface>::Time>,
    index: usize,
) -> View<'a, F::Component> {
    let clocks = &world.clocks[world.wiring.range(F::INDEX)];
    View {
        reads: F::Component::reads(world, index),
        now: world.now,
        clocks,
        id: ComponentId::new(F::INDEX, index),
    }
}

/// Moves a view on, within the holders that the last `seek_reads` allowed.
#[hot]
fn step<'a, F: Member<Component: Bound<F>> + 'a>(view: &mut View<'a, F::Component>, index: usize) {
    F::Component::step_reads(&mut view.reads, index);
    view.id = ComponentId::new(F::INDEX, index);
}

#[cold]
#[inline(never)]
fn blame(report: &mut Report<'_>, wiring: &Wiring, component: usize, fault: Box<Fault>) {
    report.fault.get_or_insert_with(|| fault.under(&wiring.path(component)));
}

/// The steps after the outputs.
pub(super) struct Round<'a, 'r, M: Multi> {
    model: &'a mut M,
    engine: &'a mut EngineOf<M>,
    now: M::Time,
    input: Option<&'a M::Input>,
    report: &'a mut Report<'r>,
    walk: Walk,
}

impl<'a, 'r, M: Multi> Round<'a, 'r, M> {
    pub(super) fn run<const MODE: u8>(
        model: &'a mut M,
        engine: &'a mut EngineOf<M>,
        now: M::Time,
        input: Option<&'a M::Input>,
        report: &'a mut Report<'r>,
    ) {
        let mut round = Self { walk: engine.queue.imminent(), model, engine, now, input, report };
        M::members(&mut Pass::<M, PROPOSE, MODE>(&mut round));
        if const { MODE == crate::kernel::round::WATCH } {
            witness::witness(&mut round);
        }
        round.walk = round.engine.queue.active();
        M::members(&mut Pass::<M, REACT, MODE>(&mut round));
        round.walk = round.engine.queue.active();
        M::members(&mut Pass::<M, SCHEDULE, MODE>(&mut round));
        for component in round.engine.woken.drain(..) {
            round.engine.queue.clocks_mut()[component as usize].last = now;
        }
    }
}

const PROPOSE: u8 = 0;
const REACT: u8 = 1;
const SCHEDULE: u8 = 2;

struct Pass<'p, 'a, 'r, M: Multi, const STEP: u8, const MODE: u8>(&'p mut Round<'a, 'r, M>);

impl<M: Multi, const STEP: u8, const MODE: u8> MemberVisitor<M>
    for Pass<'_, '_, '_, M, STEP, MODE>
{
    #[hot]
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let has_input = STEP == PROPOSE && self.0.input.is_some();
        // A board is cleared by the reactions, even if its notices have reached nobody.
        if has_input
            || (STEP == REACT && F::WRITTEN)
            || self.0.walk.at < self.0.engine.wiring.range(F::INDEX).end
        {
            #[cfg(feature = "rayon")]
            if const { MODE == crate::kernel::round::THREADS }
                && let Some(crew) = self.0.report.crew
            {
                return threaded::pass::<F, STEP>(crew, self.0);
            }
            <F::Component as Home>::pass::<F, STEP>(self.0);
        }
    }
}

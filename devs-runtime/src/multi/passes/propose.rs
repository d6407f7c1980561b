//! Listing 3, first step: transitions make proposals.

use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::{Home, Round, blame, step, view};
use crate::error::{Cause, Fault};
use crate::kernel::{Part, Report};
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member, Post, World};
use crate::multi::{Component, Propose, Roles};
use crate::queue::Walk;
use crate::{Interface, Ports, ports};

pub(super) type WorldOf<'a, F> =
    World<'a, <F as Member>::Parent, <<F as Member>::Parent as Interface>::Time>;
pub(super) type ProposalOf<F> = <<F as Member>::Component as Roles>::Proposal;
type InputOf<F> = <<F as Member>::Component as Interface>::Input;

#[hot]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut Round<'_, '_, F::Parent>) {
    around::<F>(
        round,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |round, own, input, is_dense| {
            let Round {
                model, engine: Engine { wiring, desks, queue, .. }, now, report, walk, ..
            } = round;
            let (clocks, active) = queue.split();
            let world = World { model: &**model, clocks, wiring, now: *now };
            let mut post = Post::<F::Parent> { desks, active, wiring, is_dense, stray: None };
            <F::Component as Home>::propose::<F>(
                &world,
                &mut post,
                wiring.range(F::INDEX),
                walk,
                own,
                input,
                report,
            );
            post.stray
        },
    );
}

/// What comes before and after the transitions of a field. `transitions` is given the places for
/// proposals to oneself and the input, and returns what [`Post`] knows of strays.
#[hot]
pub(super) fn around<F: Member<Component: Bound<F>>>(
    round: &mut Round<'_, '_, F::Parent>,
    transitions: impl FnOnce(
        &mut Round<'_, '_, F::Parent>,
        &mut [Option<ProposalOf<F>>],
        Option<&InputOf<F>>,
        bool,
    ) -> Option<(usize, usize)>,
) {
    let (Range { start, end }, desk) =
        (round.engine.wiring.range(F::INDEX), F::desk(&mut round.engine.desks));
    let has_input = const { !InputOf::<F>::PORTS.is_empty() } && start < end && {
        round.input.iter().for_each(|all| ports::copy(*all, &mut desk.input));
        ports::any(&desk.input)
    };
    if !has_input && round.walk.at >= end {
        return;
    }
    // Proposals may go to any desk, so what only this field uses is taken out of its own.
    let (mut input, mut own) = (mem::take(&mut desk.input), mem::take(&mut desk.mailbox.own));
    if has_input
        && round.report.checks
        && let Err(fault) = ports::check(&input)
    {
        blame(round.report, &round.engine.wiring, start, fault);
    }
    let is_dense = has_input || is_dense::<F>(round);
    let stray = transitions(round, &mut own, has_input.then_some(&input), is_dense);
    if let Some((component, binding)) = stray {
        let wiring = &round.engine.wiring;
        let fault = Fault::new(Cause::OutsideRole(wiring.bindings[binding].role.name));
        blame(round.report, wiring, component, fault);
    }
    ports::clear(&mut input);
    let desk = F::desk(&mut round.engine.desks);
    (desk.input, desk.mailbox.own) = (input, own);
}

/// Whether a quarter of the field is imminent. A receiver looks into the outbox of every neighbour,
/// so with fewer it is cheaper for `to_each` to add to the receivers' lists.
#[hot]
fn is_dense<F: Member>(round: &Round<'_, '_, F::Parent>) -> bool {
    let Engine { wiring, queue, .. } = &*round.engine;
    let range = wiring.range(F::INDEX);
    wiring.bindings.iter().any(|binding| binding.has_columns && binding.holders == F::INDEX)
        && queue.active_set().count(round.walk, range.end) >= range.len() / 4
}

/// Runs the transitions of those of `components` that are imminent, or of all if there is input.
/// `own` has a place for each of `components`.
#[hot]
pub(super) fn transitions<F: Member<Component: Bound<F>>>(
    world: &WorldOf<'_, F>,
    post: &mut Post<'_, F::Parent>,
    components: Range<usize>,
    outer_walk: &mut Walk,
    own: &mut [Option<ProposalOf<F>>],
    input: Option<&InputOf<F>>,
    report: &mut Report<'_>,
) {
    let (wiring, states, mut walk) = (world.wiring, F::part(world.model).elements(), *outer_walk);
    let start = wiring.range(F::INDEX).start;
    let input = input.filter(|_| const { !InputOf::<F>::PORTS.is_empty() });
    let skipped = components.start - start;
    let mut view = view::<F>(world, if input.is_some() { skipped } else { walk.at - start });
    let (writes, further) =
        (F::Component::writes(world, post), mem::take(&mut F::desk(post.desks).further));
    let mut propose =
        Propose::<F::Component> { writes, own: None, further, has_further: false, fault: None };

    // Runs a transition for each of a range of components. `proposed` follows a proposal to itself.
    macro_rules! each {
        ($components:expr, |$state:ident, $component:ident| $transition:expr, $($proposed:expr)?) => {
            let (mut first, last) = ($components.start - start, $components.end - start);
            while first < last {
                let shared = F::Component::seek_reads(&mut view.reads, first, last - first > 2)
                    .min(F::Component::seek_writes(&mut propose.writes, first));
                let span = first..shared.min(last);
                first = span.end;
                for (($state, own), index) in
                    states[span.clone()].iter().zip(&mut own[span.start - skipped..span.end - skipped]).zip(span)
                {
                    let $component = start + index;
                    step::<F>(&mut view, index);
                    F::Component::step_writes(&mut propose.writes, index);
                    (propose.own, propose.has_further) = (None, false);
                    $transition;
                    if let Some(proposal) = propose.own.take() {
                        *own = Some(proposal);
                        $($proposed;)?
                    }
                    if propose.has_further {
                        propose.further = F::desk(post.desks).mailbox.post_further(
                            index,
                            states.len(),
                            $component,
                            mem::take(&mut propose.further),
                        );
                    }
                    F::Component::deliver(&mut propose.writes, post, $component);
                    if let Some(fault) = propose.fault.take() {
                        blame(report, wiring, $component, fault);
                    }
                }
                F::Component::announce(&mut propose.writes, post);
            }
        };
    }
    if let Some(input) = input {
        each!(
            components,
            |state, component| if walk.at == component {
                post.active.advance(&mut walk);
                report.counts.confluent += 1;
                state.confluent(&view, input, &mut propose);
            } else {
                report.counts.external += 1;
                state.external(&view, input, &mut propose);
            },
            post.active.influence(component)
        );
    } else {
        while let Some(run) = post.active.run(&mut walk, components.end) {
            report.counts.internal += run.len() as u64;
            each!(run, |state, component| state.internal(&view, &mut propose),);
        }
    }
    F::Component::retire(propose.writes, post);
    (F::desk(post.desks).further, *outer_walk) = (propose.further, walk);
}

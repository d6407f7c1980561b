//! Listing 3, first step: transitions make proposals.

use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::{Round, blame, step, view};
use crate::error::{Cause, Fault};
use crate::kernel::Part;
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member, Post, World};
use crate::multi::{Component, Propose};
use crate::{Interface, Ports, ports};

#[hot]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut Round<'_, '_, F::Parent>) {
    let Round { model, engine, now, input: arrived, report, .. } = round;
    let Engine { wiring, desks, queue, .. } = &mut **engine;
    let (Range { start, end }, mut walk) = (wiring.range(F::INDEX), round.walk);
    let desk = F::desk(desks);
    let has_input =
        const { !<F::Component as Interface>::Input::PORTS.is_empty() } && start < end && {
            arrived.iter().for_each(|all| ports::copy(*all, &mut desk.input));
            ports::any(&desk.input)
        };
    if !has_input && walk.at >= end {
        return;
    }

    // Proposals may go to any desk, so what only this field uses is taken out of its own.
    let (mut input, further, mut own) = (
        mem::take(&mut desk.input),
        mem::take(&mut desk.further),
        mem::take(&mut desk.mailbox.own),
    );
    let ((clocks, active), states) = (queue.split(), F::part(model).elements());
    let world = World { model: &**model, clocks, wiring, now: *now };
    let mut post = Post::<F::Parent> { desks, active, wiring, stray: None };
    let mut view = view::<F>(&world, if has_input { 0 } else { walk.at - start });
    let writes = F::Component::writes(&world, &mut post);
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
                    states[span.clone()].iter().zip(&mut own[span.clone()]).zip(span)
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
                    F::Component::deliver(&mut propose.writes, &mut post, $component);
                    if let Some(fault) = propose.fault.take() {
                        blame(report, wiring, $component, fault);
                    }
                }
                F::Component::announce(&mut propose.writes, &mut post);
            }
        };
    }
    if has_input {
        if report.checks
            && let Err(fault) = ports::check(&input)
        {
            blame(report, wiring, start, fault);
        }
        each!(
            start..end,
            |state, component| if walk.at == component {
                post.active.advance(&mut walk);
                report.counts.confluent += 1;
                state.confluent(&view, &input, &mut propose);
            } else {
                report.counts.external += 1;
                state.external(&view, &input, &mut propose);
            },
            post.active.influence(component)
        );
        ports::clear(&mut input);
    } else {
        while let Some(run) = post.active.run(&mut walk, end) {
            report.counts.internal += run.len() as u64;
            each!(run, |state, component| state.internal(&view, &mut propose),);
        }
    }

    if let Some((component, binding)) = post.stray {
        blame(
            report,
            wiring,
            component,
            Fault::new(Cause::OutsideRole(wiring.bindings[binding].role.name)),
        );
    }
    F::Component::retire(propose.writes, &mut post);
    let desk = F::desk(desks);
    (desk.input, desk.further, desk.mailbox.own) = (input, propose.further, own);
    round.walk = walk;
}

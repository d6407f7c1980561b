//! Listing 3, first step: transitions make proposals.

use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::common::{
    BuffersOf, Call, ContextOf, InputOf, MoveTo, ProposalOf, RoundOf, Seek, move_to, report_fault,
    seek, view,
};
use crate::Ports;
use crate::description::Part;
use crate::engine::CompoundReport;
use crate::model::error::{Cause, Fault};
use crate::model::panic::Function;
use crate::model::ports;
use crate::multi::component::Component;
use crate::multi::glue::{Bound, Member, ReadContext, WriteVisitor};
use crate::multi::propose::{Influencees, Propose};
use crate::multi::roles::Roles;
use crate::multi::seeds::Seeds;
use crate::multi::state::{Engine, FieldBuffers, PassContext};
use crate::schedule::{ActiveSet, Walk};

/// Adjacent components of one field, which may make transitions.
pub(super) struct Proposers<'a, F: Member> {
    /// Their numbers.
    pub(super) components: Range<usize>,
    /// For each, the place of its first proposal to itself.
    pub(super) own: &'a mut [Option<ProposalOf<F>>],
    /// The messages on the ports that they declare, if there are any.
    pub(super) input: Option<&'a InputOf<F>>,
    /// Whether enough of the field makes a transition for `to_each` to use outboxes.
    pub(super) is_dense: bool,
    pub(super) seeds: Seeds,
}

/// A component that has proposed outside a role, and the number of that role's binding.
pub(super) type OutsideRole = Option<(usize, usize)>;

#[inline(never)]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut RoundOf<'_, '_, F>) {
    with_proposers::<F>(
        round,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |round, proposers| {
            let PassContext {
                model,
                engine: Engine { wiring, buffers, schedule, .. },
                now,
                report,
                walk,
                ..
            } = round;
            let (clocks, active) = (&schedule.clocks[..], &mut schedule.active);
            let context = ReadContext { model: &**model, clocks, wiring, now: *now };
            F::Component::transitions::<F>(&context, proposers, walk, buffers, active, report)
        },
    );
}

/// Gives the field its input and, if any of its components has a transition to make, calls `run`.
#[hot]
pub(super) fn with_proposers<F: Member<Component: Bound<F>>>(
    round: &mut RoundOf<'_, '_, F>,
    run: impl FnOnce(&mut RoundOf<'_, '_, F>, Proposers<'_, F>) -> OutsideRole,
) {
    let (Range { start, end }, buffers) =
        (round.engine.wiring.range(F::INDEX), F::buffers(&mut round.engine.buffers));
    let has_input = const { !InputOf::<F>::PORTS.is_empty() } && start < end && {
        round.input.iter().for_each(|all| ports::copy(*all, &mut buffers.input));
        ports::any(&buffers.input)
    };
    if !has_input && round.walk.at >= end {
        return;
    }
    // Proposing borrows the buffers of all the fields, so these two are taken out meanwhile.
    let (mut input, mut own) = (mem::take(&mut buffers.input), mem::take(&mut buffers.mailbox.own));
    if has_input
        && round.report.options.checks
        && let Err(fault) = ports::check(&input)
    {
        report_fault(round.report, &round.engine.wiring, start, fault);
    }
    let proposers = Proposers {
        components: start..end,
        own: &mut own,
        input: has_input.then_some(&input),
        is_dense: has_input || is_dense::<F>(round),
        seeds: round.seeds,
    };
    if let Some((component, binding)) = run(round, proposers) {
        let wiring = &round.engine.wiring;
        let fault = Fault::new(Cause::OutsideRole(wiring.bindings[binding].role.name));
        report_fault(round.report, wiring, component, fault);
    }
    ports::clear(&mut input);
    let buffers = F::buffers(&mut round.engine.buffers);
    (buffers.input, buffers.mailbox.own) = (input, own);
}

/// Whether a quarter of the field is imminent. A receiver looks into the outbox of every neighbour,
/// so with fewer it is cheaper for `to_each` to add to the receivers' lists.
#[hot]
fn is_dense<F: Member>(round: &RoundOf<'_, '_, F>) -> bool {
    let Engine { wiring, schedule, .. } = &*round.engine;
    let range = wiring.range(F::INDEX);
    wiring.bindings.iter().any(|binding| binding.has_columns && binding.holders == F::INDEX)
        && schedule.active.count(round.walk, range.end) >= range.len() / 4
}

/// A trait only so that the loop is compiled with the component. See [`super`].
pub(super) trait ProposingStep {
    /// Runs the transitions of the imminent `proposers`, or of all if there is input. The proposals
    /// go into `buffers`, and their receivers into `active`.
    #[inline(never)]
    fn transitions<F: Member<Component: Bound<F>>>(
        context: &ContextOf<'_, F>,
        proposers: Proposers<'_, F>,
        imminent: &mut Walk,
        buffers: &mut BuffersOf<F>,
        active: &mut ActiveSet,
        report: &mut CompoundReport<'_>,
    ) -> OutsideRole {
        let Proposers { components, own, input, is_dense, seeds } = proposers;
        let (wiring, states) = (context.wiring, F::part(context.model).elements());
        let (start, mut walk) = (wiring.range(F::INDEX).start, *imminent);
        let input = input.filter(|_| const { !InputOf::<F>::PORTS.is_empty() });
        let (skipped, mut outside_role) = (components.start - start, None);
        let mut view = view::<F>(context, if input.is_some() { skipped } else { walk.at - start });
        let mut propose = Propose::<F::Component> {
            writes: F::Component::writes(context),
            own: None,
            more_own: mem::take(&mut F::buffers(buffers).more_own),
            has_more_own: false,
            fault: None,
            seeds,
            drawn: (0, 0),
        };
        F::Component::visit_writes(&mut propose.writes, buffers, &mut Open { is_dense });

        // Runs `$transition` for a range of components, and `$if_own` after a proposal to itself. The
        // outer loop takes a span of holders that share all their rows.
        macro_rules! each {
            ($range:expr, |$state:ident, $component:ident| $transition:expr, $($if_own:expr)?) => {
                let (mut first, end) = ($range.start - start, $range.end - start);
                while first < end {
                    let is_run = end - first > 2;
                    let until = seek::<F>(&mut view, first, is_run).min(end);
                    let mut shared = Seek { holder: first, is_run, until };
                    F::Component::visit_writes(&mut propose.writes, buffers, &mut shared);
                    let span = first..shared.until;
                    first = span.end;
                    let own = &mut own[span.start - skipped..span.end - skipped];
                    for (($state, own), index) in states[span.clone()].iter().zip(own).zip(span) {
                        let $component = start + index;
                        move_to::<F>(&mut view, index);
                        F::Component::visit_writes(&mut propose.writes, buffers, &mut MoveTo(index));
                        (propose.own, propose.has_more_own) = (None, false);
                        propose.drawn = ($component as u32, 0);
                        $transition;
                        if let Some(proposal) = propose.own.take() {
                            *own = Some(proposal);
                            $($if_own;)?
                        }
                        if propose.has_more_own {
                            let (mailbox, more) =
                                (&mut F::buffers(buffers).mailbox, mem::take(&mut propose.more_own));
                            propose.more_own =
                                mailbox.add_more_own(index, states.len(), $component, more);
                        }
                        let mut deliver =
                            Deliver { proposer: $component, active, outside_role: &mut outside_role };
                        F::Component::visit_writes(&mut propose.writes, buffers, &mut deliver);
                        if let Some(fault) = propose.fault.take() {
                            report_fault(report, wiring, $component, fault);
                        }
                    }
                    F::Component::visit_writes(&mut propose.writes, buffers, &mut MarkReceivers(active));
                }
            };
        }
        if let Some(input) = input {
            each!(
                components,
                |state, component| if walk.at == component {
                    active.advance(&mut walk);
                    report.counts.confluent += 1;
                    let call = Call(wiring, component, Function::Confluent);
                    state.confluent(&view, input, &mut propose);
                    call.end();
                } else {
                    report.counts.external += 1;
                    let call = Call(wiring, component, Function::External);
                    state.external(&view, input, &mut propose);
                    call.end();
                },
                active.influence(component)
            );
        } else {
            // An imminent component is active already.
            while let Some(run) = active.run(&mut walk, components.end) {
                report.counts.internal += run.len() as u64;
                each!(run, |state, component| {
                    let call = Call(wiring, component, Function::Internal);
                    state.internal(&view, &mut propose);
                    call.end();
                },);
            }
        }
        F::Component::visit_writes(&mut propose.writes, buffers, &mut Close);
        (F::buffers(buffers).more_own, *imminent) = (propose.more_own, walk);
        outside_role
    }
}

impl<C> ProposingStep for C {}

// Each of these calls the method of `Influencees` that has its name, for every role.

struct Open {
    is_dense: bool,
}

struct Deliver<'a> {
    proposer: usize,
    active: &'a mut ActiveSet,
    outside_role: &'a mut OutsideRole,
}

struct MarkReceivers<'a>(&'a mut ActiveSet);

struct Close;

impl WriteVisitor for Open {
    #[hot]
    fn role<C: Roles>(
        &mut self,
        role: &mut Influencees<'_, C::Proposal>,
        targets: &mut FieldBuffers<C>,
    ) {
        role.open(&mut targets.mailbox, self.is_dense);
    }
}

impl WriteVisitor for Deliver<'_> {
    #[hot]
    fn role<C: Roles>(
        &mut self,
        role: &mut Influencees<'_, C::Proposal>,
        targets: &mut FieldBuffers<C>,
    ) {
        if let Some(binding) = role.deliver(&mut targets.mailbox, self.active, self.proposer) {
            self.outside_role.get_or_insert((self.proposer, binding));
        }
    }
}

impl WriteVisitor for MarkReceivers<'_> {
    #[hot]
    fn role<C: Roles>(
        &mut self,
        role: &mut Influencees<'_, C::Proposal>,
        targets: &mut FieldBuffers<C>,
    ) {
        role.mark_receivers(&mut targets.mailbox, self.0);
    }
}

impl WriteVisitor for Close {
    #[hot]
    fn role<C: Roles>(
        &mut self,
        role: &mut Influencees<'_, C::Proposal>,
        targets: &mut FieldBuffers<C>,
    ) {
        role.close(&mut targets.mailbox);
    }
}

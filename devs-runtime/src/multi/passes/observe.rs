//! Logs the outputs, the transitions, the proposals and the reactions of an observed round.

use alloc::format;

use super::common::{InputOf, RoundOf};
use crate::description::Part;
use crate::engine::note::{Log, Text, What, address};
use crate::engine::status::RoundOptions;
use crate::model::ports;
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi};
use crate::multi::incoming::MailboxReader;
use crate::multi::mailbox::END;
use crate::multi::proposals::Proposals;
use crate::multi::roles::Roles;
use crate::multi::state::{Engine, PassContext};
use crate::multi::wiring::Wiring;
use crate::schedule::{Schedule, Walk};
use crate::{Ports, Time, Transition};

/// To be called after the proposals and before the reactions.
#[cold]
pub(super) fn log_round<M: Multi>(round: &mut PassContext<'_, '_, M, M::Buffers>) {
    round.walk = round.engine.schedule.active.imminent();
    M::members(&mut LogTransitions(round));
    round.walk = round.engine.schedule.active.all();
    M::members(&mut LogProposals(round));
}

/// Whether the observer can do without the events of a field.
#[cold]
pub(super) fn skips<F: Member>(model: &F::Parent, options: &RoundOptions<'_>) -> bool {
    options.watch.skips(address(F::part(model).elements()))
}

/// Takes the walk past a field that is not logged, and tells whether it has.
fn pass_over<F: Member>(round: &mut RoundOf<'_, '_, F>) -> bool {
    let is_skipped = skips::<F>(round.model, round.report.options);
    while is_skipped && round.walk.at < round.engine.wiring.range(F::INDEX).end {
        round.engine.schedule.active.advance(&mut round.walk);
    }
    is_skipped
}

/// Logs what the component at `path` has sent.
#[cold]
pub(super) fn log_outputs(sent: &impl Ports, path: &str, log: &mut Log) {
    log.push(What::Sender(true).at(path.into()));
    ports::each_message(sent, &mut |_, port, lane, message| {
        log.push(What::message(port, false, lane, message).at(path.into()))
    });
}

struct LogTransitions<'p, 'a, 'r, M: Multi>(&'p mut PassContext<'a, 'r, M, M::Buffers>);

impl<M: Multi> MemberVisitor<M> for LogTransitions<'_, '_, '_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        if pass_over::<F>(self.0) {
            return;
        }
        let PassContext {
            engine: Engine { wiring, schedule, .. }, now, input, report, walk, ..
        } = self.0;
        let Some(log) = &mut report.log else { return };
        let mut declared = InputOf::<F>::default();
        input.iter().for_each(|all| ports::copy(*all, &mut declared));
        transitions(wiring, F::INDEX, ports::any(&declared), schedule, walk, *now, log);
    }
}

fn transitions<T: Time>(
    wiring: &Wiring,
    field: usize,
    has_input: bool,
    schedule: &mut Schedule<T>,
    imminent: &mut Walk,
    now: T,
    log: &mut Log,
) {
    let range = wiring.range(field);
    let mut component = if has_input { range.start } else { imminent.at };
    while component < range.end {
        let kind = match (component == imminent.at, has_input) {
            (true, false) => Transition::Internal,
            (true, true) => Transition::Confluent,
            _ => Transition::External,
        };
        let elapsed = (now - schedule.clocks[component].last).into();
        log.push(What::Transition { kind, elapsed, next: None }.at(wiring.path(component)));
        if component == imminent.at {
            schedule.active.advance(imminent);
        }
        component = if has_input { component + 1 } else { imminent.at };
    }
}

struct LogProposals<'p, 'a, 'r, M: Multi>(&'p mut PassContext<'a, 'r, M, M::Buffers>);

impl<M: Multi> MemberVisitor<M> for LogProposals<'_, '_, '_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        if !pass_over::<F>(self.0) {
            proposals::<F>(self.0);
        }
    }
}

fn proposals<F: Member>(round: &mut RoundOf<'_, '_, F>) {
    let PassContext { engine, now, report, walk, .. } = round;
    let (Engine { wiring, buffers, schedule, .. }, Some(log)) = (&mut **engine, &mut report.log)
    else {
        return;
    };
    let (range, mailbox) = (wiring.range(F::INDEX), &F::buffers(buffers).mailbox);
    let mut reader = MailboxReader::new(F::INDEX, wiring, &mailbox.entries, &mailbox.outboxes);
    while walk.at < range.end {
        let (component, index) = (walk.at, walk.at - range.start);
        schedule.active.advance(walk);
        let first = mailbox.lists.get(index).map_or(END, |list| list.first);
        let incoming =
            reader.incoming(F::WRITTEN, index, component, mailbox.own[index].as_ref(), first);
        let proposals = Proposals::<F::Component> { incoming, wiring, seeds: round.seeds };
        let before = log.len();
        for proposal in proposals.iter() {
            let id = proposal.proposer();
            let text =
                F::Component::__show(proposal.value()).map(|value| Text(format!("{value:?}")));
            log.push(
                What::Proposal { proposer: wiring.fields[id.field()].step(id.index()), text }
                    .at(wiring.path(component)),
            );
        }
        if log.len() > before {
            log.push(
                What::Reaction { elapsed: (*now - schedule.clocks[component].last).into() }
                    .at(wiring.path(component)),
            );
        }
    }
}

//! Writes down the transitions, the proposals and the reactions of an observed round.

use alloc::format;

use super::Round;
use super::react::Mail;
use crate::kernel::note::{Log, Text, What};
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi};
use crate::multi::mailbox::END;
use crate::multi::{Proposals, Roles};
use crate::queue::{Agenda, Clocks};
use crate::{Interface, Ports, Transition, ports};

/// To be called when the proposals have been made, and before the reactions.
#[cold]
pub(super) fn witness<M: Multi>(round: &mut Round<'_, '_, M>) {
    round.walk = round.engine.queue.imminent();
    M::members(&mut Witness::<M, false>(round));
    round.walk = round.engine.queue.active();
    M::members(&mut Witness::<M, true>(round));
}

/// Notes what the component at `path` has sent.
#[cold]
pub(super) fn outputs(sent: &impl Ports, path: &str, log: &mut Log) {
    log.push(What::Sender(true).at(path.into()));
    ports::each_message(sent, &mut |_, port, lane, message| {
        log.push(What::message(port, false, lane, message).at(path.into()))
    });
}

struct Witness<'p, 'a, 'r, M: Multi, const PROPOSALS: bool>(&'p mut Round<'a, 'r, M>);

impl<M: Multi, const PROPOSALS: bool> MemberVisitor<M> for Witness<'_, '_, '_, M, PROPOSALS> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        if const { PROPOSALS } { proposals::<F>(self.0) } else { transitions::<F>(self.0) }
    }
}

fn transitions<F: Member>(round: &mut Round<'_, '_, F::Parent>) {
    let (Round { engine, now, input, report, walk, .. }, mut own) =
        (round, <F::Component as Interface>::Input::default());
    let Some(log) = &mut report.log else { return };
    input.iter().for_each(|all| ports::copy(*all, &mut own));
    let (range, has_input) = (engine.wiring.range(F::INDEX), ports::any(&own));
    let mut component = if has_input { range.start } else { walk.at };
    while component < range.end {
        let kind = match (component == walk.at, has_input) {
            (true, false) => Transition::Internal,
            (true, true) => Transition::Confluent,
            _ => Transition::External,
        };
        let elapsed = (*now - engine.queue.clock(component).last).into();
        log.push(What::Transition { kind, elapsed, next: None }.at(engine.wiring.path(component)));
        if component == walk.at {
            engine.queue.advance(walk);
        }
        component = if has_input { component + 1 } else { walk.at };
    }
}

fn proposals<F: Member>(round: &mut Round<'_, '_, F::Parent>) {
    let Round { engine, now, report, walk, .. } = round;
    let (Engine { wiring, desks, queue, .. }, Some(log)) = (&mut **engine, &mut report.log) else {
        return;
    };
    let (range, mailbox) = (wiring.range(F::INDEX), &F::desk(desks).mailbox);
    let mut mail = Mail::new::<F>(wiring, &mailbox.pool, &mailbox.outboxes);
    while walk.at < range.end {
        let (component, index) = (walk.at, walk.at - range.start);
        queue.advance(walk);
        let first = mailbox.lists.get(index).map_or(END, |list| list.first);
        let incoming = mail.incoming::<F>(index, component, mailbox.own[index].as_ref(), first);
        let proposals = Proposals::<F::Component> { incoming, wiring };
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
                What::Reaction { elapsed: (*now - queue.clock(component).last).into() }
                    .at(wiring.path(component)),
            );
        }
    }
}

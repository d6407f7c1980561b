//! Listing 3, second step: components react to what was proposed to them.

use core::mem;

use devs_macros::hot;

use super::common::{Call, ProposalOf, RoundOf, TimeOf, report_fault};
use crate::base::bits::{lowest, ones};
use crate::description::Part;
use crate::engine::CompoundReport;
use crate::model::panic::Function;
use crate::multi::component::Component;
use crate::multi::glue::{Bound, Member};
use crate::multi::incoming::MailboxReader;
use crate::multi::mailbox::{END, List, Mailbox};
use crate::multi::proposals::Proposals;
use crate::multi::roles::Roles;
use crate::multi::seeds::Seeds;
use crate::multi::state::{Engine, PassContext};
use crate::multi::view::Params;
use crate::multi::wiring::Wiring;
use crate::schedule::{ActiveSet, Clock, Group, Schedule};
use crate::{Context, Time};

#[inline(never)]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut RoundOf<'_, '_, F>) {
    let PassContext { model, engine, now, seeds, report, .. } = round;
    let Engine { wiring, buffers, schedule, planned, .. } = &mut **engine;
    let (range, mut walk) = (wiring.range(F::INDEX), round.walk);
    let Mailbox { own, lists, entries, outboxes, .. } = &mut F::buffers(buffers).mailbox;
    let (part, params) = F::split(model);
    let (states, params) = (part.elements_mut(), Params(F::Component::params(&params)));
    let shared = Shared { wiring, params: &params, seeds: *seeds, now: *now };
    let mut reader = MailboxReader::new(F::INDEX, wiring, entries, outboxes);
    while let Some(group) = schedule.active.group(&mut walk, range.end) {
        let (clocks, active) = (&mut schedule.clocks, &schedule.active);
        let mut receivers = Receivers {
            first: range.start,
            states,
            own,
            lists,
            clocks: &mut clocks[range.clone()],
        };
        let fired = active.imminent_from(group.first);
        F::Component::reactions::<F>(&shared, &mut reader, &mut receivers, group, fired, report)
            .apply(F::INDEX, wiring, planned, schedule);
    }
    entries.clear();
    outboxes.clear();
    round.walk = walk;
}

/// What all the reactions of a field read.
pub(super) struct Shared<'a, 'p, C: Roles + 'p> {
    pub(super) wiring: &'a Wiring,
    pub(super) params: &'a Params<'p, C>,
    pub(super) seeds: Seeds,
    pub(super) now: C::Time,
}

/// Adjacent components, from the one numbered `first`. `lists` may be empty.
pub(super) struct Receivers<'a, C: Roles> {
    pub(super) first: usize,
    pub(super) states: &'a mut [C],
    pub(super) own: &'a mut [Option<C::Proposal>],
    pub(super) lists: &'a mut [List],
    pub(super) clocks: &'a mut [Clock<C::Time>],
}

/// What the schedule has to learn of the reactions of a group. Each mask has a bit for each component.
pub(super) struct Reacted {
    first: usize,
    reacted: u64,
    /// Those that called `keep_schedule`.
    kept: u64,
    /// Those that called `wake_at`.
    moved: u64,
}

impl Reacted {
    /// Whether a reaction has set its next event itself.
    #[cfg(feature = "rayon")]
    pub(super) fn has_plans(&self) -> bool {
        self.kept | self.moved != 0
    }

    /// Records the next events that reactions have set, and wakes those who read these components.
    #[hot]
    pub(super) fn apply<T: Time>(
        self,
        field: usize,
        wiring: &Wiring,
        planned: &mut [u64],
        schedule: &mut Schedule<T>,
    ) {
        let Self { first, reacted, kept, moved } = self;
        planned[first / 64] |= (kept | moved) << (first % 64);
        for offset in ones(moved) {
            schedule.set(first + offset, schedule.clocks[first + offset]);
        }
        if wiring.wakes_on(field) {
            wake(wiring, field, first - wiring.range(field).start, reacted, &mut schedule.active);
        }
    }
}

/// A trait only so that the loop is compiled with the component. See [`super`].
pub(super) trait Reactions {
    /// Runs the reactions of one group. `fired` has a bit for each of its imminent components.
    #[inline(never)]
    fn reactions<F: Member<Component: Bound<F>>>(
        shared: &Shared<'_, '_, F::Component>,
        reader: &mut MailboxReader<'_, ProposalOf<F>>,
        receivers: &mut Receivers<'_, F::Component>,
        group: Group,
        fired: u64,
        report: &mut CompoundReport<'_>,
    ) -> Reacted {
        let Shared { wiring, params, seeds, now } = *shared;
        // A copy can stay in registers.
        let mut local = reader.clone();
        let (never, first_index) =
            (TimeOf::<F>::INFINITY, group.first - wiring.range(F::INDEX).start);
        let (mut idle, mut kept, mut moved) = (0_u64, 0_u64, 0_u64);
        let places = group.first - receivers.first..group.span().end - receivers.first;
        let lists = receivers
            .lists
            .get_mut(places.clone())
            .filter(|_| reader.has_entries())
            .unwrap_or_default();
        let (states, own, clocks) = (
            &mut receivers.states[places.clone()],
            &mut receivers.own[places.clone()],
            &mut receivers.clocks[places],
        );
        // `$first` empties the list of the component at an offset, and gives its first entry. The loop is
        // a macro so that a field that only proposes to itself gets one without any code for lists.
        macro_rules! each {
            ($first:expr) => {
                for run in (Group { first: 0, ..group }).runs(0) {
                    let each = states[run.clone()]
                        .iter_mut()
                        .zip(&mut own[run.clone()])
                        .zip(&mut clocks[run.clone()]);
                    for (((state, own), clock), offset) in each.zip(run) {
                        let first = $first(offset);
                        let fired = fired >> offset & 1 == 1;
                        let component = group.first + offset;
                        let incoming = local.incoming(
                            F::WRITTEN,
                            first_index + offset,
                            component,
                            own.as_ref(),
                            first,
                        );
                        if incoming.is_empty() {
                            idle |= 1 << offset;
                            if fired {
                                clock.last = now;
                            }
                            continue;
                        }
                        let proposals = Proposals { incoming: incoming.clone(), wiring, seeds };
                        let mut cx =
                            Context::new(now, clock.last, if fired { never } else { clock.next });
                        let call = Call(wiring, component, Function::Reaction);
                        state.reaction_with(&mut cx, &proposals, params);
                        call.end();
                        if let Err(fault) = report.check(state) {
                            cx.raise(fault);
                        }
                        if cx.has_plan() {
                            *(if cx.keeps_schedule() { &mut kept } else { &mut moved }) |=
                                1 << offset;
                            clock.next = cx.next_time(|| never);
                        }
                        if cx.stop {
                            report.stop = true;
                        }
                        if let Some(fault) = cx.fault {
                            let proposals = Proposals::<F::Component> { incoming, wiring, seeds };
                            report_fault(report, wiring, component, proposals.explain(fault));
                        }
                        (*own, clock.last) = (None, now);
                    }
                }
            };
        }
        if !F::WRITTEN && lists.is_empty() {
            each!(|_| END);
        } else {
            let take = |list: &mut List| mem::replace(list, List::EMPTY).first;
            each!(|offset: usize| lists.get_mut(offset).map_or(END, take));
        }
        let reacted = group.bits & !idle;
        report.counts.reactions += u64::from(reacted.count_ones());
        *reader = local;
        Reacted { first: group.first, reacted, kept, moved }
    }
}

impl<C> Reactions for C {}

/// Marks the components that wake on a change in those of `field` whose bits, from `first`, are set.
fn wake(wiring: &Wiring, field: usize, first: usize, changed: u64, active: &mut ActiveSet) {
    for binding in wiring.bindings.iter().filter(|binding| binding.targets == field) {
        let Some(table) = binding.reverse.as_ref().filter(|_| binding.wakes) else { continue };
        let (mut row, start) = (table.cursor(), wiring.range(binding.holders).start);
        let mut left = changed;
        while let Some(offset) = ones(left).next() {
            // Targets that share a row have the same holders, or those at the same steps.
            let sharing = (row.seek(first + offset) - (first + offset)).min(64);
            let alike = left >> offset & lowest(sharing);
            let holders = if row.is_relative() { alike } else { 1 };
            row.targets().for_each(|holder| active.influence_from(start + holder, holders));
            left ^= alike << offset;
        }
    }
}

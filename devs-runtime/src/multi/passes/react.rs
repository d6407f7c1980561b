//! Listing 3, second step: components react to what was proposed to them.

use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::propose::ProposalOf;
use super::{Home, Round, blame};
use crate::kernel::{Part, Report};
use crate::multi::bits::ones;
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member};
use crate::multi::incoming::{FromOutboxes, Incoming};
use crate::multi::mailbox::{END, Letter, List, Mailbox};
use crate::multi::outboxes::{Outbox, Outboxes};
use crate::multi::table::{Row, Table};
use crate::multi::wiring::Wiring;
use crate::multi::{Component, Proposals, Roles};
use crate::queue::{ActiveSet, Clock, Clocks, Queue};
use crate::{Context, Interface, Time};

#[hot]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut Round<'_, '_, F::Parent>) {
    let Round { model, engine, now, report, .. } = round;
    let Engine { wiring, desks, queue, planned, .. } = &mut **engine;
    let (range, mut walk) = (wiring.range(F::INDEX), round.walk);
    let (states, Mailbox { own, lists, pool, outboxes, .. }) =
        (F::part_mut(model).elements_mut(), &mut F::desk(desks).mailbox);
    let mut mail = Mail::new::<F>(wiring, pool, outboxes);
    while let Some(run) = queue.active_set().run(&mut walk, range.end) {
        let (clocks, active) = queue.split_clocks();
        let mut receivers = Receivers {
            first: range.start,
            states,
            own,
            lists,
            clocks: &mut clocks[range.clone()],
        };
        let fired = active.imminent_from(run.start);
        <F::Component as Home>::react::<F>(&mut mail, &mut receivers, run, fired, *now, report)
            .settle(F::INDEX, wiring, planned, queue);
    }
    pool.clear();
    outboxes.clear();
    round.walk = walk;
}

/// What others have proposed to the components of a field.
pub(super) struct Mail<'a, P> {
    wiring: &'a Wiring,
    letters: &'a [Letter<P>],
    outboxes: &'a [Outbox],
    values: &'a [P],
    /// The holders whose outboxes the current receiver reads.
    row: Row<'a>,
    first_proposer: usize,
}

impl<'a, P> Mail<'a, P> {
    #[hot]
    pub(super) fn new<F: Member>(
        wiring: &'a Wiring,
        letters: &'a [Letter<P>],
        outboxes: &'a Outboxes<P>,
    ) -> Self {
        let is_used = F::WRITTEN && !outboxes.used.is_empty();
        let binding = is_used.then(|| wiring.outbox_binding(F::INDEX)).flatten();
        let back = binding.and_then(|binding| binding.back.as_ref());
        Self {
            wiring,
            letters,
            outboxes: &outboxes.places,
            values: &outboxes.values,
            row: back.map_or(Row::EMPTY, Table::cursor),
            first_proposer: binding.map_or(0, |binding| wiring.range(binding.holders).start),
        }
    }

    /// The proposals for the component at `index` of the field, whose number is `component` and
    /// whose list begins at `first`. Receivers must come in ascending order.
    #[hot]
    pub(super) fn incoming<'r, F: Member>(
        &mut self,
        index: usize,
        component: usize,
        own: Option<&'r P>,
        first: u32,
    ) -> Incoming<'r, P>
    where
        'a: 'r,
    {
        if F::WRITTEN {
            self.row.seek(index);
        }
        let Self { letters, outboxes, values, first_proposer, .. } = *self;
        let Row { origin, steps, slots: columns, .. } =
            if F::WRITTEN { self.row } else { Row::EMPTY };
        let columns = &columns[..steps.len()];
        let from_outboxes =
            FromOutboxes { outboxes, values, first_proposer, origin, steps, columns, position: 0 };
        Incoming {
            from_outboxes,
            own,
            receiver: component as u32,
            next: first,
            pool: letters,
            skips_own: false,
        }
    }
}

/// Adjacent components, from the one numbered `first`. `lists` may be empty.
pub(super) struct Receivers<'a, C: Roles> {
    pub(super) first: usize,
    pub(super) states: &'a mut [C],
    pub(super) own: &'a mut [Option<C::Proposal>],
    pub(super) lists: &'a mut [List],
    pub(super) clocks: &'a mut [Clock<C::Time>],
}

/// What the queue has to learn of the reactions of a run. Each mask has a bit for each component.
pub(super) struct Reacted {
    first: usize,
    reacted: u64,
    kept: u64,
    woken: u64,
}

impl Reacted {
    /// Whether a reaction has set its next event itself.
    #[cfg(feature = "rayon")]
    pub(super) fn has_plans(&self) -> bool {
        self.kept | self.woken != 0
    }

    #[hot]
    pub(super) fn settle<T: Time>(
        self,
        field: usize,
        wiring: &Wiring,
        planned: &mut [u64],
        queue: &mut Queue<T>,
    ) {
        let Self { first, reacted, kept, woken } = self;
        planned[first / 64] |= (kept | woken) << (first % 64);
        for offset in ones(woken) {
            queue.set(first + offset, queue.clock(first + offset), true);
        }
        if wiring.wakes_on(field) {
            wake(wiring, field, first - wiring.range(field).start, reacted, queue.split().1);
        }
    }
}

/// Runs the reactions of one run. `fired` has a bit for each of its imminent components.
#[hot]
pub(super) fn reactions<F: Member<Component: Bound<F>>>(
    mail: &mut Mail<'_, ProposalOf<F>>,
    receivers: &mut Receivers<'_, F::Component>,
    run: Range<usize>,
    fired: u64,
    now: <F::Parent as Interface>::Time,
    report: &mut Report<'_>,
) -> Reacted {
    let (wiring, mut local) = (mail.wiring, Mail { ..*mail });
    let (never, first_index) =
        (<F::Parent as Interface>::Time::INFINITY, run.start - wiring.range(F::INDEX).start);
    let (mut idle, mut kept, mut woken) = (0_u64, 0_u64, 0_u64);
    let places = run.start - receivers.first..run.end - receivers.first;
    let lists = receivers
        .lists
        .get_mut(places.clone())
        .filter(|_| !mail.letters.is_empty())
        .unwrap_or_default();
    let (states, own, clocks) = (
        &mut receivers.states[places.clone()],
        &mut receivers.own[places.clone()],
        &mut receivers.clocks[places],
    );
    // `$first` takes the first letter of the component at an offset.
    macro_rules! each {
        ($first:expr) => {
            for (offset, ((state, own), clock)) in
                states.iter_mut().zip(own).zip(clocks).enumerate()
            {
                let first = $first(offset);
                let fired = fired >> offset & 1 == 1;
                let component = run.start + offset;
                let incoming =
                    local.incoming::<F>(first_index + offset, component, own.as_ref(), first);
                if incoming.is_empty() {
                    idle |= 1 << offset;
                    if fired {
                        clock.last = now;
                    }
                    continue;
                }
                let proposals = Proposals { incoming: incoming.clone(), wiring };
                let mut cx = Context::new(now, clock.last, if fired { never } else { clock.next });
                state.reaction(&mut cx, &proposals);
                if let Err(fault) = report.check(state) {
                    cx.raise(fault);
                }
                if cx.has_plan() {
                    *(if cx.keeps_schedule() { &mut kept } else { &mut woken }) |= 1 << offset;
                    clock.next = cx.next_time(|| never);
                }
                if cx.stop {
                    report.stop = true;
                }
                if let Some(fault) = cx.fault {
                    let proposals = Proposals::<F::Component> { incoming, wiring };
                    blame(report, wiring, component, proposals.explain(fault));
                }
                (*own, clock.last) = (None, now);
            }
        };
    }
    if !F::WRITTEN && lists.is_empty() {
        each!(|_| END);
    } else {
        each!(|offset: usize| lists.get_mut(offset).map_or(END, |list| mem::replace(
            list,
            List::EMPTY
        )
        .first));
    }
    let reacted = u64::MAX >> (64 - run.len()) & !idle;
    report.counts.reactions += u64::from(reacted.count_ones());
    mail.row = local.row;
    Reacted { first: run.start, reacted, kept, woken }
}

/// Marks the components that wake on a change in those of `field` whose bits, from `first`, are set.
fn wake(wiring: &Wiring, field: usize, first: usize, changed: u64, active: &mut ActiveSet) {
    for binding in wiring.bindings.iter().filter(|binding| binding.targets == field) {
        let Some(table) = binding.back.as_ref().filter(|_| binding.wakes) else { continue };
        let (mut row, start) = (table.cursor(), wiring.range(binding.holders).start);
        let mut left = changed;
        while let Some(offset) = ones(left).next() {
            // Targets that share a row have the same holders, or those at the same steps.
            let sharing = (row.seek(first + offset) - (first + offset)).min(64);
            let alike = left >> offset & u64::MAX >> (64 - sharing);
            let holders = if row.is_relative() { alike } else { 1 };
            row.targets().for_each(|holder| active.influence_from(start + holder, holders));
            left ^= alike << offset;
        }
    }
}

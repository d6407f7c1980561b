//! Listing 3, second step: components react to what was proposed to them.

use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::{Round, blame};
use crate::kernel::Part;
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member};
use crate::multi::mailbox::{END, List, Mailbox};
use crate::multi::merged::Notices;
use crate::multi::table::{Row, Table};
use crate::multi::wiring::Wiring;
use crate::multi::{Component, Proposals};
use crate::queue::Agenda;
use crate::{Context, Interface, Time};

#[hot]
pub(super) fn field<F: Member<Component: Bound<F>>>(round: &mut Round<'_, '_, F::Parent>) {
    let Round { model, engine, now, report, .. } = round;
    let Engine { wiring, desks, queue, planned, .. } = &mut **engine;
    let (Range { start, end }, now, mut walk) = (wiring.range(F::INDEX), *now, round.walk);
    let (states, Mailbox { own, lists, pool, board }) =
        (F::part_mut(model).elements_mut(), &mut F::desk(desks).mailbox);
    let wakes = wiring.bindings.iter().any(|binding| binding.targets == F::INDEX && binding.wakes);
    let posters = wiring.bindings.get(board.binding).filter(|_| F::WRITTEN);
    let back = posters.and_then(|binding| binding.back.as_ref());
    let (mut row, first_poster) = (
        back.map_or(Row::EMPTY, Table::cursor),
        posters.map_or(0, |binding| wiring.range(binding.holders).start),
    );
    let never = <F::Parent as Interface>::Time::INFINITY;
    while let Some(run) = queue.active_set().run(&mut walk, end) {
        // Each mask has a bit for each component of the run.
        let (fired, mut idle, mut kept, mut woken) =
            (queue.active_set().imminent_from(run.start), 0_u64, 0_u64, 0_u64);
        let indices = run.start - start..run.end - start;
        let (lists, letters) =
            (lists.get_mut(indices.clone()).unwrap_or_default(), pool.as_slice());
        let (states, own, clocks) = (
            &mut states[indices.clone()],
            &mut own[indices.clone()],
            &mut queue.clocks_mut()[run.clone()],
        );
        // `$first` takes the first letter of the component at an offset.
        macro_rules! each {
            ($first:expr) => {
                for (offset, ((state, own), clock)) in
                    states.iter_mut().zip(own).zip(clocks).enumerate()
                {
                    let first = $first(offset);
                    let fired = fired >> offset & 1 == 1;
                    let mut notices = Notices::NONE;
                    if F::WRITTEN {
                        row.seek(indices.start + offset);
                        notices = Notices {
                            board: &board.notices,
                            origin: row.origin,
                            steps: row.steps,
                            first_poster,
                        };
                    }
                    if own.is_none() && first == END && notices.clone().next().is_none() {
                        idle |= 1 << offset;
                        if fired {
                            clock.last = now;
                        }
                        continue;
                    }
                    let component = run.start + offset;
                    let receiver = component as u32;
                    let proposals = Proposals {
                        own: own.as_ref(),
                        first,
                        pool: letters,
                        notices: notices.clone(),
                        receiver,
                        wiring,
                    };
                    let mut cx =
                        Context::new(now, clock.last, if fired { never } else { clock.next });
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
                        let proposals = Proposals::<F::Component> {
                            own: own.as_ref(),
                            first,
                            pool: letters,
                            notices,
                            receiver,
                            wiring,
                        };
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
        planned[run.start / 64] |= (kept | woken) << (run.start % 64);
        for offset in ones(woken) {
            queue.set(run.start + offset, queue.clock(run.start + offset), true);
        }
        if wakes {
            wake(wiring, F::INDEX, indices.start, reacted, queue);
        }
    }
    pool.clear();
    board.clear();
    round.walk = walk;
}

/// The places of the bits that are set.
#[hot]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

/// Marks the components that wake on a change in those of `field` whose bits, from `first`, are set.
fn wake<T: Time>(
    wiring: &Wiring,
    field: usize,
    first: usize,
    changed: u64,
    queue: &mut impl Agenda<T>,
) {
    for binding in wiring.bindings.iter().filter(|binding| binding.targets == field) {
        let Some(table) = binding.back.as_ref().filter(|_| binding.wakes) else { continue };
        let (mut row, start) = (table.cursor(), wiring.range(binding.holders).start);
        // Where all targets have the same holders, one changed target stands for the others.
        for offset in ones(changed).take(if table.is_uniform() { 1 } else { 64 }) {
            row.seek(first + offset);
            row.targets().for_each(|holder| queue.influence(start + holder));
        }
    }
}

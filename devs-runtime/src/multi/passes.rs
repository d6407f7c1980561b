//! The steps of a round in a multicomponent: Listings 1 to 3 of Foures et al. (2018).
//!
//! Each step goes through the fields in order, and through each field in runs of adjacent components.

use alloc::boxed::Box;
use core::mem;
use core::ops::Range;

use devs_macros::hot;

use super::engine::Engine;
use super::glue::{Bound, Member, MemberVisitor, Multi, Post, World};
use super::mailbox::END;
use super::wiring::Wiring;
use super::{Component, ComponentId, Proposals, Propose, Roles, View};
use crate::error::{Cause, Fault};
use crate::kernel::{Part, Report, first_clock};
use crate::queue::{Agenda, Clock, Walk};
use crate::time::{Encoding, Time};
use crate::{Context, Interface, Ports, ports};

type EngineOf<M> = Engine<<M as Multi>::Desks, <M as Interface>::Time>;

/// The view of the component at `index`, from which [`seek`] moves on.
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

#[hot]
fn seek<'a, F: Member<Component: Bound<F>> + 'a>(view: &mut View<'a, F::Component>, index: usize) {
    F::Component::seek_reads(&mut view.reads, index);
    view.id = ComponentId::new(F::INDEX, index);
}

/// Sets every clock. `elapsed` is sorted by component.
pub(super) fn start<M: Multi>(
    model: &M,
    wiring: &Wiring,
    clocks: &mut [Clock<M::Time>],
    now: M::Time,
    elapsed: &[(usize, M::Time)],
) -> Result<(), Box<Fault>> {
    struct Start<'a, M: Multi> {
        model: &'a M,
        wiring: &'a Wiring,
        clocks: &'a mut [Clock<M::Time>],
        now: M::Time,
        elapsed: &'a [(usize, M::Time)],
        result: Result<(), Box<Fault>>,
    }
    impl<M: Multi> MemberVisitor<M> for Start<'_, M> {
        fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
            let Self { model, wiring, now, elapsed, .. } = *self;
            for (index, (state, component)) in
                F::part(model).elements().iter().zip(wiring.range(F::INDEX)).enumerate()
            {
                let advance = state.time_advance(&view::<F>(
                    &World { model, clocks: self.clocks, wiring, now },
                    index,
                ));
                let given = elapsed[..elapsed.partition_point(|given| given.0 <= component)].last();
                match first_clock(
                    now,
                    given
                        .filter(|given| given.0 == component)
                        .map_or(M::Time::ZERO, |given| given.1),
                    advance,
                ) {
                    Ok(clock) => self.clocks[component] = clock,
                    Err(fault) if self.result.is_ok() => {
                        self.result = Err(fault.under(&wiring.path(component)))
                    }
                    Err(_) => return,
                }
            }
        }
    }
    clocks.fill(Clock { last: now, next: M::Time::INFINITY });
    for &(component, time) in elapsed {
        clocks[component].last = now - time;
    }
    let mut start = Start { model, wiring, clocks, now, elapsed, result: Ok(()) };
    M::members(&mut start);
    start.result
}

/// Runs the output functions of the imminent components.
pub(super) fn outputs<M: Multi>(
    model: &M,
    engine: &mut EngineOf<M>,
    now: M::Time,
    out: &mut M::Output,
) {
    struct Outputs<'a, M: Multi>(&'a M, &'a mut EngineOf<M>, M::Time, &'a mut M::Output, Walk);
    impl<M: Multi> MemberVisitor<M> for Outputs<'_, M> {
        fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
            let Self(model, Engine { wiring, desks, queue, .. }, now, out, walk) = self;
            let (Range { start, end }, scratch) =
                (wiring.range(F::INDEX), &mut F::desk(desks).output);
            let world = World { model: *model, clocks: queue.clocks(), wiring, now: *now };
            while let Some(run) = queue.active_set().run(walk, end) {
                if <F::Component as Interface>::Output::PORTS.is_empty() {
                    continue;
                }
                let mut view = view::<F>(&world, run.start - start);
                for index in run.start - start..run.end - start {
                    seek::<F>(&mut view, index);
                    F::part(model).elements()[index].output(&view, scratch);
                    ports::copy(scratch, *out);
                    ports::clear(scratch);
                }
            }
        }
    }
    let walk = engine.queue.imminent();
    M::members(&mut Outputs(model, engine, now, out, walk));
}

/// The steps after the outputs.
pub(super) struct Round<'a, 'r, M: Multi> {
    model: &'a mut M,
    engine: &'a mut EngineOf<M>,
    now: M::Time,
    report: &'a mut Report<'r>,
    walk: Walk,
    /// Whether any reaction has set its next event itself.
    any_planned: bool,
}

impl<'a, 'r, M: Multi> Round<'a, 'r, M> {
    pub(super) fn new(
        model: &'a mut M,
        engine: &'a mut EngineOf<M>,
        now: M::Time,
        report: &'a mut Report<'r>,
    ) -> Self {
        Self { model, engine, now, report, walk: Walk::DONE, any_planned: false }
    }

    pub(super) fn run(mut self, input: Option<&M::Input>) {
        self.walk = self.engine.queue.imminent();
        M::members(&mut Proposing(&mut self, input));
        self.walk = self.engine.queue.active();
        M::members(&mut Reacting(&mut self));
        self.walk = self.engine.queue.active();
        M::members(&mut Scheduling(&mut self));
        for component in self.engine.woken.drain(..) {
            self.engine.queue.clocks_mut()[component as usize].last = self.now;
        }
    }
}

#[cold]
#[inline(never)]
fn blame(report: &mut Report<'_>, wiring: &Wiring, component: usize, fault: Box<Fault>) {
    report.fault.get_or_insert_with(|| fault.under(&wiring.path(component)));
}

struct Proposing<'p, 'a, 'r, M: Multi>(&'p mut Round<'a, 'r, M>, Option<&'p M::Input>);

impl<M: Multi> MemberVisitor<M> for Proposing<'_, '_, '_, M> {
    #[inline(never)]
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let Round { model, engine, now, report, walk, .. } = &mut *self.0;
        let Engine { wiring, desks, queue, .. } = &mut **engine;
        let Range { start, end } = wiring.range(F::INDEX);
        let mut input = mem::take(&mut F::desk(desks).input);
        self.1.into_iter().for_each(|all| ports::copy(all, &mut input));
        let has_input = ports::any(&input) && start < end;
        if !has_input && walk.at >= end {
            ports::clear(&mut input);
            F::desk(desks).input = input;
            return;
        }

        let ((clocks, active), states) = (queue.split(), F::part(model).elements());
        let world = World { model: &**model, clocks, wiring, now: *now };
        let own = mem::take(&mut F::desk(desks).own);
        let mut post = Post::<M> { desks, active, wiring, stray: None };
        let mut view = view::<F>(&world, if has_input { 0 } else { walk.at - start });
        let mut propose = Propose::<F::Component> {
            writes: F::Component::writes(&world, &mut post),
            own,
            fault: None,
        };
        macro_rules! propose {
            ($component:expr, $state:ident => $transition:expr) => {{
                let index = $component - start;
                seek::<F>(&mut view, index);
                F::Component::seek_writes(&mut propose.writes, index);
                propose.own.clear();
                let $state = &states[index];
                $transition;
                let (mailbox, proposed) =
                    (&mut F::desk(post.desks).mailbox, propose.own.has_messages());
                propose.own.drain(|proposal| mailbox.post_own(index, $component, proposal.clone()));
                F::Component::deliver(&mut propose.writes, &mut post, $component);
                if let Some(fault) = propose.fault.take() {
                    blame(report, wiring, $component, fault);
                }
                proposed
            }};
        }
        if has_input {
            for component in start..end {
                let imminent = walk.at == component;
                if imminent {
                    post.active.advance(walk);
                    report.counts.confluent += 1;
                    propose!(component, state => state.confluent(&view, &input, &mut propose));
                } else {
                    report.counts.external += 1;
                    if propose!(component, state => state.external(&view, &input, &mut propose)) {
                        post.active.influence(component);
                    }
                }
            }
        } else {
            while let Some(run) = post.active.run(walk, end) {
                report.counts.internal += run.len() as u64;
                for component in run {
                    propose!(component, state => state.internal(&view, &mut propose));
                }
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
        ports::clear(&mut input);
        let desk = F::desk(desks);
        (desk.own, desk.input) = (propose.own, input);
    }
}

struct Reacting<'p, 'a, 'r, M: Multi>(&'p mut Round<'a, 'r, M>);

impl<M: Multi> MemberVisitor<M> for Reacting<'_, '_, '_, M> {
    #[inline(never)]
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let Round { model, engine, now, report, walk, any_planned } = &mut *self.0;
        let Engine { wiring, desks, queue, planned, .. } = &mut **engine;
        let (Range { start, end }, now) = (wiring.range(F::INDEX), *now);
        let (states, mailbox) = (F::part_mut(model).elements_mut(), &mut F::desk(desks).mailbox);
        let wakes = wiring
            .bindings
            .iter()
            .any(|binding| binding.targets == F::INDEX && binding.wakes.is_some());
        while let Some(run) = queue.active_set().run(walk, end) {
            let (indices, mut reacted, mut plans) =
                (run.start - start..run.end - start, 0_u64, 0_u64);
            let fired = queue.active_set().imminent_from(run.start);
            let lists = mailbox.lists.get_mut(indices.clone()).unwrap_or_default();
            let each = states[indices.clone()]
                .iter_mut()
                .zip(&mut mailbox.own[indices.clone()])
                .zip(&mut queue.clocks_mut()[run.clone()]);
            for (offset, ((state, own), clock)) in each.enumerate() {
                let first =
                    lists.get_mut(offset).map_or(END, |list| mem::replace(&mut list[0], END));
                let fired = fired >> offset & 1 == 1;
                if own.is_none() && first == END {
                    if fired {
                        clock.last = now;
                    }
                    continue;
                }
                let component = run.start + offset;
                let proposals = Proposals {
                    own: own.as_ref(),
                    first,
                    pool: &mailbox.pool,
                    receiver: component as u32,
                    wiring,
                };
                let mut cx = Context::new(
                    now,
                    clock.last,
                    if fired { M::Time::INFINITY } else { clock.next },
                );
                state.reaction(&mut cx, &proposals);
                (*own, clock.last) = (None, now);
                reacted |= 1 << offset;
                if cx.has_plan() {
                    clock.next = cx.next_time(|| M::Time::INFINITY);
                    plans |= u64::from(!cx.keeps_schedule()) << offset;
                    planned[component / 64] |= 1 << (component % 64);
                    *any_planned = true;
                }
                report.stop |= cx.stop;
                if let Some(fault) = cx.fault {
                    blame(report, wiring, component, fault);
                }
            }
            report.counts.reactions += u64::from(reacted.count_ones());
            for offset in ones(plans) {
                queue.set(run.start + offset, queue.clock(run.start + offset), true);
            }
            if wakes {
                wake(wiring, F::INDEX, indices.start, reacted, queue);
            }
        }
        mailbox.pool.clear();
    }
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
        let Some(table) = &binding.wakes else { continue };
        let (mut row, start) = (table.cursor(), wiring.range(binding.holders).start);
        for offset in ones(changed) {
            row.seek(first + offset);
            row.targets().for_each(|holder| queue.influence(start + holder));
        }
    }
}

struct Scheduling<'p, 'a, 'r, M: Multi>(&'p mut Round<'a, 'r, M>);

impl<M: Multi> MemberVisitor<M> for Scheduling<'_, '_, '_, M> {
    #[inline(never)]
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let Round { model, engine, now, report, walk, any_planned } = &mut *self.0;
        let Engine { wiring, queue, planned, woken, times, .. } = &mut **engine;
        let (Range { start, end }, now, states) =
            (wiring.range(F::INDEX), *now, F::part(model).elements());
        while let Some(run) = queue.active_set().run(walk, end) {
            let world = World { model: &**model, clocks: queue.clocks(), wiring, now };
            let mut view = view::<F>(&world, run.start - start);
            let each = states[run.start - start..run.end - start]
                .iter()
                .zip(&world.clocks[run.clone()])
                .zip(times.iter_mut());
            for (((state, clock), time), component) in each.zip(run.clone()) {
                if *any_planned && planned[component / 64] >> (component % 64) & 1 == 1 {
                    planned[component / 64] &= !(1 << (component % 64));
                    *time = clock.next;
                    continue;
                }
                seek::<F>(&mut view, component - start);
                let advance = state.time_advance(&view);
                // A component that is only woken counts from its last event, unless it was asleep.
                let asleep = clock.next == M::Time::INFINITY;
                let from = if F::Component::__WAKES && !asleep { clock.last } else { now };
                *time = match from.after(advance) {
                    Some(time) if F::Component::__WAKES && time < now => now,
                    Some(time) => time,
                    None => {
                        blame(report, wiring, component, Fault::new(Cause::of_advance(advance)));
                        M::Time::INFINITY
                    }
                };
                if F::Component::__WAKES && asleep && *time < M::Time::INFINITY {
                    woken.push(component as u32);
                }
            }
            drop(view);
            queue.reschedule(run.start, &times[..run.len()]);
        }
    }
}

//! Listing 1: the first clocks.

use alloc::string::String;

use super::common::view;
use crate::Time;
use crate::description::Part;
use crate::description::Timing;
use crate::engine::Start;
use crate::model::domain::Verdict;
use crate::model::error::{Cause, Fault};
use crate::model::panic::Function;
use crate::model::setup::Setting;
use crate::multi::component::Component;
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi, ReadContext};
use crate::multi::wiring::Wiring;
use crate::schedule::Clock;

/// Sets every clock.
pub(in crate::multi) fn start<M: Multi>(
    model: &mut M,
    wiring: &Wiring,
    clocks: &mut [Clock<M::Time>],
    start: &Start<'_, M::Time>,
) -> Verdict {
    // A time advance may read its influencers' elapsed times, so those come first.
    set_elapsed(wiring, clocks, start);
    let mut call_start = CallStart { model, wiring, start, result: Ok(()) };
    M::members(&mut call_start);
    call_start.result?;
    let mut first_clocks = FirstClocks { model, wiring, clocks, start, result: Ok(()) };
    M::members(&mut first_clocks);
    first_clocks.result
}

/// Restores each saved clock, and gives the others their initial elapsed times.
fn set_elapsed<T: Time>(wiring: &Wiring, clocks: &mut [Clock<T>], start: &Start<'_, T>) {
    for field in 0..wiring.fields.len() {
        for (index, clock) in clocks[wiring.range(field)].iter_mut().enumerate() {
            *clock = match start.timing.element(field, index) {
                Timing::Saved(saved) => *saved,
                fresh => Clock { last: start.now - fresh.elapsed(start.now), next: T::INFINITY },
            };
        }
    }
}

/// Calls `start` on each component that does not resume.
struct CallStart<'a, M: Multi> {
    model: &'a mut M,
    wiring: &'a Wiring,
    start: &'a Start<'a, M::Time>,
    result: Verdict,
}

impl<M: Multi> MemberVisitor<M> for CallStart<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let (start, field) = (self.start, &self.wiring.fields[F::INDEX]);
        for (index, state) in F::split(self.model).0.elements_mut().iter_mut().enumerate() {
            let path = &|path: &mut String| {
                (start.path)(path);
                field.write_step(index, path);
            };
            if !matches!(start.timing.element(F::INDEX, index), Timing::Saved(_)) {
                let start = Start { path, ..*start };
                start.call(|_| state.start(&start.setup()));
                if self.result.is_ok() {
                    let component = self.wiring.range(F::INDEX).start + index;
                    self.result = check_request::<M::Time>(start.setting, self.wiring, component);
                }
            }
        }
    }
}

/// The error of a component whose `start` has failed, or has set the time of its first event.
fn check_request<T: Time>(setting: &Setting, wiring: &Wiring, component: usize) -> Verdict {
    let fault = match setting.take_request::<T>() {
        Ok(None) => return Ok(()),
        Ok(Some(_)) => Fault::new(Cause::Failed("`Setup::wake_at` is for atomic models".into())),
        Err(fault) => fault,
    };
    Err(fault.under(&wiring.path(component)))
}

/// Evaluates the first time advances.
struct FirstClocks<'a, M: Multi> {
    model: &'a M,
    wiring: &'a Wiring,
    clocks: &'a mut [Clock<M::Time>],
    start: &'a Start<'a, M::Time>,
    result: Verdict,
}

impl<M: Multi> MemberVisitor<M> for FirstClocks<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let Self { model, wiring, start: &Start { now, timing, .. }, .. } = *self;
        for (index, (state, component)) in
            F::part(model).elements().iter().zip(wiring.range(F::INDEX)).enumerate()
        {
            if self.result.is_err() {
                return;
            }
            let advance = || {
                let path = &|path: &mut String| {
                    (self.start.path)(path);
                    wiring.write_path(component, path);
                };
                let context = &ReadContext { model, clocks: self.clocks, wiring, now };
                Start { path, ..*self.start }.call(|function| {
                    *function = Function::TimeAdvance;
                    state.time_advance(&view::<F>(context, index))
                })
            };
            match timing.element(F::INDEX, index).first_clock(now, advance) {
                Ok(clock) => self.clocks[component] = clock,
                Err(fault) => self.result = Err(fault.under(&wiring.path(component))),
            }
        }
    }
}

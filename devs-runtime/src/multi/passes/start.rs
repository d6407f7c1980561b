//! Listing 1: the first clocks.

use alloc::boxed::Box;

use super::view;
use crate::Time;
use crate::error::Fault;
use crate::kernel::{Part, first_clock};
use crate::multi::Component;
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi, World};
use crate::multi::wiring::Wiring;
use crate::queue::Clock;

/// Sets every clock. `elapsed` is sorted by component.
pub(in crate::multi) fn start<M: Multi>(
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

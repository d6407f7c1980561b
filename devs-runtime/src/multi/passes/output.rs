//! Listing 2: the outputs.

use core::ops::Range;

use super::{EngineOf, step, view};
use crate::domain::Verdict;
use crate::kernel::Part;
use crate::kernel::note::Log;
use crate::kernel::round::Halt;
use crate::multi::Component;
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi, World};
use crate::queue::Walk;
use crate::{Interface, Ports, ports};

/// Runs the output functions of the imminent components.
pub(in crate::multi) fn outputs<M: Multi, const MODE: u8>(
    model: &M,
    engine: &mut EngineOf<M>,
    now: M::Time,
    out: &mut M::Output,
    halt: &mut Halt,
) -> Verdict {
    let (walk, checks) = (engine.queue.imminent(), halt.checks);
    let mut outputs = Outputs { model, walk, engine, now, out, checks, halt, result: Ok(()) };
    M::members(&mut Fields::<M, MODE>(&mut outputs));
    outputs.result
}

pub(super) struct Outputs<'a, M: Multi> {
    pub(super) model: &'a M,
    pub(super) engine: &'a mut EngineOf<M>,
    pub(super) now: M::Time,
    pub(super) out: &'a mut M::Output,
    pub(super) walk: Walk,
    pub(super) checks: bool,
    halt: &'a mut Halt,
    pub(super) result: Verdict,
}

struct Fields<'p, 'a, M: Multi, const MODE: u8>(&'p mut Outputs<'a, M>);

impl<M: Multi, const MODE: u8> MemberVisitor<M> for Fields<'_, '_, M, MODE> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        #[cfg(feature = "rayon")]
        if const { MODE == crate::kernel::round::THREADS }
            && let Some(crew) = self.0.halt.crew.clone()
        {
            return super::threaded::output::<F>(&crew, self.0);
        }
        field::<F>(self.0);
    }
}

pub(super) fn field<F: Member<Component: Bound<F>>>(outputs: &mut Outputs<'_, F::Parent>) {
    let Outputs {
        model,
        engine: Engine { wiring, desks, queue, .. },
        now,
        out,
        walk,
        checks,
        halt,
        result,
    } = outputs;
    let world = World { model: *model, clocks: queue.clocks(), wiring, now: *now };
    let runs = || queue.active_set().run(walk, wiring.range(F::INDEX).end);
    let verdict =
        send::<F>(&world, runs, &mut F::desk(desks).output, out, *checks, halt.log.as_mut());
    if result.is_ok() {
        *result = verdict;
    }
}

/// Runs the output functions of the components in each of `runs`, and adds their messages to `out`.
#[inline]
pub(super) fn send<F: Member<Component: Bound<F>>>(
    world: &super::propose::WorldOf<'_, F>,
    mut runs: impl FnMut() -> Option<Range<usize>>,
    scratch: &mut <F::Component as Interface>::Output,
    out: &mut <F::Parent as Interface>::Output,
    checks: bool,
    mut log: Option<&mut Log>,
) -> Verdict {
    let (wiring, mut result) = (world.wiring, Ok(()));
    let start = wiring.range(F::INDEX).start;
    while let Some(run) = runs() {
        if <F::Component as Interface>::Output::PORTS.is_empty() {
            continue;
        }
        let mut view = view::<F>(world, run.start - start);
        for index in run.start - start..run.end - start {
            F::Component::seek_reads(&mut view.reads, index, false);
            step::<F>(&mut view, index);
            F::part(world.model).elements()[index].output(&view, scratch);
            if <F::Component as Interface>::Output::__DOMAINS && checks && result.is_ok() {
                result =
                    ports::check(scratch).map_err(|fault| fault.under(&wiring.path(start + index)));
            }
            if let Some(log) = &mut log {
                super::witness::outputs(scratch, &wiring.path(start + index), log);
            }
            ports::copy(scratch, out);
            ports::clear(scratch);
        }
    }
    result
}

//! Listing 2: the outputs.

use core::ops::Range;

use super::{EngineOf, step, view};
use crate::kernel::Part;
use crate::multi::Component;
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi, World};
use crate::observe::note::Log;
use crate::queue::Walk;
use crate::state::domain::Verdict;
use crate::{Interface, Ports, ports};

/// Runs the output functions of the imminent components.
pub(in crate::multi) fn outputs<M: Multi>(
    model: &M,
    engine: &mut EngineOf<M>,
    now: M::Time,
    out: &mut M::Output,
    checks: bool,
    log: Option<&mut Log>,
) -> Verdict {
    let mut outputs = Outputs {
        model,
        walk: engine.queue.imminent(),
        engine,
        now,
        out,
        checks,
        log,
        result: Ok(()),
    };
    M::members(&mut outputs);
    outputs.result
}

struct Outputs<'a, M: Multi> {
    model: &'a M,
    engine: &'a mut EngineOf<M>,
    now: M::Time,
    out: &'a mut M::Output,
    walk: Walk,
    checks: bool,
    log: Option<&'a mut Log>,
    result: Verdict,
}

impl<M: Multi> MemberVisitor<M> for Outputs<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let Engine { wiring, desks, queue, .. } = &mut *self.engine;
        let (Range { start, end }, scratch) = (wiring.range(F::INDEX), &mut F::desk(desks).output);
        let world = World { model: self.model, clocks: queue.clocks(), wiring, now: self.now };
        while let Some(run) = queue.active_set().run(&mut self.walk, end) {
            if <F::Component as Interface>::Output::PORTS.is_empty() {
                continue;
            }
            let mut view = view::<F>(&world, run.start - start);
            for index in run.start - start..run.end - start {
                F::Component::seek_reads(&mut view.reads, index, false);
                step::<F>(&mut view, index);
                F::part(self.model).elements()[index].output(&view, scratch);
                if <F::Component as Interface>::Output::__DOMAINS
                    && self.checks
                    && self.result.is_ok()
                {
                    self.result = ports::check(scratch)
                        .map_err(|fault| fault.under(&wiring.path(start + index)));
                }
                if let Some(log) = &mut self.log {
                    super::witness::outputs(scratch, &wiring.path(start + index), log);
                }
                ports::copy(scratch, self.out);
                ports::clear(scratch);
            }
        }
    }
}

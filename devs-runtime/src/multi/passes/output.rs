//! Listing 2: the outputs.

use core::ops::Range;

use super::{EngineOf, step, view};
use crate::kernel::Part;
use crate::multi::Component;
use crate::multi::engine::Engine;
use crate::multi::glue::{Bound, Member, MemberVisitor, Multi, World};
use crate::queue::Walk;
use crate::{Interface, Ports, ports};

/// Runs the output functions of the imminent components.
pub(in crate::multi) fn outputs<M: Multi>(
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
                    F::Component::seek_reads(&mut view.reads, index, false);
                    step::<F>(&mut view, index);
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

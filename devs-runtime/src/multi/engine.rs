//! A multicomponent as one leaf of its parent (Foures et al. 2018, section 3.2).

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::build;
use super::glue::{Bound, Member, MemberVisitor, Multi};
use super::mailbox::Mailbox;
use super::passes;
use super::state::Engine;
use super::wiring::Wiring;
use crate::Time;
use crate::domain::{Domains, Verdict};
use crate::error::Fault;
use crate::kernel::probe::Recorder;
use crate::kernel::round::Halt;
use crate::kernel::{Behaviour, Event, Part, Report, Start};
use crate::queue::{Agenda, Clock, Queue};
use crate::shape::Timing;
use crate::shape::{Detail, ModelKind, Shape};
use crate::{Interface, Ports, Transition, ports};

/// Runs a multicomponent as a leaf.
pub struct MultiBehaviour;

/// The tables, the queue and the buffers of a multicomponent. It is empty until it is started.
pub struct MultiEngine<Buffers, T>(Option<Box<Engine<Buffers, T>>>);

impl<Buffers, T> Default for MultiEngine<Buffers, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Buffers: Default, T: Time> Engine<Buffers, T> {
    fn new<M: Multi<Buffers = Buffers, Time = T>>(
        model: &M,
        input: &M::Input,
    ) -> Result<Self, Box<Fault>> {
        let wiring = build::wiring(model)?;
        let mut buffers = Buffers::default();
        M::members(&mut Reserve::<M> { wiring: &wiring, buffers: &mut buffers, input });
        let (len, wakes) = (wiring.len(), wiring.bindings.iter().any(|binding| binding.wakes));
        Ok(Self {
            wiring,
            buffers,
            queue: Queue::new(len),
            opened: None,
            planned: vec![0; len.div_ceil(64)],
            woken: Vec::with_capacity(if wakes { len } else { 0 }),
            times: [T::ZERO; 64],
            #[cfg(feature = "rayon")]
            threads: Default::default(),
        })
    }

    /// Opens the round at `now`, unless the output functions have. Under `Select`, a multicomponent
    /// may be due and not chosen, and then none of its components `fires`.
    fn open(&mut self, now: T, fires: bool) {
        if fires && self.opened == Some(now) {
            return;
        }
        if self.opened.is_some() {
            self.queue.cancel();
        }
        if fires {
            self.queue.open(now)
        } else {
            self.queue.open_idle(now)
        };
        self.opened = Some(now);
    }
}

impl<M: Multi> Behaviour<M> for MultiBehaviour {
    type Engine = MultiEngine<M::Buffers, M::Time>;

    fn shape(model: &M, _: Detail) -> Shape {
        Shape { fields: build::fields(model), ..Shape::leaf::<M>(ModelKind::Multicomponent) }
    }

    fn prepare(model: &M, _: &mut Self::Engine) -> Result<usize, Box<Fault>> {
        struct Count<'a, M>(&'a M, usize);
        impl<M: Multi> MemberVisitor<M> for Count<'_, M> {
            fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
                let most = <F::Component as Interface>::Output::PORTS
                    .iter()
                    .map(|port| port.capacity())
                    .max();
                self.1 += F::part(self.0).elements().len() * most.unwrap_or(0);
            }
        }
        let mut count = Count(model, 0);
        M::members(&mut count);
        Ok(count.1)
    }

    fn describe(model: &M, leaf: usize, recorder: &mut dyn Recorder) -> Result<(), Box<Fault>> {
        let wiring = build::wiring(model)?;
        for binding in &wiring.bindings {
            for holder in 0..wiring.range(binding.holders).len() {
                for target in binding.table.row(holder).targets() {
                    recorder.influence(
                        leaf,
                        (binding.holders, holder),
                        (binding.targets, target),
                        binding.role,
                    );
                }
            }
        }
        Ok(())
    }

    fn start(
        model: &mut M,
        engine: &mut Self::Engine,
        input: &M::Input,
        start: &Start<'_, M::Time>,
    ) -> Result<Clock<M::Time>, Box<Fault>> {
        let engine = match &mut engine.0 {
            Some(engine) if build::is_current(model, &engine.wiring) => engine,
            other => other.insert(Box::new(Engine::new(model, input)?)),
        };
        engine.opened = None;
        engine
            .queue
            .rewrite(start.now, |clocks| passes::start(model, &engine.wiring, clocks, start))?;
        if let Some(ranks) = start
            .ranks(engine.wiring.len(), |component, path| engine.wiring.write_path(component, path))
        {
            engine.queue.choose_by(ranks);
        }
        Ok(Clock { last: start.now, next: engine.queue.earliest() })
    }

    fn fits(model: &M, shape: &Shape) -> bool {
        build::fits(model, &shape.fields)
    }

    fn check(model: &M) -> Verdict {
        struct Check<'a, M>(&'a M, Verdict);
        impl<M: Multi> MemberVisitor<M> for Check<'_, M> {
            fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
                if F::Component::ANY && self.1.is_ok() {
                    let blame = |index, fault: Box<Fault>| {
                        fault.under(&build::fields(self.0)[F::INDEX].step(index))
                    };
                    let mut states = F::part(self.0).elements().iter().enumerate();
                    self.1 = states.try_for_each(|(index, state)| {
                        F::Component::check_domains(state).map_err(|fault| blame(index, fault))
                    });
                }
            }
        }
        let mut check = Check(model, M::check_domains(model));
        M::members(&mut check);
        check.1
    }

    fn timing(_: &M, engine: &Self::Engine) -> Option<Timing<M::Time>> {
        let Engine { wiring, queue, .. } = engine.0.as_deref()?;
        let mut clocks = queue.clocks().iter();
        Some(Timing::of_fields(&wiring.fields, &mut || {
            Timing::Saved(clocks.next().copied().unwrap_or(Clock::PASSIVE))
        }))
    }

    fn output<const MODE: u8>(
        model: &M,
        engine: &mut Self::Engine,
        now: M::Time,
        _: M::Time,
        out: &mut M::Output,
        halt: &mut Halt,
    ) -> Verdict {
        if !M::Output::PORTS.is_empty()
            && let Some(engine) = &mut engine.0
        {
            engine.open(now, true);
            return passes::outputs::<M, MODE>(model, engine, now, out, halt);
        }
        Ok(())
    }

    fn transition<const MODE: u8>(
        model: &mut M,
        engine: &mut Self::Engine,
        input: &M::Input,
        event: Event<M::Time>,
        report: &mut Report<'_>,
    ) -> M::Time {
        let Some(engine) = &mut engine.0 else { return M::Time::INFINITY };
        engine.open(event.now, event.transition != Transition::External);
        engine.opened = None;
        report.counts.messages += ports::count(input) as u64;
        passes::transitions::<M, MODE>(
            model,
            engine,
            event.now,
            (event.transition != Transition::Internal).then_some(input),
            report,
        );
        engine.queue.finish();
        engine.queue.earliest()
    }
}

/// Makes room in each field's buffers for one proposal along every influence.
struct Reserve<'a, M: Multi> {
    wiring: &'a Wiring,
    buffers: &'a mut M::Buffers,
    input: &'a M::Input,
}

impl<M: Multi> MemberVisitor<M> for Reserve<'_, M> {
    fn member<F: Member<Parent = M, Component: Bound<F>>>(&mut self) {
        let buffers = F::buffers(self.buffers);
        buffers.mailbox = Mailbox::new(&self.wiring.room(F::INDEX));
        buffers.more_own.reserve(1);
        ports::reserve_like(&mut buffers.input, self.input);
        ports::reserve(&mut buffers.output, 1);
    }
}

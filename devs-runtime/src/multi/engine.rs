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
use crate::description::{
    CompoundDescription, Detail, ModelKind, Part, Recorder, Shape, Timing, sharing::Instance,
};
use crate::engine::mode::Mode;
use crate::engine::{Compound, CompoundReport, Parent, Start};
use crate::model::domain::{Domains, Verdict};
use crate::model::error::Fault;
use crate::model::ports;
use crate::schedule::{Clock, Schedule};
use crate::{Interface, Ports, Time, Transition};

/// The tables, the schedule and the buffers of a multicomponent. It is empty until it is started.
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
            schedule: Schedule::new(len),
            seed: 0,
            planned: vec![0; len.div_ceil(64)],
            woken: Vec::with_capacity(if wakes { len } else { 0 }),
            times: [T::ZERO; 64],
            #[cfg(feature = "rayon")]
            threads: Default::default(),
        })
    }
}

impl<M: Multi> CompoundDescription for M {
    fn check(&self) -> Verdict {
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
        let mut check = Check(self, M::check_domains(self));
        M::members(&mut check);
        check.1
    }

    fn add_parts(&self, shape: &mut Shape, _: Detail) {
        shape.fields = build::fields(self);
    }

    fn fits(&self, shape: &Shape) -> bool {
        build::fits(self, &shape.fields)
    }

    fn list(&self, model: usize, recorder: &mut dyn Recorder) -> Verdict {
        let wiring = build::wiring(self)?;
        for binding in &wiring.bindings {
            for holder in 0..wiring.range(binding.holders).len() {
                for target in binding.table.row(holder).targets() {
                    recorder.influence(
                        model,
                        (binding.holders, holder),
                        (binding.targets, target),
                        binding.role,
                    );
                }
            }
        }
        Ok(())
    }
}

impl<M: Multi> Compound for M {
    type Engine = MultiEngine<M::Buffers, M::Time>;
    const KIND: ModelKind = ModelKind::Multicomponent;

    fn prepare(&self, _: &mut Self::Engine, _: &[Instance]) -> Result<usize, Box<Fault>> {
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
        let mut count = Count(self, 0);
        M::members(&mut count);
        Ok(count.1)
    }

    fn start(
        &mut self,
        engine: &mut Self::Engine,
        input: &M::Input,
        start: &Start<'_, M::Time>,
    ) -> Result<M::Time, Box<Fault>> {
        let Engine { wiring, schedule, seed, .. } = match &mut engine.0 {
            Some(engine) if build::is_current(self, &engine.wiring) => &mut **engine,
            other => other.insert(Box::new(Engine::new(self, input)?)),
        };
        *seed = start.setup().seed();
        passes::start(self, wiring, &mut schedule.clocks, start)?;
        schedule.restart(start.now);
        if let Some(ranks) = start.ranks(wiring.len(), |index, path| wiring.write_path(index, path))
        {
            schedule.choose_by(ranks);
        }
        Ok(schedule.earliest())
    }

    fn timing(&self, engine: &Self::Engine) -> Option<Timing<M::Time>> {
        let Engine { wiring, schedule, .. } = engine.0.as_deref()?;
        let mut clocks = schedule.clocks.iter();
        Some(Timing::of_fields(&wiring.fields, &mut || {
            Timing::Saved(clocks.next().copied().unwrap_or(Clock::PASSIVE))
        }))
    }

    fn output<X: Mode>(
        &self,
        engine: &mut Self::Engine,
        now: M::Time,
        out: &mut M::Output,
        report: &mut CompoundReport<'_>,
        _: &mut dyn Parent,
    ) {
        if !M::Output::PORTS.is_empty()
            && let Some(engine) = &mut engine.0
        {
            report.fault = passes::outputs::<M, X>(self, engine, now, out, report).err();
        }
    }

    fn transition<X: Mode>(
        &mut self,
        engine: &mut Self::Engine,
        now: M::Time,
        kind: Transition,
        input: &M::Input,
        report: &mut CompoundReport<'_>,
    ) -> M::Time {
        let Some(engine) = &mut engine.0 else { return M::Time::INFINITY };
        report.counts.messages += ports::count(input) as u64;
        // Under `Select`, a multicomponent may be due and not chosen. Then none of its components fires.
        let event = (kind != Transition::External, (kind != Transition::Internal).then_some(input));
        passes::transitions::<M, X>(self, engine, now, event, report);
        engine.schedule.finish()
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

//! A unit as an atomic model.
//!
//! An input may come at any time before the end of an interval, and few units can undo a step. So a
//! step is made when the clock has reached its end, in a transition, and the values are sent in the
//! next round of that instant.

use std::fmt::{self, Debug};
use std::sync::Arc;

use devs_runtime::network::Boundary;
use devs_runtime::{Atomic, Context, Setup, Time, atomic};

use super::binding::Bindings;
use super::copies::Origin;
use super::data::{Data, DataType};
use super::error::{ImportError, Result, error};
use super::grid::Grid;
use super::plan::{Plan, check_len};
use super::run::Run;
use super::text;
use super::values::Values;

/// An atomic model that runs a co-simulation unit, with the ports of `P`.
///
/// It sends its outputs at the start and after each interval. On an input it steps up to that time,
/// and the new value holds from then on. An error of the unit fails the simulation, and its request
/// to end stops the run.
///
/// A clone has its own state. If the unit has started and cannot save its state, a snapshot or a fork
/// is refused, and any other clone fails when it is used.
#[atomic(ports = P)]
pub struct Unit<P: Boundary> {
    plan: Arc<Plan>,
    bindings: Arc<Bindings<P>>,
    grid: Grid<P::Time>,
    /// `None` before the start.
    run: Option<Run>,
    /// Whether the next round sends the outputs.
    is_sending: bool,
}

impl<P: Boundary> Unit<P> {
    pub(super) fn new(plan: Plan, bindings: Bindings<P>, grid: Grid<P::Time>) -> Self {
        Self { plan: plan.into(), bindings: bindings.into(), grid, run: None, is_sending: false }
    }

    /// The value of any variable, at the end of the last step. An input that has come since shows
    /// after the next one.
    ///
    /// # Errors
    ///
    /// If there is no such variable of the type `T`, or if the unit has not started or fails.
    pub fn get<T: Data>(&self, name: &str) -> Result<T, ImportError> {
        self.read(name, Some(T::TYPE)).map(|values| T::read(&values, 0..values.len()))
    }

    /// As [`get`](Self::get), for a variable of any type, in a form that
    /// [`set_text`](super::UnitBuilder::set_text) takes. An enumeration is its number.
    ///
    /// # Errors
    ///
    /// As [`get`](Self::get).
    pub fn get_text(&self, name: &str) -> Result<String, ImportError> {
        self.read(name, None).map(|values| text::show(&values))
    }

    fn read(&self, name: &str, wanted: Option<DataType>) -> Result<Values> {
        let variable = self.plan.library.description.variable(name)?;
        wanted.map_or(Ok(()), |wanted| variable.check_type(wanted))?;
        let run = self.run.as_ref().ok_or_else(|| {
            error!("`{name}` has no value yet: a unit starts with its simulation")
        })?;
        let mut values = Values::new(variable.data_type()?.kind, self.plan.len(variable)?);
        run.get(variable.reference, &mut values).map(|()| values)
    }

    /// The time that the unit has reached, once it has started.
    pub fn time(&self) -> Option<f64> {
        self.run.as_ref().map(|run| run.progress.time)
    }

    /// Whether the unit has asked to end the simulation. It did so at [`time`](Self::time).
    pub fn has_ended(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.progress.has_ended)
    }

    /// The last 100 messages of the unit's instance, oldest first.
    pub fn log(&self) -> Vec<String> {
        self.run.as_ref().map(Run::log).unwrap_or_default()
    }

    fn begin(&mut self, setup: &Setup<'_, P::Time>) -> Result<()> {
        let now = setup.now();
        if let Some(run) = &self.run {
            if self.grid.is_before(now.to_f64(), run.progress.time) || self.grid.next < now {
                let time = run.progress.time;
                return Err(error!(
                    "the unit has already run to the time {time}; go on from there with \
                     `start_time`, or clone the unit before it starts"
                ));
            }
            return Ok(());
        }
        self.grid.start(now).map_err(ImportError::new)?;
        let origin = Origin { plan: self.plan.clone(), path: setup.path(), start: now.to_f64() };
        let Bindings { inputs, outputs, .. } = &*self.bindings;
        self.run = Some(Run::start(origin, inputs.clone(), outputs.clone())?);
        self.is_sending = !outputs.is_empty();
        Ok(())
    }

    #[inline(never)]
    fn step_to_grid(&mut self) -> Result<()> {
        let run = self.run.as_mut().ok_or_else(not_started)?;
        run.advance(self.grid.step(run.progress.time, self.grid.next), true)?;
        self.is_sending = !run.progress.outputs.is_empty() || run.progress.has_ended;
        if run.progress.has_ended {
            self.grid.next = P::Time::INFINITY
        } else {
            self.grid.move_on()
        }
        Ok(())
    }

    #[inline]
    fn receive(&mut self, now: P::Time, messages: &P::Input) -> Result<()> {
        let run = self.run.as_mut().ok_or_else(not_started)?;
        if self.grid.next == P::Time::INFINITY {
            return Ok(());
        }
        let step = self.grid.step(run.progress.time, now);
        if step.is_some() && self.grid.can_vary {
            run.advance(step, false)?;
            if run.progress.has_ended {
                (self.is_sending, self.grid.next) = (true, P::Time::INFINITY);
            }
        }
        run.progress.has_input = true;
        let is_late = step.is_some() && !self.grid.can_vary;
        for (receiver, input) in self.bindings.receivers.iter().zip(&mut run.progress.inputs) {
            input.offer(is_late, |values| {
                let has_message = (receiver.receive)(messages, values);
                receiver.len.map_or(Ok(()), |len| check_len(&receiver.name, len, values))?;
                Ok(has_message)
            })?;
        }
        Ok(())
    }

    #[inline]
    fn next_event(&self, now: P::Time) -> P::Time {
        if self.is_sending { now } else { self.grid.next }
    }

    #[inline(always)]
    fn conclude(&self, result: Result<()>, cx: &mut Context<P::Time>) {
        match result {
            Ok(()) => cx.wake_at(self.next_event(cx.now())),
            Err(error) => fail(error, cx),
        }
    }
}

#[cold]
#[inline(never)]
fn fail<T: Time>(error: ImportError, cx: &mut Context<T>) {
    cx.fail(error);
}

#[cold]
fn not_started() -> ImportError {
    error!("a unit that has not started was put into a running simulation; use `replace`")
}

impl<P: Boundary> Atomic for Unit<P> {
    fn start(&mut self, setup: &Setup<'_, P::Time>) {
        match self.begin(setup) {
            Ok(()) => setup.wake_at(self.next_event(setup.now())),
            Err(error) => setup.fail(error),
        }
    }

    #[inline]
    fn output(&self, _: &Context<P::Time>, out: &mut P::Output) {
        if let (true, Some(run)) = (self.is_sending, &self.run) {
            for sender in &self.bindings.senders {
                (sender.emit)(
                    &run.progress.outputs[sender.batch].values,
                    sender.range.clone(),
                    out,
                );
            }
        }
    }

    #[inline(always)]
    fn internal(&mut self, cx: &mut Context<P::Time>) {
        let mut result = Ok(());
        if !std::mem::take(&mut self.is_sending) {
            result = self.step_to_grid();
        } else if self.has_ended() {
            cx.stop();
        }
        self.conclude(result, cx);
    }

    #[inline]
    fn external(&mut self, cx: &mut Context<P::Time>, input: &P::Input) {
        let result = self.receive(cx.now(), input);
        self.conclude(result, cx);
    }
}

impl<P: Boundary> Clone for Unit<P> {
    fn clone(&self) -> Self {
        let (plan, bindings) = (self.plan.clone(), self.bindings.clone());
        Self { plan, bindings, run: self.run.clone(), ..*self }
    }
}

impl<P: Boundary> Debug for Unit<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.plan.library.description.name;
        f.debug_struct("Unit")
            .field("name", name)
            .field("time", &self.time())
            .finish_non_exhaustive()
    }
}

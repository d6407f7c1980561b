//! A unit that has started: its time, the inputs that it has yet to get, and its last outputs.
//!
//! An input is only set just before the step that it applies to. FMI forbids reading a variable
//! between setting one and stepping, and this way a unit can be read or copied at any time.

use std::mem;
use std::sync::{Arc, Mutex, PoisonError};

use super::copies::{Holder, Origin};
use super::error::Result;
use super::log::lock;
use super::native::Instance;
use super::values::Values;

/// A variable that messages set.
#[derive(Clone)]
pub(super) struct Input {
    name: Arc<str>,
    reference: u32,
    /// The value for the next step, and for the one after it.
    values: [Values; 2],
    is_waiting: [bool; 2],
}

impl Input {
    pub(super) fn new(name: &str, reference: u32, values: Values) -> Self {
        Self {
            name: name.into(),
            reference,
            values: [values.clone(), values],
            is_waiting: [false; 2],
        }
    }

    /// Lets `write` give a new value, which it tells by returning true.
    #[inline]
    pub(super) fn offer(
        &mut self,
        is_late: bool,
        write: impl FnOnce(&mut Values) -> Result<bool>,
    ) -> Result<()> {
        let step = usize::from(is_late);
        self.is_waiting[step] |= write(&mut self.values[step])?;
        Ok(())
    }

    /// Sets the value for the coming step, and tells whether another still waits.
    #[inline]
    fn apply(&mut self, instance: &mut Instance) -> Result<bool> {
        if mem::take(&mut self.is_waiting[0]) {
            let result = instance.set(&[self.reference], &mut self.values[0]);
            result.map_err(|error| error.at(format_args!("setting `{}`", self.name)))?;
        }
        if self.is_waiting[1] {
            self.values.swap(0, 1);
            self.is_waiting = [true, false];
        }
        Ok(self.is_waiting[0])
    }
}

/// Variables of one type, which one call reads.
#[derive(Clone)]
pub(super) struct Batch {
    pub(super) references: Vec<u32>,
    pub(super) values: Values,
}

pub(super) struct Run {
    origin: Arc<Origin>,
    /// Steps have `&mut self`, and do not lock it.
    holder: Mutex<Holder>,
    pub(super) progress: Progress,
}

/// The part of a run that is outside the unit.
#[derive(Clone)]
pub(super) struct Progress {
    pub(super) time: f64,
    pub(super) has_ended: bool,
    /// Whether any input may have a value that is waiting.
    pub(super) has_input: bool,
    pub(super) inputs: Vec<Input>,
    pub(super) outputs: Vec<Batch>,
}

impl Progress {
    #[inline(always)]
    fn advance(
        &mut self,
        instance: &mut Instance,
        is_own: bool,
        step: Option<(f64, f64)>,
        reads: bool,
    ) -> Result<()> {
        if let Some((size, to)) = step {
            if mem::take(&mut self.has_input) {
                for input in &mut self.inputs {
                    self.has_input |= input.apply(instance)?;
                }
            }
            match instance.step(self.time, size, is_own) {
                Ok(None) => self.time = to,
                Ok(Some(end)) => (self.time, self.has_ended) = (end, true),
                Err(error) => return Err(error.at(format_args!("in the step from {}", self.time))),
            }
        }
        if reads || self.has_ended {
            for batch in &mut self.outputs {
                instance.get(&batch.references, &mut batch.values)?;
            }
        }
        Ok(())
    }
}

impl Run {
    pub(super) fn start(origin: Origin, inputs: Vec<Input>, outputs: Vec<Batch>) -> Result<Self> {
        let (holder, time) = (Mutex::new(Holder::new(&origin)?), origin.start);
        let progress = Progress { time, has_ended: false, has_input: false, inputs, outputs };
        let mut run = Self { origin: Arc::new(origin), holder, progress };
        run.advance(None, true)?;
        Ok(run)
    }

    /// Makes the step, if there is one, which is its size and its end. Then reads the outputs, if
    /// they are wanted or the unit has asked to end.
    #[inline(always)]
    pub(super) fn advance(&mut self, step: Option<(f64, f64)>, reads: bool) -> Result<()> {
        let holder = self.holder.get_mut().unwrap_or_else(PoisonError::into_inner);
        let progress = &mut self.progress;
        holder.with(
            &self.origin,
            #[inline(always)]
            move |instance, is_own| progress.advance(instance, is_own, step, reads),
        )
    }

    pub(super) fn get(&self, reference: u32, values: &mut Values) -> Result<()> {
        lock(&self.holder).with(&self.origin, |instance, _| instance.get(&[reference], values))
    }

    pub(super) fn log(&self) -> Vec<String> {
        lock(&self.holder).log()
    }
}

impl Clone for Run {
    fn clone(&self) -> Self {
        let holder = lock(&self.holder).copy(&self.origin).unwrap_or_else(|error| {
            devs_runtime::refuse_snapshot(&self.origin.path, &error);
            Holder::Lost(error)
        });
        Self {
            origin: self.origin.clone(),
            holder: Mutex::new(holder),
            progress: self.progress.clone(),
        }
    }
}

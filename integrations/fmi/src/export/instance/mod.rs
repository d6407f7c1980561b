//! One instance of a unit: the standard's state machine around a simulation.
//!
//! Every error is the text for the log. A call that is only refused changes nothing. The phase is
//! `Failed` while the simulation runs, so that it stays so after an error or a panic there.

mod saved;

use std::collections::HashMap;

use super::description::Description;
use super::engine::Engine;
use super::state::Phase::{Failed, Initializing, Instantiated, Stepping, Terminated};
use super::state::{Phase, State};
use super::value::{Convert, Native, Value};
use super::variable::{Causality, Declaration, TIME};

pub(super) struct Instance {
    description: Description,
    token: String,
    engine: Box<dyn Engine>,
    state: State,
    /// The importer holds the keys, so a stale or foreign one is found out.
    saved: HashMap<usize, saved::Saved>,
}

impl Instance {
    pub(super) fn new(
        (description, engine): (Description, Box<dyn Engine>),
        given_token: &str,
    ) -> Result<Self, String> {
        let token = description.token();
        if given_token != token {
            return Err(format!(
                "the instantiation token is {given_token:?}, but this binary's is {token:?}"
            ));
        }
        let state = State::new(&description);
        Ok(Self { description, token, engine, state, saved: HashMap::new() })
    }

    #[inline]
    fn require(&self, allowed: &[Phase]) -> Result<(), String> {
        let phase = self.state.phase;
        if allowed.contains(&phase) { Ok(()) } else { Err(format!("it is not allowed {phase}")) }
    }

    #[inline]
    pub(super) fn time(&self) -> f64 {
        self.state.time
    }

    #[inline]
    fn set_time(&mut self, time: f64) {
        self.state.time = time;
        time.store(&mut self.state.values[TIME]);
    }

    pub(super) fn enter_initialization(&mut self, start: f64, stop: f64) -> Result<(), String> {
        self.require(&[Instantiated])?;
        if !(start.is_finite() && start <= stop) {
            return Err(format!("a run cannot go from the time {start} to {stop}"));
        }
        (self.state.start_time, self.state.stop_time) = (start, stop);
        self.state.phase = Initializing;
        self.set_time(start);
        Ok(())
    }

    pub(super) fn exit_initialization(&mut self) -> Result<(), String> {
        self.require(&[Initializing])?;
        self.initialize()?;
        self.state.phase = Stepping;
        Ok(())
    }

    /// Starts a simulation and runs the rounds at its start time, unless that has been done with the
    /// present values.
    fn initialize(&mut self) -> Result<(), String> {
        let Self { description, engine, state, .. } = self;
        if state.is_started() && !state.has_changes {
            return Ok(());
        }
        state.phase = Failed;
        for (declared, value) in description.variables.iter().zip(&mut state.values) {
            if declared.causality == Causality::Output {
                value.clone_from(&declared.start);
            }
        }
        state.sent.clear();
        engine.start(&state.values, state.time)?;
        engine.send(&state.values, &mut state.sent, state.time)?;
        state.is_stopped = engine.run(&mut state.values, state.time)?.is_some();
        (state.phase, state.has_changes) = (Initializing, false);
        Ok(())
    }

    /// Runs from `from` to `from + size`. Tells whether the model has stopped the run.
    #[inline]
    pub(super) fn step(&mut self, from: f64, size: f64) -> Result<bool, String> {
        self.require(&[Stepping])?;
        let mut end = self.check_step(from, size)?;
        let Self { engine, state, .. } = self;
        if state.is_stopped {
            // It stopped at the start time, when there was no way to say so.
            state.phase = Terminated;
            return Ok(true);
        }
        state.phase = Failed;
        if state.has_changes {
            engine.send(&state.values, &mut state.sent, from)?;
            state.has_changes = false;
        }
        let stop = engine.run(&mut state.values, end)?;
        state.phase = Stepping;
        if let Some(time) = stop {
            (state.phase, state.is_stopped, end) = (Terminated, true, time);
        }
        self.set_time(end);
        Ok(stop.is_some())
    }

    /// The end of a step. An importer may sum or multiply its steps, so times are compared loosely.
    #[inline]
    fn check_step(&self, from: f64, size: f64) -> Result<f64, String> {
        let State { start_time, stop_time, time, .. } = self.state;
        let end = from + size;
        if !(size > 0.0 && end.is_finite()) {
            return Err(format!("a step of {size} from {from} is not positive and finite"));
        }
        let slack = 1e-6 * size + 16.0 * f64::EPSILON * (start_time.abs() + time.abs());
        if (from - time).abs() > slack {
            return Err(format!("the step begins at {from}, but the unit is at {time}"));
        }
        if end > stop_time + slack {
            return Err(format!("the step ends at {end}, after the stop time {stop_time}"));
        }
        let end = if end >= stop_time - slack { stop_time } else { end };
        Ok(if end < time { time } else { end })
    }

    pub(super) fn terminate(&mut self) -> Result<(), String> {
        self.require(&[Stepping, Terminated, Failed])?;
        if self.state.phase == Stepping {
            self.state.phase = Terminated;
        }
        Ok(())
    }

    pub(super) fn reset(&mut self) {
        self.state = State::new(&self.description);
    }

    /// The variable of type `T` that has this value reference.
    #[inline]
    fn variable<T: Native>(&self, reference: u32) -> Result<&Declaration, String> {
        match self.description.variables.get(reference as usize) {
            Some(declared) if T::within(&declared.start).is_some() => Ok(declared),
            found => Err(no_such_variable(reference, T::NAME, found)),
        }
    }

    #[inline]
    pub(super) fn get<T: Native>(&mut self, reference: u32) -> Result<&T, String> {
        let declared = self.variable::<T>(reference)?;
        if self.state.phase != Stepping && declared.causality == Causality::Output {
            match self.state.phase {
                Instantiated => return Err(not_now(declared, "read", Instantiated)),
                Initializing => self.initialize()?,
                _ => {}
            }
        }
        Ok(T::within(&self.state.values[reference as usize]).expect("a variable keeps its type"))
    }

    /// Sets all the variables, or none.
    #[inline]
    pub(super) fn set<T: Native>(
        &mut self,
        references: &[u32],
        values: &[T],
    ) -> Result<(), String> {
        for (&reference, value) in references.iter().zip(values) {
            self.check_set(self.variable::<T>(reference)?, &value.clone().into_value())?;
        }
        for (&reference, value) in references.iter().zip(values) {
            let held = &mut self.state.values[reference as usize];
            self.state.has_changes |= T::within(held) != Some(value);
            value.clone().store(held);
        }
        Ok(())
    }

    #[inline]
    fn check_set(&self, declared: &Declaration, value: &Value) -> Result<(), String> {
        let name = declared.name();
        match (declared.causality, self.state.phase) {
            (Causality::Independent | Causality::Output, _) => {
                Err(format!("`{name}` is neither a parameter nor an input"))
            }
            (Causality::Parameter, phase @ Stepping) | (_, phase @ (Terminated | Failed)) => {
                Err(not_now(declared, "set", phase))
            }
            _ if (declared.accepts)(value) => Ok(()),
            _ => Err(format!("{} is out of range for `{name}`", value.text())),
        }
    }
}

#[cold]
fn no_such_variable(reference: u32, wanted: &str, found: Option<&Declaration>) -> String {
    match found {
        Some(found) => {
            format!("`{}` has the type {}, not {wanted}", found.name(), found.start.type_name())
        }
        None => format!("no variable has the value reference {reference}"),
    }
}

#[cold]
fn not_now(declared: &Declaration, verb: &str, phase: Phase) -> String {
    format!("`{}` cannot be {verb} {phase}", declared.name())
}

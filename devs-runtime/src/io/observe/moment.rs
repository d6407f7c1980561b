//! A simulation between two rounds, as an observer may read it.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Debug};

use super::{Formats, Value};
use crate::description::reflect::{self, Reflect};
use crate::{LostMessages, Model, SimError, Simulation, Timestamp};

/// A simulation between two rounds. Nothing is looked up until it is asked for.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub(super) time: Timestamp,
    pub(super) simulation: &'a dyn AnySimulation,
    pub(super) formats: &'a Formats,
    /// Whether the observer is to see the model at a path.
    pub(super) keeps: &'a dyn Fn(&str) -> bool,
}

/// A simulation without its model's type.
pub(super) trait AnySimulation {
    fn root(&self) -> &dyn Reflect;
    fn rounds(&self) -> u64;
    fn losses(&self) -> Vec<LostMessages>;
    fn failure(&self) -> Option<&SimError>;
}

impl<M: Model + 'static> AnySimulation for Simulation<M> {
    fn root(&self) -> &dyn Reflect {
        self.model()
    }

    fn rounds(&self) -> u64 {
        self.counts().rounds
    }

    fn losses(&self) -> Vec<LostMessages> {
        self.lost_messages()
    }

    fn failure(&self) -> Option<&SimError> {
        self.error()
    }
}

impl<'a> Moment<'a> {
    pub(super) fn new(
        simulation: &'a dyn AnySimulation,
        time: Timestamp,
        formats: &'a Formats,
    ) -> Self {
        Self { time, simulation, formats, keeps: &|_| true }
    }

    /// The simulated time.
    pub fn time(&self) -> Timestamp {
        self.time
    }

    /// How many rounds have run, which is the [number](super::Event::round) of the latest.
    pub fn rounds(&self) -> u64 {
        self.simulation.rounds()
    }

    /// The state of the model or component at a path, unless there is none or
    /// [`only`](super::Observer::only) has left it out. [`begin`](super::Observer::begin) offers the paths.
    pub fn state(&self, path: &str) -> Option<Value<'a>> {
        let (any, debug) = reflect::shown(self.simulation.root(), path)?;
        (self.keeps)(path).then(|| self.formats.value(any, debug))
    }

    /// The simulation's warnings so far: one for each port with
    /// [lost messages](Simulation::lost_messages), which only a debug build looks for.
    pub fn warnings(&self) -> Vec<String> {
        self.simulation.losses().iter().map(ToString::to_string).collect()
    }

    /// The error that has ended the simulation, if one has.
    pub fn error(&self) -> Option<&'a SimError> {
        self.simulation.failure()
    }
}

impl Debug for Moment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Moment")
            .field("time", &self.time)
            .field("rounds", &self.rounds())
            .finish_non_exhaustive()
    }
}

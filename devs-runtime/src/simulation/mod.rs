//! A model being run.

mod builder;
mod features;
#[cfg(feature = "std")]
mod linked;
mod lost;
mod panic;
pub(crate) mod precompiled;
#[cfg(feature = "std")]
pub(crate) mod refusal;
mod restore;
mod run;
mod stall;
pub(crate) mod state;
#[cfg(feature = "rayon")]
mod threads;
mod until;
mod watched;

use alloc::boxed::Box;
use core::fmt::{self, Debug};

pub use builder::SimulationBuilder;
pub use lost::LostMessages;
pub use run::Outcome;
pub(crate) use run::{OnOutput, listener};

use crate::description::Shape;
use crate::engine::driver::Progress;
use crate::engine::root::Bags;
use crate::engine::start::Preparation;
use crate::model::ports;
use crate::model::setup::Setting;
use crate::model::time::{Encoding, canonical, is_finite};
use crate::schedule::Schedule;
use crate::simulation::state::Inputs;
use crate::{Cause, Counts, Model, SimError, Time};

/// A model with its clock, its schedule and its bags. It is `Send` if the model and its messages are.
pub struct Simulation<M: Model> {
    /// These two may be large, and an unoptimised build copies a value each time that it is moved.
    model: Box<M>,
    bags: Box<Bags<M>>,
    schedule: Schedule<M::Time>,
    shape: Shape,
    inputs: Inputs<M::Input>,
    progress: Progress<M::Time>,
    options: builder::Settings<M>,
    setting: Setting,
    /// The buffers of build, and the fan-in of each bag. They are kept, so that a reset allocates nothing.
    preparation: Preparation,
    fan_in: alloc::vec::Vec<u32>,
    suspects: stall::Suspects,
    losses: lost::Losses,
    error: Option<SimError>,
    /// Set during a run, so that a panic which is caught outside leaves a mark.
    running: bool,
    stop_requested: bool,
}

impl<M: Model> Simulation<M> {
    /// Starts a model at time 0.
    ///
    /// # Errors
    ///
    /// As [`SimulationBuilder::build`].
    pub fn new(model: M) -> Result<Self, SimError> {
        Self::builder(model).build()
    }

    /// Starts a model with options.
    pub fn builder(model: M) -> SimulationBuilder<M> {
        SimulationBuilder::new(Box::new(model))
    }

    /// The current state.
    pub fn model(&self) -> &M {
        &self.model
    }

    /// Ends the simulation and gives the model back.
    pub fn into_model(self) -> M {
        *self.model
    }

    /// The simulated clock.
    pub fn now(&self) -> M::Time {
        self.progress.now
    }

    /// The time of the next round, which an internal event or an injected input brings about.
    pub fn next_event_time(&self) -> Option<M::Time> {
        let (event, input) = (self.progress.next, self.next_input_time());
        let next = if input < event { input } else { event };
        (next < M::Time::INFINITY).then_some(next)
    }

    fn next_input_time(&self) -> M::Time {
        self.inputs.first_key().map_or(M::Time::INFINITY, M::Time::with_key)
    }

    /// How many rounds, transitions and messages there have been.
    pub fn counts(&self) -> Counts {
        self.progress.counts
    }

    /// The error that ended the simulation, if one has.
    pub fn error(&self) -> Option<&SimError> {
        self.error.as_ref()
    }

    /// Queues input for the root's ports. It joins the first round at `time` that has not yet run.
    ///
    /// Inputs for one time share their bags, in the order of the calls. This call may allocate.
    ///
    /// # Errors
    ///
    /// If `time` is past or not finite. The input is refused, and the simulation stays as it was.
    pub fn inject(
        &mut self,
        time: M::Time,
        fill: impl FnOnce(&mut M::Input),
    ) -> Result<(), SimError> {
        self.check_alive()?;
        if !is_finite(time) {
            return Err(self.refusal(Cause::InvalidTime(time.into())));
        }
        if time < self.now() {
            return Err(self.refusal(Cause::InputInThePast(time.into())));
        }
        let key = canonical(time).key();
        let input = self.inputs.entry(key);
        fill(input);
        if ports::count(input) == 0 {
            self.inputs.remove(key);
        }
        Ok(())
    }

    pub(crate) fn refusal(&self, cause: Cause) -> SimError {
        SimError::new("", self.now(), cause)
    }

    /// Ends the simulation, unless an earlier error has.
    pub(crate) fn fail(&mut self, cause: Cause) -> SimError {
        let error = self.refusal(cause);
        self.error.get_or_insert(error).clone()
    }

    pub(crate) fn check_alive(&self) -> Result<(), SimError> {
        match &self.error {
            Some(error) => Err(error.clone()),
            None if self.running => Err(self.refusal(Cause::Panicked)),
            None => Ok(()),
        }
    }
}

impl<M: Model> Debug for Simulation<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("model", &self.shape.type_name)
            .field("now", &self.now())
            .field("counts", &self.counts())
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}

//! What one replication is told.

use super::Experiment;
use super::row::Job;
use crate::{Model, Outcome, SimError, Simulation, SimulationBuilder, Time};

/// One run of one point.
///
/// Its random numbers depend on the seed and its number, and not on the point. Points are thus
/// compared under common random numbers.
#[derive(Debug)]
pub struct Replication<'a, P = (), T = f64> {
    pub(super) experiment: &'a Experiment<P, T>,
    pub(super) job: Job,
}

impl<'a, P, T: Time> Replication<'a, P, T> {
    /// The point.
    pub fn parameters(&self) -> &'a P {
        &self.experiment.points[self.job.point]
    }

    /// Which replication of the point this is, from 0.
    pub fn number(&self) -> u64 {
        self.job.replication
    }

    /// The experiment's seed.
    pub fn seed(&self) -> u64 {
        self.experiment.seed
    }

    /// The time at which measuring starts. Give it to the models that measure, or
    /// [run until](Self::run_until) it and take a reading.
    pub fn warm_up(&self) -> T {
        self.experiment.warm_up.unwrap_or(T::ZERO)
    }

    /// The time at which the run ends.
    pub fn end(&self) -> T {
        self.experiment.end
    }

    /// Builds a simulation, and runs it until the end or until a model stops it.
    ///
    /// # Errors
    ///
    /// As [`SimulationBuilder::build`] and [`Simulation::run_until`].
    pub fn simulate<M: Model<Time = T>>(&self, model: M) -> Result<Simulation<M>, SimError> {
        let mut simulation = self.builder(model).build()?;
        self.run_until(&mut simulation, self.end())?;
        Ok(simulation)
    }

    /// A builder with this replication's seed and number, for a run that needs options or inputs.
    pub fn builder<M: Model<Time = T>>(&self, model: M) -> SimulationBuilder<M> {
        Simulation::builder(model).seed(self.seed()).replication(self.number())
    }

    /// As [`Simulation::run_until`], but returns early if the experiment is cancelled. Whatever the
    /// replication then returns is discarded.
    ///
    /// # Errors
    ///
    /// As [`Simulation::run_until`].
    pub fn run_until<M: Model<Time = T>>(
        &self,
        simulation: &mut Simulation<M>,
        end: T,
    ) -> Result<Outcome, SimError> {
        match &self.experiment.cancel {
            Some(flag) => simulation.run_until_cancelled(end, flag),
            None => simulation.run_until(end),
        }
    }
}

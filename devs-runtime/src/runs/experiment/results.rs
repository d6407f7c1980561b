//! What an experiment measured.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::format;
use std::prelude::rust_2024::*;
use std::sync::Arc;

use super::row::{Job, Measured};
use super::{Experiment, ExperimentError};

/// The results of an [`Experiment`], in the order of its points and their replications.
#[derive(Clone, Debug, PartialEq)]
#[must_use = "replications may have failed"]
pub struct Results<P = ()> {
    points: Vec<Point<P>>,
    failures: Vec<Failure>,
    pending: u64,
}

impl<P> Results<P> {
    pub(super) fn new<T>(
        experiment: Experiment<P, T>,
        metrics: Vec<String>,
        rows: BTreeMap<Job, Measured>,
    ) -> Self {
        let Experiment { points, parameters, replications, seed, .. } = experiment;
        let pending = replications * points.len() as u64 - rows.len() as u64;
        let metrics: Arc<[String]> = metrics.into();
        let point = |parameters| Point { parameters, metrics: metrics.clone(), rows: Vec::new() };
        let mut points: Vec<_> = points.into_iter().map(point).collect();
        let mut failures = Vec::new();
        for (Job { point, replication }, measured) in rows {
            match measured {
                Ok(values) => points[point].rows.push((replication, values)),
                Err(message) => {
                    let pairs = parameters.iter();
                    let at =
                        pairs.map(|(name, all)| format!(", {name} = {}", all[point])).collect();
                    failures.push(Failure { point, at, seed, replication, message });
                }
            }
        }
        Self { points, failures, pending }
    }

    /// The points. An experiment that is not a sweep has one.
    pub fn points(&self) -> &[Point<P>] {
        &self.points
    }

    /// The replications that returned an error or panicked.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// How many replications a cancellation left to run.
    pub fn pending(&self) -> u64 {
        self.pending
    }
}

/// The replications that succeeded at one point.
#[derive(Clone, Debug, PartialEq)]
pub struct Point<P = ()> {
    parameters: P,
    metrics: Arc<[String]>,
    rows: Vec<(u64, Vec<f64>)>,
}

impl<P> Point<P> {
    /// The point, as the experiment was given it.
    pub fn parameters(&self) -> &P {
        &self.parameters
    }

    /// The numbers of the replications, in the order of the [values](Self::values).
    pub fn replications(&self) -> impl ExactSizeIterator<Item = u64> {
        self.rows.iter().map(|&(number, _)| number)
    }

    /// A metric's value in each replication. Collect them into a `Tally`, from `devs-models`, for
    /// their mean and its confidence interval.
    ///
    /// # Errors
    ///
    /// If the experiment has no such metric.
    pub fn values<'a>(
        &'a self,
        metric: &str,
    ) -> Result<impl ExactSizeIterator<Item = f64> + use<'a, P>, ExperimentError> {
        let at = self.metrics.iter().position(|name| name == metric).ok_or_else(|| {
            let known = self.metrics.join("`, `");
            ExperimentError::Invalid(format!("there is no metric `{metric}`, only `{known}`"))
        })?;
        Ok(self.rows.iter().map(move |(_, values)| values[at]))
    }
}

/// A replication that returned an error or panicked. A simulation built with its seed and its
/// number runs it again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    point: usize,
    /// The parameters, as they are displayed.
    at: String,
    seed: u64,
    replication: u64,
    message: String,
}

impl Failure {
    /// Its index among the [`Results::points`].
    pub fn point(&self) -> usize {
        self.point
    }

    /// The value for [`SimulationBuilder::seed`](crate::SimulationBuilder::seed).
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The value for [`SimulationBuilder::replication`](crate::SimulationBuilder::replication).
    pub fn replication(&self) -> u64 {
        self.replication
    }

    /// The text of the error or the panic.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { at, seed, replication, message, .. } = self;
        write!(f, "replication {replication} (seed {seed}{at}): {message}")
    }
}

impl std::error::Error for Failure {}

//! Replications and parameter sweeps, on all cores.
//!
//! An [`Experiment`] calls a function once for each [`Replication`] of each point. The function
//! builds a model, runs it and returns its metrics, so the model need not be `Send`. The
//! [`Results`], and the CSV file that holds them, are the same for any number of threads.
//!
//! ```
//! use devs_runtime::experiment::Experiment;
//! use devs_runtime::prelude::*;
//!
//! #[atomic]
//! struct Clock { period: f64, ticks: u32 }
//!
//! impl Atomic for Clock {
//!     fn time_advance(&self) -> f64 { self.period }
//!     fn internal(&mut self, _: &mut Context) { self.ticks += 1 }
//! }
//!
//! let results = Experiment::sweep("clocks", 100.0, [2.0, 5.0])
//!     .parameter("period", |period| *period)
//!     .replications(3)
//!     .run(["ticks"], |replication| {
//!         let sim = replication.simulate(Clock { period: *replication.parameters(), ticks: 0 })?;
//!         Ok([sim.model().ticks.into()])
//!     })?;
//! assert!(results.points()[1].values("ticks")?.eq([20.0; 3]));
//! # Ok::<(), devs_runtime::experiment::ExperimentError>(())
//! ```

mod error;
mod file;
pub(crate) mod ledger;
mod plan;
#[cfg(feature = "mpi")]
mod ranks;
mod read;
mod replication;
mod results;
pub(crate) mod row;
mod run;

use std::fmt::Display;
use std::path::PathBuf;
use std::prelude::rust_2024::*;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use error::ExperimentError;
pub use replication::Replication;
pub use results::{Failure, Point, Results};

use crate::Time;

/// What to run: points of type `P`, each replicated up to an end time of type `T`.
#[derive(Clone, Debug)]
#[must_use = "an experiment does nothing until `run` is called"]
pub struct Experiment<P = (), T = f64> {
    name: String,
    points: Vec<P>,
    /// Each parameter's name, and its value at each point.
    parameters: Vec<(String, Vec<String>)>,
    replications: u64,
    seed: u64,
    warm_up: Option<T>,
    end: T,
    threads: Option<usize>,
    file: Option<PathBuf>,
    progress: bool,
    cancel: Option<Arc<AtomicBool>>,
}

impl<T: Time> Experiment<(), T> {
    /// Replications of one model, each of which runs until `end`.
    pub fn new(name: impl Into<String>, end: T) -> Self {
        Self::sweep(name, end, [()])
    }
}

impl<P, T: Time> Experiment<P, T> {
    /// Replications at each of the `points`. Name what they differ in with [`parameter`](Self::parameter).
    pub fn sweep(name: impl Into<String>, end: T, points: impl IntoIterator<Item = P>) -> Self {
        Self {
            name: name.into(),
            // One past the limit is enough for `run` to refuse them.
            points: points.into_iter().take(plan::REPLICATIONS + 1).collect(),
            parameters: Vec::new(),
            replications: 1,
            seed: 0,
            warm_up: None,
            end,
            threads: None,
            file: None,
            progress: true,
            cancel: None,
        }
    }

    /// Names a parameter, which becomes a column. A results file is resumed only if these agree, so
    /// name everything that affects the results, even if it is the same at every point.
    pub fn parameter<V: Display>(
        mut self,
        name: impl Into<String>,
        value: impl Fn(&P) -> V,
    ) -> Self {
        let values = self.points.iter().map(|point| value(point).to_string()).collect();
        self.parameters.push((name.into(), values));
        self
    }

    /// Sets the number of replications of each point. The default is 1.
    pub fn replications(self, replications: u64) -> Self {
        Self { replications, ..self }
    }

    /// Sets the [seed](crate::SimulationBuilder::seed) of every run. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the time at which measuring starts, which is [`Replication::warm_up`]. The default is 0.
    pub fn warm_up(self, until: T) -> Self {
        Self { warm_up: Some(until), ..self }
    }

    /// Runs on this many threads. The default is rayon's current pool, which has one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Writes each result to this CSV file as it comes, and skips those that the file already has.
    pub fn results_file(self, path: impl Into<PathBuf>) -> Self {
        Self { file: Some(path.into()), ..self }
    }

    /// Sets whether a progress bar is drawn when standard error is a terminal. By default it is.
    pub fn progress(self, progress: bool) -> Self {
        Self { progress, ..self }
    }

    /// Ends the experiment early once `flag` is set. What had not finished stays [pending](Results::pending).
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }
}

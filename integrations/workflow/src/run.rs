//! Runs a workflow, once or several times.

use std::collections::BTreeMap;
use std::error::Error as AnyError;
use std::io::Write;
use std::sync::Mutex;

use devs_runtime::SimulationBuilder;
use devs_runtime::experiment::Experiment;
use devs_runtime::prelude::*;

use crate::models::{Controller, Ports};
use crate::results::Measured;
use crate::{Error, Log, Results, Workflow};

/// About how many rounds pass between two reports of progress.
const STRETCH: f64 = 200_000.0;

/// The options of a run.
#[must_use = "a run does nothing until `finish` is called"]
pub struct Run<'a> {
    workflow: &'a Workflow,
    seed: u64,
    replications: u64,
    log: Mutex<Option<&'a mut (dyn Write + Send)>>,
    progress: Option<&'a (dyn Fn(u64) + Sync)>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(workflow: &'a Workflow) -> Self {
        Self { workflow, seed: 0, replications: 1, log: Mutex::new(None), progress: None }
    }

    /// Sets the seed of its random numbers. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many independent runs are made, on all cores. The default is 1.
    pub fn replications(self, replications: u64) -> Self {
        Self { replications, ..self }
    }

    /// Writes the [`Log`] of the first replication as it runs.
    pub fn log(self, to: &'a mut (dyn Write + Send)) -> Self {
        Self { log: Mutex::new(Some(to)), ..self }
    }

    /// Calls `progress` now and then, with the number of cases that have ended since.
    pub fn progress(self, progress: &'a (dyn Fn(u64) + Sync)) -> Self {
        Self { progress: Some(progress), ..self }
    }

    /// Runs until every case has ended, or has been given up.
    ///
    /// # Errors
    ///
    /// If the log cannot be written, or the number of replications cannot be.
    pub fn finish(self) -> Result<Results, Error> {
        let refuse = |problem: &dyn std::fmt::Display| {
            Error::new(self.workflow.diagram.file(), None, problem)
        };
        let measured = Mutex::new(BTreeMap::new());
        let experiment =
            Experiment::new("workflow", f64::MAX).seed(self.seed).replications(self.replications);
        let outcome = experiment.progress(false).run(["cases"], |replication| {
            let log = self
                .log
                .lock()
                .map_err(|error| error.to_string())?
                .take_if(|_| replication.number() == 0);
            let builder = replication.builder(self.workflow.build(log.is_some()));
            let one = self.replicate(builder, log)?;
            measured.lock().map_err(|error| error.to_string())?.insert(replication.number(), one);
            Ok([self.workflow.cases() as f64])
        });
        if let Some(failure) = outcome.map_err(|error| refuse(&error))?.failures().first() {
            return Err(refuse(&failure.message()));
        }
        let measured = measured.into_inner().map_err(|error| refuse(&error))?;
        Ok(Results::new(self.workflow, &Vec::from_iter(measured.into_values())))
    }

    fn replicate(
        &self,
        builder: SimulationBuilder<Network<Ports>>,
        log: Option<&mut (dyn Write + Send)>,
    ) -> Result<Measured, Box<dyn AnyError>> {
        // The limit on the steps of a case ends any loop that takes no time.
        let mut sim = builder.round_limit(u64::MAX).build()?;
        let mut log = log.map(|to| Log::new(self.workflow, to));
        let controller = sim.model().find::<Controller>(&self.workflow.names.controller)?;
        let (mut span, mut ended) = (1.0, 0);
        while let Some(next) = sim.next_event_time() {
            let before = sim.counts().rounds;
            sim.run_until_with(next + span, |_, out| {
                log.iter_mut().for_each(|log| out.done.iter().for_each(|one| log.add(one)))
            })?;
            span = (span * (STRETCH / (sim.counts().rounds - before) as f64).clamp(0.1, 4.0))
                .clamp(1e-6, 1e12);
            flush(&mut log)?;
            let state = sim.model().get(controller)?;
            let before = std::mem::replace(&mut ended, state.arrived() - state.open());
            self.progress.into_iter().for_each(|progress| progress(ended - before));
        }
        flush(&mut log)?;
        Ok(Measured::of(self.workflow, sim.model()).expect("it is the network of this workflow"))
    }
}

fn flush(log: &mut Option<Log<impl Write>>) -> Result<(), String> {
    let Some(log) = log else { return Ok(()) };
    log.flush().map_err(|error| format!("cannot write the log: {error}"))
}

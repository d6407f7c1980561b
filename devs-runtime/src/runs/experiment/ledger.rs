//! The account of a running experiment: what is done, its file and its progress bar.
//!
//! A runner opens a [`Ledger`], passes each [pending](Ledger::pending) job to
//! [`Experiment::run_job`] wherever it likes, [records](Ledger::record) the rows in any order, and
//! [closes](Ledger::close) it.

use std::collections::BTreeMap;
use std::iter;
use std::prelude::rust_2024::*;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::file::ResultsFile;
use super::plan::{self, Plan, Spelling};
use super::row::{Job, Measured, Row};
use super::{Experiment, ExperimentError, Results};
use crate::Time;

const BAR: &str = "{wide_bar} {pos}/{len} replications, {eta} left";

pub(crate) struct Ledger {
    plan: Plan,
    rows: BTreeMap<Job, Measured>,
    file: Option<ResultsFile>,
    /// The plan in the file's spelling, if that is another. Appended rows keep to it.
    unguarded: Option<Plan>,
    bar: ProgressBar,
}

impl Ledger {
    /// Checks the experiment, and reads its results file.
    pub(crate) fn open<P, T: Time>(
        experiment: &Experiment<P, T>,
        metrics: &[&str],
    ) -> Result<Self, ExperimentError> {
        let plan = Plan::new(experiment, metrics, Spelling::Guarded)?;
        let open = |plan: &Plan| experiment.file.as_ref().map(|path| ResultsFile::open(path, plan));
        let (mut opened, mut unguarded) = (open(&plan), None);
        if let Some(Err(ExperimentError::Refused { line: first, .. })) = opened {
            let other = Plan::new(experiment, metrics, Spelling::Unguarded)?;
            match open(&other) {
                // The file's spelling is the one that gets further.
                Some(Err(ExperimentError::Refused { line, .. })) if line <= first => {}
                again => (opened, unguarded) = (again, Some(other)),
            }
        }
        let (file, rows) = opened.transpose()?.unzip();
        let rows = rows.unwrap_or_default();
        let pending = plan.replications * plan.points.len() as u64 - rows.len() as u64;
        // It hides itself unless standard error is a terminal.
        let bar =
            if experiment.progress { ProgressBar::new(pending) } else { ProgressBar::hidden() };
        let style = ProgressStyle::with_template(BAR).expect("the template is valid");
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        bar.tick();
        Ok(Self { plan, rows, file, unguarded, bar })
    }

    /// The jobs that have no row.
    pub(crate) fn pending(&self) -> Vec<Job> {
        self.plan.jobs().filter(|job| !self.rows.contains_key(job)).collect()
    }

    /// The rows that it has.
    #[cfg(feature = "mpi")]
    pub(super) fn rows(&self) -> Vec<Row> {
        self.rows.iter().map(|(&job, measured)| Row { job, measured: measured.clone() }).collect()
    }

    /// A number that tells experiments apart.
    #[cfg(feature = "mpi")]
    pub(super) fn digest(&self) -> u64 {
        crate::base::hash::Mixer::of(&std::format!("{:?}", self.plan))
    }

    /// Takes the row of a pending job.
    pub(crate) fn record(&mut self, Row { job, measured }: Row) -> Result<(), ExperimentError> {
        if let Some(file) = &mut self.file {
            file.append(&self.unguarded.as_ref().unwrap_or(&self.plan).row(job, &measured))?;
        }
        self.rows.insert(job, measured);
        self.bar.inc(1);
        Ok(())
    }

    /// Puts the file in order, and gives the results.
    pub(crate) fn close<P, T>(
        self,
        experiment: Experiment<P, T>,
    ) -> Result<Results<P>, ExperimentError> {
        let Self { plan, rows, file, .. } = self;
        if let Some(file) = file {
            let lines = rows.iter().map(|(&job, measured)| plan.row(job, measured));
            file.close(iter::once(plan::line(&plan.header)).chain(lines))?;
        }
        Ok(Results::new(experiment, plan.metrics, rows))
    }
}

//! Runs the jobs of an experiment on rayon.

use std::any::Any;
use std::error::Error;
use std::format;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::prelude::rust_2024::*;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use rayon::ThreadPoolBuilder;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::ledger::Ledger;
use super::row::{Job, Row};
use super::{Experiment, ExperimentError, Replication, Results};
use crate::Time;

impl<P, T: Time> Experiment<P, T> {
    /// Calls `replicate` for each replication of each point. It returns a value for each of the `metrics`.
    ///
    /// If it returns an error or panics, that replication is among the [`Results::failures`], and
    /// the others go on.
    ///
    /// # Errors
    ///
    /// If a setting is not valid, or if the results file is another experiment's or cannot be written.
    pub fn run<const N: usize>(
        self,
        metrics: [&str; N],
        replicate: impl Fn(&Replication<'_, P, T>) -> Result<[f64; N], Box<dyn Error>> + Sync,
    ) -> Result<Results<P>, ExperimentError>
    where
        P: Sync,
    {
        let ledger = Ledger::open(&self, &metrics)?;
        run_pending(ledger, self.threads, &|job| self.run_job(job, &replicate))?.close(self)
    }

    /// Gives no row after a cancellation, since the run may have been cut short.
    pub(crate) fn run_job<const N: usize>(
        &self,
        job: Job,
        replicate: impl Fn(&Replication<'_, P, T>) -> Result<[f64; N], Box<dyn Error>>,
    ) -> Option<Row> {
        let cancelled = || self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Acquire));
        if cancelled() {
            return None;
        }
        let run = || match replicate(&Replication { experiment: self, job }) {
            Ok(values) => Ok(values.into()),
            Err(error) => Err(error.to_string()),
        };
        let measured = catch_unwind(AssertUnwindSafe(run))
            .unwrap_or_else(|panic| Err(format!("panicked: {}", message(&*panic))));
        (!cancelled()).then_some(Row { job, measured })
    }
}

fn message(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

/// It is not generic, so that rayon's code is compiled once.
fn run_pending(
    ledger: Ledger,
    threads: Option<usize>,
    run: &(dyn Fn(Job) -> Option<Row> + Sync),
) -> Result<Ledger, ExperimentError> {
    let (jobs, ledger) = (ledger.pending(), Mutex::new(ledger));
    let record = |row| ledger.lock().unwrap_or_else(PoisonError::into_inner).record(row);
    // The bridge hands out one job at a time, so a slow one holds up no other.
    let work = || jobs.into_iter().par_bridge().filter_map(run).try_for_each(record);
    let builder = || ThreadPoolBuilder::new().stack_size(crate::base::stack::size());
    if threads.is_none() && rayon::current_thread_index().is_none() {
        // It fails if the application has set up the global pool, which is then used as it is.
        _ = builder().build_global();
    }
    match threads.map(|threads| builder().num_threads(threads).build()) {
        Some(Ok(pool)) => pool.install(work)?,
        Some(Err(error)) => return Err(ExperimentError::Threads(error.to_string())),
        None => work()?,
    }
    Ok(ledger.into_inner().unwrap_or_else(PoisonError::into_inner))
}

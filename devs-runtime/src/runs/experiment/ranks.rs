//! Runs the jobs of an experiment on MPI ranks.

use std::error::Error;
use std::prelude::rust_2024::*;

use super::ledger::Ledger;
use super::row::Row;
use super::{Experiment, ExperimentError, Replication, Results};
use crate::Time;
use crate::process::Ranks;

/// The jobs that a rank runs between two exchanges. More would even out their lengths better, and
/// lose more in a crash.
const BATCH: usize = 8;

impl<P, T: Time> Experiment<P, T> {
    /// As [`run`](Self::run), with the same results, which every rank gets.
    ///
    /// The replications are dealt out in turn, and a rank runs one at a time. Rank 0 alone shows
    /// progress, and reads and writes the results file. A cancellation on any rank ends all.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), or if the ranks do not all run the same experiment.
    pub fn run_on_ranks<const N: usize>(
        mut self,
        ranks: &Ranks,
        metrics: [&str; N],
        replicate: impl Fn(&Replication<'_, P, T>) -> Result<[f64; N], Box<dyn Error>>,
    ) -> Result<Results<P>, ExperimentError> {
        let keeps_file = ranks.rank() == 0;
        if !keeps_file {
            (self.file, self.progress) = (None, false);
        }
        let opened = Ledger::open(&self, &metrics);
        let (mut ledger, _) = share(ranks, "open an experiment", opened, &[])?;
        let call = std::format!("run `{}` with the digest {:016x}", self.name, ledger.digest());
        let done = ledger.rows();
        let ((), done) = share(ranks, &call, Ok(()), &done)?;
        let mut recorded =
            done.into_iter().filter(|_| !keeps_file).try_for_each(|row| ledger.record(row));
        for batch in ledger.pending().chunks(BATCH * ranks.count()) {
            let jobs = batch.iter().skip(ranks.rank()).step_by(ranks.count());
            let rows: Vec<_> = jobs.filter_map(|&job| self.run_job(job, &replicate)).collect();
            let ((), rows) = share(ranks, &call, recorded, &rows)?;
            let is_cancelled = rows.len() < batch.len();
            recorded = rows.into_iter().try_for_each(|row| ledger.record(row));
            if is_cancelled {
                break;
            }
        }
        Ok(share(ranks, &call, recorded.and_then(|()| ledger.close(self)), &[])?.0)
    }
}

/// Gives every rank the rows of all, unless any has an error.
fn share<V>(
    ranks: &Ranks,
    call: &str,
    result: Result<V, ExperimentError>,
    rows: &[Row],
) -> Result<(V, Vec<Row>), ExperimentError> {
    let own = result.as_ref().map(|_| rows.iter().map(Row::to_bytes)).map_err(ToString::to_string);
    let shared = ranks.share(call, own);
    let (value, shared) =
        (result?, shared.map_err(|error| ExperimentError::Ranks(error.to_string()))?);
    Ok((value, shared.iter().filter_map(|bytes| Row::from_bytes(bytes)).collect()))
}

//! What stops a whole experiment.

use std::io;
use std::path::PathBuf;
use std::prelude::rust_2024::*;

/// Why an experiment could not run or be read. A replication that fails is a
/// [`Failure`](super::Failure) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExperimentError {
    /// A setting or a name is not valid.
    #[error("{0}")]
    Invalid(String),
    /// The results file is damaged, or is not of this experiment. It has not been changed.
    #[error("{}, line {line}: {reason}; mend the file, or name another", path.display())]
    #[non_exhaustive]
    Refused {
        /// The file.
        path: PathBuf,
        /// The line, from 1.
        line: u64,
        /// What is wrong with the line.
        reason: String,
    },
    /// The results file could not be read or written. It keeps the rows that it had.
    #[error("{}: {error}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        error: io::Error,
    },
    /// The threads could not be started.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// Another MPI rank has this error, or the ranks do not run the same experiment.
    #[error("{0}")]
    Ranks(String),
}

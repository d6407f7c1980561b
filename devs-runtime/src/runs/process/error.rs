//! The errors of linking and running processes.

use std::fmt::{self, Display};
use std::panic::{self, AssertUnwindSafe};
use std::prelude::rust_2024::*;

use crate::SimError;

/// What went wrong, and in which process. It reads the same on every rank.
#[derive(Clone, Debug, PartialEq)]
pub struct ProcessError {
    process: String,
    cause: ProcessCause,
}

/// The cause of a [`ProcessError`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProcessCause {
    /// A model failed, or the simulation refused a call.
    #[error("{0}")]
    Model(SimError),
    /// The process panicked with this text.
    #[error("it panicked: {0}")]
    Panicked(String),
    /// A name, a link, a handle, a time or a checkpoint cannot be used.
    #[error("{0}")]
    Invalid(String),
    /// A message, a value or a state could not be serialised, or read back.
    #[error("{0}")]
    Encoding(String),
    /// MPI could not start, or the ranks do not make the same calls.
    #[error("{0}")]
    Ranks(String),
    /// The error arose on another rank, which has the cause as a value.
    #[error("{text}")]
    #[non_exhaustive]
    Elsewhere {
        /// That rank.
        rank: usize,
        /// The cause, as it reads there.
        text: String,
    },
}

impl ProcessError {
    pub(super) fn new(process: &str, cause: ProcessCause) -> Self {
        Self { process: process.into(), cause }
    }

    pub(super) fn invalid(process: &str, problem: impl Into<String>) -> Self {
        Self::new(process, ProcessCause::Invalid(problem.into()))
    }

    /// The name of the process at fault. Empty if there is none.
    pub fn process(&self) -> &str {
        &self.process
    }

    /// What went wrong.
    pub fn cause(&self) -> &ProcessCause {
        &self.cause
    }
}

impl Display for ProcessError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.process.is_empty() {
            write!(f, "process `{}`: ", self.process)?;
        }
        self.cause.fmt(f)
    }
}

impl std::error::Error for ProcessError {}

/// Runs code of the user's. A panic becomes an error, so that no other process waits for this one.
pub(super) fn guard<V>(work: impl FnOnce() -> Result<V, ProcessCause>) -> Result<V, ProcessCause> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied());
        Err(ProcessCause::Panicked(text.unwrap_or("with a value that is not text").into()))
    })
}

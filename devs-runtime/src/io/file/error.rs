//! The error of saving and loading.

use std::fmt::{self, Display};
use std::io;
use std::path::{Path, PathBuf};
use std::prelude::rust_2024::*;

use super::VERSION;
use crate::SimError;
use crate::base::exact::compare::Loss;

/// What went wrong with a snapshot or a scenario, in which file and where in it.
#[derive(Debug)]
pub struct FileError(Box<Details>);

#[derive(Debug)]
struct Details {
    file: Option<PathBuf>,
    path: String,
    cause: FileCause,
}

/// The cause of a [`FileError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileCause {
    /// The file could not be read or written.
    #[error("{0}")]
    Io(io::Error),
    /// The file is something else.
    #[error("this is not a saved snapshot")]
    NotASnapshot,
    /// The file is cut short, fails its checksum, or is not well-formed text, JSON or TOML.
    #[error("{0}")]
    Malformed(String),
    /// The file has this format version, which a later release wrote.
    #[error("it has format version {0}, and this release reads up to version {VERSION}")]
    NewerVersion(u64),
    /// The file holds the state of a model with another name.
    #[error("it holds the state of a `{found}`, not of a `{expected}`")]
    #[non_exhaustive]
    OtherModel {
        /// The name in the file.
        found: String,
        /// The name of the model that it was loaded as.
        expected: &'static str,
    },
    /// A name or a value does not fit the model, or cannot be saved.
    #[error("{0}")]
    Invalid(String),
    /// The simulation cannot be saved, or cannot go on from the file.
    #[error("{}", .0.cause())]
    Simulation(SimError),
}

impl FileError {
    pub(super) fn at(path: impl Into<String>, cause: FileCause) -> Self {
        Self(Box::new(Details { file: None, path: path.into(), cause }))
    }

    pub(super) fn new(cause: FileCause) -> Self {
        Self::at("", cause)
    }

    pub(super) fn io(error: io::Error) -> Self {
        Self::new(FileCause::Io(error))
    }

    pub(super) fn malformed(problem: impl Display) -> Self {
        Self::new(FileCause::Malformed(problem.to_string()))
    }

    pub(super) fn invalid(path: impl Into<String>, problem: impl Display) -> Self {
        Self::at(path, FileCause::Invalid(problem.to_string()))
    }

    pub(super) fn tracked(error: serde_path_to_error::Error<impl Display>) -> Self {
        let path = error.path().to_string();
        // A key that could not be read shows as `?`.
        Self::invalid(path.trim_end_matches(['?', '.']), error.inner())
    }

    pub(super) fn lost(Loss { path, problem }: Loss) -> Self {
        Self::invalid(path, problem)
    }

    pub(crate) fn simulation(error: SimError) -> Self {
        Self::at(error.path().to_owned(), FileCause::Simulation(error))
    }

    pub(super) fn under(mut self, parent: &str) -> Self {
        self.0.path = crate::model::error::join(parent, &self.0.path);
        self
    }

    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.0.file = Some(file.into());
        self
    }

    /// The file, unless the scenario was given as text.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The place in the file, such as `state.line.stages[3]`. Empty for the file as a whole.
    /// For [`FileCause::Simulation`] it is the path of the model at fault.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// What went wrong.
    pub fn cause(&self) -> &FileCause {
        &self.0.cause
    }
}

impl Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.file() {
            write!(f, "{}: ", file.display())?;
        }
        if !self.path().is_empty() {
            write!(f, "at `{}`: ", self.path())?;
        }
        self.cause().fmt(f)
    }
}

impl std::error::Error for FileError {}

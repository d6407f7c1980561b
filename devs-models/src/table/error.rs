//! Why a table was refused.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::prelude::rust_2024::*;

/// A refusal. Its message gives the file, the line and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableError {
    path: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
}

impl TableError {
    pub(super) fn new(cause: impl Display) -> Self {
        Self { path: None, line: None, cause: cause.to_string() }
    }

    pub(super) fn at(line: usize, cause: impl Display) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.into()), ..self }
    }

    /// The line at fault, from 1, unless the whole file is.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for TableError {}

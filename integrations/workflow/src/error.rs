//! What is wrong with a diagram, a scenario or a run.

use std::fmt::{self, Display};

/// A problem and its place. It displays as `order.bpmn:12: the problem`.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    file: String,
    line: Option<usize>,
    problem: String,
}

impl Error {
    pub(crate) fn new(file: &str, line: impl Into<Option<usize>>, problem: impl Display) -> Self {
        Self { file: file.into(), line: line.into(), problem: problem.to_string() }
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line in the file, from 1, if the problem has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong.
    pub fn problem(&self) -> &str {
        &self.problem
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))?;
        write!(f, ": {}", self.problem)
    }
}

/// The same text, since this is what `unwrap` and a failed `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

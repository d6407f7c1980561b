//! A place in the tree of a model's state.

use std::format;
use std::prelude::rust_2024::*;

use super::FileError;
use crate::base::exact::too_deep;
use crate::base::exact::writer::MARK;
use crate::base::suggest;
use crate::limits::NESTING;
use crate::model::error::join;

#[derive(Clone, Default)]
pub(super) struct StatePath {
    /// As the user spells it.
    pub(super) path: String,
    /// As an error of reading spells it.
    tracked: String,
    /// As a JSON pointer.
    pub(super) pointer: String,
    /// The pointer without its indices. The elements of a list share it, as they do their type.
    pub(super) pattern: String,
    depth: usize,
}

impl StatePath {
    fn enter(&mut self, token: &str) -> Result<(), FileError> {
        self.pointer += token;
        self.depth += 1;
        if self.depth > NESTING { Err(self.refuse(too_deep())) } else { Ok(()) }
    }

    pub(super) fn enter_field(&mut self, name: &str) -> Result<(), FileError> {
        let token = format!("/{}", name.replace('~', "~0").replace('/', "~1"));
        self.tracked = join(&self.tracked, name);
        self.pattern += &token;
        self.enter(&token)
    }

    pub(super) fn enter_named(&mut self, name: &str) -> Result<(), FileError> {
        self.enter_field(name).map(|()| self.path = join(&self.path, name))
    }

    pub(super) fn enter_element(&mut self, at: usize) -> Result<(), FileError> {
        self.tracked += &format!("[{at}]");
        self.enter(&format!("/{at}"))
    }

    /// Whether an error could be about something here. One inside `flatten` or the like is reported
    /// further out.
    pub(super) fn may_cause(&self, error: &FileError) -> bool {
        let within = |inner: &str, outer: &str| {
            let rest = inner.strip_prefix(outer);
            rest.is_some_and(|rest| {
                outer.is_empty() || rest.is_empty() || rest.starts_with(['.', '['])
            })
        };
        let at = error.path();
        [&self.path, &self.tracked].iter().any(|path| within(path, at) || within(at, path))
    }

    /// How much further in or out an error lies that [may be about](Self::may_cause) this place.
    pub(super) fn steps_from(&self, error: &FileError) -> usize {
        let steps = |path: &str| path.matches(['.', '[']).count();
        steps(&self.tracked).abs_diff(steps(error.path()))
    }

    pub(super) fn unknown<'a>(
        &self,
        name: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> FileError {
        self.refuse(suggest::unknown("field", name, known.filter(|key| *key != MARK)))
    }

    pub(super) fn refuse(&self, problem: String) -> FileError {
        FileError::invalid(&*self.path, problem)
    }
}

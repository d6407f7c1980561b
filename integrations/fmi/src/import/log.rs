//! The last messages of an instance.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

const KEPT: usize = 100;
const IN_AN_ERROR: usize = 10;
const MESSAGE_CHARACTERS: usize = 4000;

/// Nothing that is locked here is left half changed by a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The name of a status. Both versions number them alike.
pub(super) fn status_name(status: i32) -> &'static str {
    let names = ["ok", "warning", "discard", "error", "fatal", "pending"];
    usize::try_from(status).ok().and_then(|status| names.get(status)).unwrap_or(&"unknown")
}

/// It is locked, since a unit may write from threads of its own.
#[derive(Default)]
pub(super) struct Log(Mutex<VecDeque<String>>);

impl Log {
    pub(super) fn push(&self, status: i32, message: &str) {
        let mut line =
            if status == 0 { String::new() } else { format!("{}: ", status_name(status)) };
        line.extend(message.trim_end().chars().take(MESSAGE_CHARACTERS));
        let mut lines = lock(&self.0);
        if lines.len() == KEPT {
            lines.pop_front();
        }
        lines.push_back(line);
    }

    pub(super) fn lines(&self) -> Vec<String> {
        lock(&self.0).iter().cloned().collect()
    }

    /// What ends the text of an error.
    pub(super) fn ending(&self) -> String {
        let lines = self.lines();
        match &lines[lines.len().saturating_sub(IN_AN_ERROR)..] {
            [] => "; its log is empty".into(),
            last => format!("; its log ends with:\n  {}", last.join("\n  ")),
        }
    }
}

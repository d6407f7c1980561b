//! Scenarios: some states and elapsed times, over a model's defaults.

use std::format;
use std::path::Path;
use std::prelude::rust_2024::*;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::merge::as_index;
use super::overlay::{self, read};
use super::times::At;
use super::{FileError, text, typed};
use crate::base::disk;
use crate::base::suggest;
use crate::model::error::join;
use crate::model::time::is_finite;
use crate::{Model, Time, TotalState};

const KEYS: [&str; 4] = ["start_time", "none", "state", "elapsed"];

impl<M: Model + Serialize + DeserializeOwned> TotalState<M> {
    /// Applies a scenario file, in TOML or JSON. See [`with_scenario_text`](Self::with_scenario_text).
    ///
    /// # Errors
    ///
    /// If the file cannot be read or parsed, or a name or a value does not fit the model.
    pub fn with_scenario(self, path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let applied = disk::read(path)
            .map_err(FileError::io)
            .and_then(|bytes| self.with_scenario_text(&text::decode(&bytes)?));
        applied.map_err(|error| error.in_file(path))
    }

    /// Sets the states and times that a scenario names, and leaves the others as they are.
    ///
    /// ```toml
    /// start_time = 10
    /// none = ["server.job"]          # options to empty, since TOML has no null
    ///
    /// [state]
    /// generator.period = 2
    /// "line.stages[1].speed" = 0.5
    ///
    /// [elapsed]
    /// generator = 1.5
    /// ```
    ///
    /// If any state is set, the whole model passes through serde, so a skipped field takes its default.
    ///
    /// # Errors
    ///
    /// If the text cannot be parsed, or a name or a value does not fit the model.
    pub fn with_scenario_text(mut self, text: &str) -> Result<Self, FileError> {
        let mut scenario = typed::parse(text)?;
        let mut keys = scenario.as_object().into_iter().flat_map(|table| table.keys());
        if let Some(key) = keys.find(|key| !KEYS.contains(&key.as_str())) {
            return Err(FileError::invalid("", suggest::unknown("section", key, KEYS.into_iter())));
        }
        let [start_time, none, state, elapsed] =
            KEYS.map(|key| scenario.get_mut(key).map(Value::take));
        if let Some(time) = start_time {
            self = self.start_time(finite(&time).map_err(|error| error.under("start_time"))?);
        }
        let none: Option<Vec<String>> =
            none.as_ref().map(read).transpose().map_err(|error| error.under("none"))?;
        if none.is_some() || state.is_some() {
            self.model = overlay::changed(&self.model, none.unwrap_or_default(), state)
                .map_err(|error| error.under("state"))?;
            // Collections may have other lengths now.
            if let Ok(timing) = self.times.timing.clone() {
                self.times.adopt(crate::engine::describe(&self.model), timing);
            }
        }
        if let Some(times) = elapsed {
            self.set_elapsed_times("", &times).map_err(|error| error.under("elapsed"))?;
        }
        Ok(self)
    }

    fn set_elapsed_times(&mut self, path: &str, times: &Value) -> Result<(), FileError> {
        match times {
            Value::Object(entries) => entries.iter().try_for_each(|(key, times)| {
                let path = as_index(key, true)
                    .map_or_else(|| join(path, key), |index| format!("{path}{index}"));
                self.set_elapsed_times(&path, times)
            }),
            Value::Array(elements) => {
                (0..).zip(elements).try_for_each(|(index, times): (usize, _)| {
                    self.set_elapsed_times(&format!("{path}[{index}]"), times)
                })
            }
            time => match finite(time).map_err(|error| error.under(path))? {
                time if time < M::Time::ZERO => {
                    Err(FileError::invalid(path, "an elapsed time cannot be negative"))
                }
                time => self
                    .set_elapsed(path, time)
                    .map_err(|fault| FileError::invalid(path, fault.cause)),
            },
        }
    }
}

fn finite<T: Time>(value: &Value) -> Result<T, FileError> {
    let At(time) = read(value)?;
    is_finite(time).then_some(time).ok_or_else(|| FileError::invalid("", "the time must be finite"))
}

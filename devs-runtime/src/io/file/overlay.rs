//! Makes a model from its old state and the values of a scenario.
//!
//! The tree of a state does not show aliases, skipped fields or the type of a map's keys. Only the
//! model's `Deserialize` knows them, so where it matters it is asked, with trees that differ a little.

use std::collections::BTreeSet;
use std::prelude::rust_2024::*;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Track;

use super::merge::{Doubt, Hints, Merge, Named, unmark};
use super::state_path::StatePath;
use super::{FileError, erased};
use crate::base::exact::reader::Strict;
use crate::base::exact::writer::Exact;
use crate::base::exact::{Dialect, compare};
use crate::base::suggest;

/// The most fields of a struct among which an alias is sought.
const FIELDS: usize = 256;

pub(super) fn changed<M: Serialize + DeserializeOwned>(
    model: &M,
    none: Vec<String>,
    values: Option<Value>,
) -> Result<M, FileError> {
    let mut changes: Vec<_> = none.into_iter().map(|path| (path, Value::Null)).collect();
    changes.extend(values.map(|values| (String::new(), values)));
    let overlay = Overlay { old: tree(model)?, changes, echo: |state| tree(&read::<M>(state)?) };
    read(&overlay.settle()?)
}

pub(super) fn read<T: DeserializeOwned>(value: &Value) -> Result<T, FileError> {
    let mut found = None;
    lend(value, &mut |source| T::deserialize(source).map(|value| found = Some(value)))?;
    Ok(found.expect("it was read"))
}

fn lend(value: &Value, reader: erased::Reader<'_>) -> Result<(), FileError> {
    let mut track = Track::new();
    let read = erased::read(value, |source| {
        let source = serde_path_to_error::Deserializer::new(source, &mut track);
        erased::read(Strict::new(source, Dialect::Text), reader)
    });
    read.map_err(|error| FileError::tracked(serde_path_to_error::Error::new(track.path(), error)))
}

fn tree(value: &impl Serialize) -> Result<Value, FileError> {
    serde_path_to_error::serialize(&Exact::marked(value), serde_json::value::Serializer)
        .map_err(FileError::tracked)
}

struct Overlay {
    old: Value,
    changes: Vec<(String, Value)>,
    /// Reads a model from a tree, and gives the tree that it writes.
    echo: fn(&Value) -> Result<Value, FileError>,
}

impl Overlay {
    /// The tree that the model accepts, with every name in use. Each retry has one more hint.
    fn settle(&self) -> Result<Value, FileError> {
        let (mut hints, mut earlier) = (Hints::default(), None::<(StatePath, FileError)>);
        loop {
            let mut merge = Merge::new(&hints);
            let error = match self.attempt(&mut merge) {
                Ok(state) => return Ok(state),
                Err(error) => error,
            };
            let Merge { named, doubts, .. } = merge;
            let mut suspects = named.iter().filter(|new| new.is_new && new.place.may_cause(&error));
            let mut asked = BTreeSet::new();
            let alias = suspects.find_map(|Named { place, name, .. }| {
                let alias = (place.pattern.clone(), name.clone());
                let is_open = !hints.aliases.contains_key(&alias) && asked.insert(alias.clone());
                Some((alias, is_open.then(|| self.field_behind(place, name))??))
            });
            if let Some((alias, field)) = alias {
                hints.aliases.insert(alias, field);
                continue;
            }
            let doubts = doubts.into_iter().filter(|doubt| doubt.place.may_cause(&error));
            let doubt = doubts.min_by_key(|doubt| doubt.place.steps_from(&error));
            // If another reading has not helped, the first may have had the better message.
            let error = match earlier.take() {
                Some((place, first)) if was_path(&place, &first, &error) => first,
                _ => misspelt(error, &named),
            };
            let Some(Doubt { place, topic, reading }) = doubt else { return Err(error) };
            hints.readings.insert(topic, reading);
            earlier = Some((place, error));
        }
    }

    fn attempt(&self, merge: &mut Merge<'_>) -> Result<Value, FileError> {
        let mut state = self.old.clone();
        for (path, value) in &self.changes {
            merge.set(&mut state, path, value.clone())?;
        }
        unmark(&mut state);
        let result = (self.echo)(&state)?;
        self.check_used(&mut state, &result, &merge.named).map(|()| state)
    }

    /// The field that `name` is an alias of: the one that occurs twice once `name` is there too.
    fn field_behind(&self, place: &StatePath, name: &str) -> Option<String> {
        let mut state = self.old.clone();
        unmark(&mut state);
        let fields = state.pointer(&place.pointer)?.as_object()?.clone();
        // It needs a value of the right type, if it is read before the field.
        for value in fields.into_values().take(FIELDS) {
            state.pointer_mut(&place.pointer)?[name] = value;
            let problem = (self.echo)(&state).err()?.cause().to_string();
            if let Some(field) = quoted_after("duplicate field", &problem) {
                return Some(field.into());
            } else if quoted_after("there is no field", &problem) == Some(name) {
                break;
            }
        }
        None
    }

    /// Finds a name that the model drops in silence, as flattened structs and some enums do.
    fn check_used(
        &self,
        state: &mut Value,
        result: &Value,
        named: &[Named],
    ) -> Result<(), FileError> {
        let mut used = BTreeSet::new();
        for Named { place, name, .. } in named {
            let written = result.pointer(&place.pointer).and_then(Value::as_object);
            if written.is_some_and(|fields| fields.contains_key(name)) {
                continue;
            }
            // Elements of a list that look alike are asked about once.
            let known: Vec<_> = written.into_iter().flat_map(|fields| fields.keys()).collect();
            if used.insert((&place.pattern, name, known.clone()))
                && self.ignores(state, place, name)
            {
                let old = self.old.pointer(&place.pointer).and_then(Value::as_object);
                let skipped = old.into_iter().flat_map(|fields| fields.keys());
                let skipped = skipped.filter(|old| *old != name && !known.contains(old));
                return Err(
                    place.unknown(name, known.iter().copied().chain(skipped).map(|key| &**key))
                );
            }
        }
        Ok(())
    }

    /// Whether the model takes any value under this name, as it does only for one that it never reads.
    fn ignores(&self, state: &mut Value, place: &StatePath, name: &str) -> bool {
        let swap = |state: &mut Value, value| {
            let slot = state.pointer_mut(&place.pointer)?.get_mut(name)?;
            Some(std::mem::replace(slot, value))
        };
        let Some(value) = swap(state, true.into()) else { return false };
        let first = (self.echo)(state);
        swap(state, serde_json::json!([[name]]));
        let ignores = first.is_ok_and(|first| {
            (self.echo)(state).is_ok_and(|second| compare::same(&first, &second).is_ok())
        });
        swap(state, value);
        ignores
    }
}

/// The name in a message such as ``missing field `speed` ``.
fn quoted_after<'a>(start: &str, message: &'a str) -> Option<&'a str> {
    message.strip_prefix(start)?.strip_prefix(" `")?.split('`').next()
}

/// Whether the errors from two readings of a key at `place` show that it was meant as a path.
fn was_path(place: &StatePath, as_path: &FileError, as_key: &FileError) -> bool {
    let (first, second) = (as_path.cause().to_string(), as_key.cause().to_string());
    let unknown =
        quoted_after("there is no field", &second).or(quoted_after("there is no variant", &second));
    unknown.is_some_and(|name| name.contains(['.', '[', '"']))
        || place.may_cause(as_key)
            && ["did you mean", "missing field", "index", "nested"]
                .iter()
                .any(|words| first.contains(words))
}

/// A field that is missing may have been misspelt, where unknown names are dropped.
fn misspelt(error: FileError, named: &[Named]) -> FileError {
    let problem = error.cause().to_string();
    let Some(field) = quoted_after("missing field", &problem) else { return error };
    let near = named.iter().filter(|near| near.name != field && near.place.may_cause(&error));
    let near = near.filter_map(|near| Some((suggest::nearness(&near.name, field)?, near)));
    let nearest = near.min_by_key(|(distance, _)| *distance);
    nearest.map_or(error, |(_, near)| near.place.unknown(&near.name, [field].into_iter()))
}

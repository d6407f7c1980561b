//! Lays the values of a scenario over the tree of a model's state.

use std::format;
use std::prelude::rust_2024::*;

use serde_json::{Map, Value};

use super::FileError;
use super::reader::too_deep;
use super::writer::MARK;
use crate::base::suggest;
use crate::limits::NESTING;
use crate::model::error::join;
use crate::model::path::{Extent, bare, find_step};

/// A place in the state.
#[derive(Clone, Default)]
struct StatePath {
    /// As the user spells it.
    path: String,
    /// As a JSON pointer.
    pointer: String,
    depth: usize,
}

impl StatePath {
    fn enter(&mut self, key: &str) -> Result<(), FileError> {
        self.pointer += &format!("/{}", key.replace('~', "~0").replace('/', "~1"));
        self.depth += 1;
        if self.depth > NESTING { Err(self.refuse(too_deep())) } else { Ok(()) }
    }

    fn unknown(&self, name: &str, fields: &Map<String, Value>) -> FileError {
        let known = fields.keys().map(String::as_str).filter(|key| *key != MARK);
        self.refuse(suggest::unknown("field", name, known))
    }

    fn refuse(&self, problem: String) -> FileError {
        FileError::invalid(&*self.path, problem)
    }
}

/// Remembers the names that the scenario has added: entries of maps, variants, or mistakes.
#[derive(Default)]
pub(super) struct Merge {
    added: Vec<(StatePath, String)>,
}

impl Merge {
    /// Sets what `key` names in `state`, which `Exact::marked` made.
    pub(super) fn set(
        &mut self,
        state: &mut Value,
        key: &str,
        value: Value,
    ) -> Result<(), FileError> {
        self.set_at(state, StatePath::default(), key, value)
    }

    fn set_at(
        &mut self,
        mut node: &mut Value,
        mut place: StatePath,
        key: &str,
        value: Value,
    ) -> Result<(), FileError> {
        let literal = node.get(key).is_some();
        let steps = if literal { std::vec![key] } else { steps(key) };
        for (position, &step) in steps.iter().enumerate() {
            // What is new has no elements, so an index after an unknown name shows a mistake in it.
            if let (Some(fields), Some(next)) = (node.as_object(), steps.get(position + 1))
                && next.starts_with('[')
                && !step.starts_with('[')
                && !fields.contains_key(bare(step))
                && extent(node) == Extent::Single
            {
                return Err(place.unknown(step, fields));
            }
            node = self.step(node, &mut place, step, literal, value.is_null())?;
        }
        match value {
            Value::Object(entries) => {
                if !node.is_array() && !node.is_object() {
                    *node = empty();
                }
                entries
                    .into_iter()
                    .try_for_each(|(key, value)| self.set_at(node, place.clone(), &key, value))
            }
            value => {
                *node = value;
                Ok(())
            }
        }
    }

    fn step<'a>(
        &mut self,
        node: &'a mut Value,
        place: &mut StatePath,
        step: &str,
        literal: bool,
        null: bool,
    ) -> Result<&'a mut Value, FileError> {
        let extent = extent(node);
        if !literal && let Some(index) = as_index(step, extent != Extent::Single) {
            return element(node, extent, place, &index);
        }
        if node.is_array() {
            return Err(place.refuse(format!("it is a list, and needs an index before `{step}`")));
        }
        if !node.is_object() {
            *node = empty();
        }
        let name = if literal { step } else { bare(step) };
        let Value::Object(fields) = node else { unreachable!("it has just been made one") };
        if !fields.contains_key(name) {
            if fields.len() == 1 && !fields.contains_key(MARK) {
                // Another variant takes the place of this one.
                fields.clear();
            }
            // A field that is skipped when it is `None` would not be found again.
            if !null {
                self.added.push((place.clone(), name.into()));
            }
        }
        place.enter(name)?;
        place.path = join(&place.path, name);
        Ok(fields.entry(name).or_insert(Value::Null))
    }

    pub(super) fn has_added(&self) -> bool {
        !self.added.is_empty()
    }

    /// Finds names that the model dropped in silence, as flattened structs and some enums do.
    pub(super) fn check_kept(&self, result: &Value) -> Result<(), FileError> {
        for (place, name) in &self.added {
            if let Some(Value::Object(fields)) = result.pointer(&place.pointer)
                && !fields.contains_key(name)
            {
                return Err(place.unknown(name, fields));
            }
        }
        Ok(())
    }
}

fn empty() -> Value {
    Map::from_iter([(MARK.into(), Value::Null)]).into()
}

/// The step as an index in brackets, if it is one. In a collection, so is a bare number.
pub(super) fn as_index(step: &str, in_collection: bool) -> Option<String> {
    if step.starts_with('[') {
        return Some(step.into());
    }
    (in_collection && step.parse::<usize>().is_ok()).then(|| format!("[{step}]"))
}

/// Splits `a.b[1][[2, 3]]` into `a`, `b`, `[1]` and `[[2, 3]]`.
fn steps(path: &str) -> Vec<&str> {
    let mut steps = Vec::new();
    for part in path.split('.') {
        let (mut start, mut open) = (0, 0);
        for (at, byte) in part.bytes().enumerate() {
            if byte == b'[' && open == 0 {
                steps.push(part[start..at].trim());
                start = at;
            }
            open += isize::from(byte == b'[') - isize::from(byte == b']');
        }
        steps.push(part[start..].trim());
    }
    steps.retain(|step| !step.is_empty());
    steps
}

fn extent(node: &Value) -> Extent {
    let grid = || {
        let (shape, cells) = (node.get("shape")?.as_array()?, node.get("cells")?.as_array()?);
        let mut sides = [1; 3];
        for (axis, side) in shape.iter().enumerate() {
            *sides.get_mut(axis)? = side.as_u64()?.try_into().ok()?;
        }
        let len = sides.into_iter().try_fold(1, usize::checked_mul)?;
        (len == cells.len()).then_some(Extent::Grid(sides, shape.len()))
    };
    node.as_array().map(|list| Extent::List(list.len())).or_else(grid).unwrap_or(Extent::Single)
}

fn element<'a>(
    node: &'a mut Value,
    extent: Extent,
    place: &mut StatePath,
    index: &str,
) -> Result<&'a mut Value, FileError> {
    if extent == Extent::Single {
        return Err(
            place.refuse(format!("it is not a list or a grid, and takes no index `{index}`"))
        );
    }
    let name = place.path.rsplit('.').next().and_then(|last| last.split('[').next()).unwrap_or("");
    let (_, at) = find_step([(name, extent)].into_iter(), &format!("{name}{index}"))
        .map_err(|problem| place.refuse(problem))?;
    place.path += index;
    let list = if node.is_array() {
        node
    } else {
        place.enter("cells")?;
        &mut node["cells"]
    };
    place.enter(&at.to_string())?;
    Ok(&mut list[at])
}

/// Takes out what `Exact::marked` put in.
pub(super) fn unmark(node: &mut Value) {
    match node {
        Value::Array(elements) => elements.iter_mut().for_each(unmark),
        Value::Object(fields) => {
            fields.retain(|key, _| key != MARK);
            fields.values_mut().for_each(unmark);
        }
        _ => {}
    }
}

//! Lays the values of a scenario over the tree of a model's state.

use std::collections::BTreeMap;
use std::format;
use std::prelude::rust_2024::*;

use serde_json::{Map, Value};

use super::FileError;
use super::state_path::StatePath;
use crate::base::exact::keys;
use crate::base::exact::writer::MARK;
use crate::model::path::{Extent, bare, find_step};

/// How a new key is read, in the order in which they are tried.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Reading {
    /// `10.5` is the entry `5` of the entry `10`.
    #[default]
    Path,
    /// It is one key, a number.
    Key,
    /// It is one key, a string.
    Text,
}

/// What the tree does not tell about the model's types, by the pattern of each place.
#[derive(Default)]
pub(super) struct Hints {
    pub(super) readings: BTreeMap<String, Reading>,
    /// The field behind each alias.
    pub(super) aliases: BTreeMap<(String, String), String>,
}

/// A field, a variant or a key that the scenario names.
pub(super) struct Named {
    pub(super) place: StatePath,
    pub(super) name: String,
    /// Whether the tree lacked it.
    pub(super) is_new: bool,
}

/// A key that has another reading.
pub(super) struct Doubt {
    pub(super) place: StatePath,
    /// Its entry in [`Hints::readings`]: one for all the new keys of a place, or one of its own.
    pub(super) topic: String,
    pub(super) reading: Reading,
}

/// One attempt, and what it has met.
pub(super) struct Merge<'a> {
    hints: &'a Hints,
    pub(super) named: Vec<Named>,
    pub(super) doubts: Vec<Doubt>,
}

impl<'a> Merge<'a> {
    pub(super) fn new(hints: &'a Hints) -> Self {
        Self { hints, named: Vec::new(), doubts: Vec::new() }
    }

    /// Sets what `key` names in `state`, which `Exact::marked` made.
    pub(super) fn set(
        &mut self,
        state: &mut Value,
        key: &str,
        value: Value,
    ) -> Result<(), FileError> {
        let rest = Some(key).filter(|key| !key.is_empty());
        self.set_at(state, StatePath::default(), rest, value)
    }

    fn set_at(
        &mut self,
        mut node: &mut Value,
        mut place: StatePath,
        mut rest: Option<&str>,
        mut value: Value,
    ) -> Result<(), FileError> {
        while let Some(key) = rest {
            (node, rest) = self.step(node, &mut place, key)?;
        }
        if let Value::Object(entries) = value {
            if !node.is_array() && !node.is_object() {
                *node = empty();
            }
            return entries
                .into_iter()
                .try_for_each(|(key, value)| self.set_at(node, place.clone(), Some(&key), value));
        }
        self.note_names(&mut value, &place)?;
        *node = value;
        Ok(())
    }

    /// Takes the first step of `key`, and gives the rest.
    fn step<'n, 'k>(
        &mut self,
        node: &'n mut Value,
        place: &mut StatePath,
        key: &'k str,
    ) -> Result<(&'n mut Value, Option<&'k str>), FileError> {
        let (extent, (step, rest)) = (extent(node), split(key));
        let mut existing = node.as_object().and_then(|fields| existing(fields, key));
        if let (Some((name, Some(_))), Some(Value::Bool(true))) = (&existing, node.get(MARK)) {
            // In a map that has `web`, `web.example.com` may still be a new key.
            let (topic, mut entry) = (format!("{}/{key}/", place.pattern), place.clone());
            entry.enter_named(name)?;
            if self.hints.readings.contains_key(&topic) {
                existing = Some((key.into(), None));
            } else {
                self.doubts.push(Doubt { place: entry, topic, reading: Reading::Key });
            }
        }
        if existing.is_none() && extent != Extent::Single {
            match as_index(step, true) {
                Some(index) => return Ok((element(node, extent, place, &index)?, rest)),
                None if node.is_array() => {
                    let problem = format!("it is a list, and needs an index before `{step}`");
                    return Err(place.refuse(problem));
                }
                None => {}
            }
        }
        if !node.is_object() {
            *node = empty();
        }
        let Value::Object(fields) = node else { unreachable!("it has just been made one") };
        let (name, rest) = match existing {
            Some(found) => found,
            None => self.new_name(fields, place, key)?,
        };
        let is_new = !fields.contains_key(&name);
        if is_new && fields.len() == 1 && !fields.contains_key(MARK) {
            // Another variant takes the place of this one.
            fields.clear();
        } else if fields.is_empty() {
            // Or the next new entry would be taken for another variant.
            fields.insert(MARK.into(), Value::Null);
        }
        self.named.push(Named { place: place.clone(), name: name.clone(), is_new });
        place.enter_named(&name)?;
        Ok((fields.entry(name).or_insert(Value::Null), rest))
    }

    /// The first name of a key that [`existing`] does not know, and the rest.
    fn new_name<'k>(
        &mut self,
        fields: &Map<String, Value>,
        place: &StatePath,
        key: &'k str,
    ) -> Result<(String, Option<&'k str>), FileError> {
        let (step, rest) = split(key);
        let name = bare(step);
        if let Some(field) = self.hints.aliases.get(&(place.pattern.clone(), name.into())) {
            return Ok((field.clone(), rest));
        }
        let reading = self.reading(place, key, name != key);
        if reading > Reading::Path {
            return Ok((
                if reading == Reading::Text { keys::of_string(key) } else { key.into() },
                None,
            ));
        }
        if step.starts_with('[') {
            let problem = format!("it is not a list or a grid, and takes no index `{step}`");
            return Err(place.refuse(problem));
        }
        // What is new has no elements, so an index after an unknown name shows a mistake in it.
        if rest.is_some_and(|rest| rest.starts_with('[')) && !fields.contains_key(name) {
            self.named.push(Named { place: place.clone(), name: name.into(), is_new: true });
            return Err(place.unknown(name, fields.keys().map(String::as_str)));
        }
        Ok((name.into(), rest))
    }

    /// How to read a new key here. Notes the next way, if there is one.
    fn reading(&mut self, place: &StatePath, key: &str, splits: bool) -> Reading {
        let reading = self.hints.readings.get(&place.pattern).copied().unwrap_or_default();
        let next = match reading {
            Reading::Path if splits || key.starts_with('[') => Reading::Key,
            Reading::Path | Reading::Key if keys::is_json(key) => Reading::Text,
            _ => return reading,
        };
        self.doubts.push(Doubt {
            place: place.clone(),
            topic: place.pattern.clone(),
            reading: next,
        });
        reading
    }

    /// Notes the names inside a list, which are never paths.
    fn note_names(&mut self, value: &mut Value, place: &StatePath) -> Result<(), FileError> {
        match value {
            Value::Array(elements) => {
                let nested = elements.iter_mut().enumerate();
                for (at, element) in
                    nested.filter(|(_, inner)| inner.is_array() || inner.is_object())
                {
                    let mut place = place.clone();
                    place.enter_element(at)?;
                    place.path += &format!("[{at}]");
                    self.note_names(element, &place)?;
                }
            }
            Value::Object(fields) => {
                for (mut name, mut field) in std::mem::take(fields) {
                    if self.reading(place, &name, false) == Reading::Text {
                        name = keys::of_string(&name);
                    }
                    self.named.push(Named {
                        place: place.clone(),
                        name: name.clone(),
                        is_new: false,
                    });
                    let mut place = place.clone();
                    place.enter_named(&name)?;
                    self.note_names(&mut field, &place)?;
                    fields.insert(name, field);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// The most dots and brackets in a key of a map that a longer path can go through.
const KEY_PARTS: usize = 32;

/// The longest start of `key` that names one of `fields`, and the rest. A plain value has no parts.
fn existing<'k>(fields: &Map<String, Value>, key: &'k str) -> Option<(String, Option<&'k str>)> {
    let ends: Vec<_> = key.match_indices(['.', '[']).take(KEY_PARTS).map(|(at, _)| at).collect();
    [key.len()].into_iter().chain(ends.into_iter().rev()).find_map(|end| {
        let (start, rest) = (&key[..end], remainder(&key[end..]));
        let compact = keys::is_json(start).then(|| start.parse::<Value>().ok()).flatten();
        let spellings = [start.into(), keys::of_string(start), bare(start).into()];
        let mut spellings = spellings.into_iter().chain(compact.map(|key| key.to_string()));
        let name = spellings.find(|name| fields.contains_key(name))?;
        let has_parts = matches!(fields[&name], Value::Null | Value::Array(_) | Value::Object(_));
        (rest.is_none() || has_parts).then_some((name, rest))
    })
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

/// The first step of a path, and the rest. Those of `a.b[1][[2, 3]]` are `a`, `b`, `[1]` and `[[2, 3]]`.
fn split(path: &str) -> (&str, Option<&str>) {
    let (path, mut open) = (path.trim_start_matches(['.', ' ']), 0);
    let end = path.bytes().enumerate().position(|(at, byte)| {
        let ends = open == 0 && at > 0 && matches!(byte, b'.' | b'[');
        open += isize::from(byte == b'[') - isize::from(byte == b']');
        ends
    });
    let (step, rest) = path.split_at(end.unwrap_or(path.len()));
    (step.trim(), remainder(rest))
}

fn remainder(rest: &str) -> Option<&str> {
    Some(rest.trim_start_matches(['.', ' '])).filter(|rest| !rest.is_empty())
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
    let name = place.path.rsplit('.').next().and_then(|last| last.split('[').next()).unwrap_or("");
    let (_, at) = find_step([(name, extent)].into_iter(), &format!("{name}{index}"))
        .map_err(|problem| place.refuse(problem))?;
    place.path += index;
    let list = if node.is_array() {
        node
    } else {
        place.enter_field("cells")?;
        &mut node["cells"]
    };
    place.enter_element(at)?;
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

//! Reads the keys of a struct, and refuses those that are none of its fields.

use std::fmt;
use std::prelude::rust_2024::*;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, Visitor};

use super::{Dialect, keys};
use crate::base::suggest;

pub(super) type Name = &'static str;
pub(super) type Names = &'static [&'static str];

/// The next key of the struct `owner`, which has these fields.
pub(super) fn next_field<'de, A: MapAccess<'de>>(
    access: &mut A,
    owner: Name,
    fields: Names,
    dialect: Dialect,
) -> Result<Option<Field>, A::Error> {
    loop {
        match access.next_key_seed(FieldName(fields, dialect))? {
            Some(Err(problem)) => access.next_value_seed(Tag { owner, problem })?,
            found => return Ok(found.and_then(Result::ok)),
        }
    }
}

pub(super) fn unquoted(name: &str, dialect: Dialect) -> Option<String> {
    keys::unquote(name).filter(|_| dialect == Dialect::Text)
}

pub(super) enum Field {
    Name(Name),
    Position(u64),
}

/// Reads a key that should be one of a struct's fields. For any other it gives the message.
struct FieldName(Names, Dialect);

impl<'de> DeserializeSeed<'de> for FieldName {
    type Value = Result<Field, String>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for FieldName {
    type Value = Result<Field, String>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_u64<E: Error>(self, position: u64) -> Result<Self::Value, E> {
        Ok(Ok(Field::Position(position)))
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<Self::Value, E> {
        let (known, unquoted) = (self.0.iter().copied(), unquoted(key, self.1));
        let name = unquoted.as_deref().unwrap_or(key);
        let field = known.clone().find(|&known| known == name).map(Field::Name);
        Ok(field.ok_or_else(|| suggest::unknown("field", name, known)))
    }
}

/// Refuses the value of an unknown field, unless it is the name of the struct. A struct with
/// `#[serde(tag)]` writes that, but does not list it among its fields.
struct Tag {
    owner: Name,
    problem: String,
}

impl<'de> DeserializeSeed<'de> for Tag {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match <String as serde::Deserialize>::deserialize(deserializer) {
            Ok(tag) if tag == self.owner && !tag.is_empty() => Ok(()),
            _ => Err(D::Error::custom(self.problem)),
        }
    }
}

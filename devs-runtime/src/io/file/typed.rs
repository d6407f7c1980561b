//! What a person typed, in TOML or JSON, as one kind of tree.

use std::fmt;
use std::prelude::rust_2024::*;

use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::{FileError, text};
use crate::base::exact::reader::TOML_DATE;
use crate::base::exact::{numbers, words};

/// Unlike `Value`'s own reader, it keeps floats that are not finite and refuses a repeated key.
/// A date or a time becomes its text.
struct Typed(Value);

pub(super) fn parse(source: &str) -> Result<Value, FileError> {
    let source = text::unmarked(source);
    if source.trim().is_empty() {
        // More likely a failed export than a wish to change nothing.
        return Err(FileError::malformed("the scenario is empty"));
    }
    text::check_start(source)?;
    let Typed(value) = if text::is_json(source) {
        serde_json::from_str(source)
            .map_err(|error| FileError::malformed(text::json_problem(source, &error)))?
    } else {
        toml::from_str(source)
            .map_err(|error| FileError::malformed(error.to_string().trim_end()))?
    };
    Ok(value)
}

impl<'de> Deserialize<'de> for Typed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TypedVisitor).map(Self)
    }
}

struct TypedVisitor;

macro_rules! scalars {
    ($($method:ident($ty:ty))*) => {$(
        fn $method<E>(self, value: $ty) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for TypedVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value; write a number of more than 64 bits in quotes")
    }

    scalars! { visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_str(&str) }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(if value.is_finite() { value.into() } else { words::of_f64(value).into() })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let elements = std::iter::from_fn(|| access.next_element().transpose());
        elements.map(|element| element.map(|Typed(value)| value)).collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut map = Map::new();
        while let Some((key, Typed(value))) = access.next_entry::<String, _>()? {
            match (&*key, &value) {
                (TOML_DATE, Value::String(_)) => return Ok(value),
                (numbers::KEY, Value::String(number)) => return numbers::visit(number, self),
                _ => {}
            }
            if map.insert(key.clone(), value).is_some() {
                return Err(A::Error::custom(format_args!("the key `{key}` occurs twice")));
            }
        }
        Ok(map.into())
    }
}

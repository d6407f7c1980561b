//! Reads a value of any type from the text of a [key](super::keys).

use std::fmt;
use std::marker::PhantomData;
use std::prelude::rust_2024::*;

use serde::de::{DeserializeSeed, Deserializer, Error, IntoDeserializer, Visitor};
use serde_json::Value;

use super::reader::Strict;
use super::{Dialect, keys, words};

type Name = &'static str;
type Names = &'static [Name];

pub(super) struct Key<'a, 'de, E> {
    text: &'a str,
    /// The same, if it lasts as long as the input.
    borrowed: Option<&'de str>,
    /// Whether the text is to be parsed, and is not the string itself.
    is_json: bool,
    error: PhantomData<E>,
}

impl<'a, E: Error> Key<'a, '_, E> {
    pub(super) fn new(text: &'a str, dialect: Dialect) -> Self {
        let is_json = dialect == Dialect::Text && keys::is_json(text);
        Self { text, borrowed: None, is_json, error: PhantomData }
    }

    /// The key as a value would be written.
    fn value(&self) -> Result<Strict<Value>, E> {
        let value = match self.text {
            text if self.is_json => match keys::unquote(text) {
                Some(text) => text.into(),
                None => serde_json::from_str(text).map_err(E::custom)?,
            },
            text => words::escape(text).unwrap_or_else(|| text.into()).into(),
        };
        Ok(Strict::new(value, Dialect::Text))
    }

    /// For a type that reads a string. A person may leave out the quotes around one such as `1`.
    fn string(self) -> Self {
        Self { is_json: self.is_json && self.text.starts_with('"'), ..self }
    }
}

/// Gives a key's text to the seed that it wraps.
pub(super) struct KeySeed<K>(pub(super) K);

impl<'de, K: DeserializeSeed<'de>> DeserializeSeed<'de> for KeySeed<K> {
    type Value = K::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<K::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<'de, K: DeserializeSeed<'de>> Visitor<'de> for KeySeed<K> {
    type Value = K::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<K::Value, E> {
        self.0.deserialize(Key::new(text, Dialect::Text))
    }

    fn visit_borrowed_str<E: Error>(self, text: &'de str) -> Result<K::Value, E> {
        let key = Key::new(text, Dialect::Text);
        self.0.deserialize(Key { borrowed: Some(text), ..key })
    }
}

macro_rules! as_value {
    ($($method:ident($($argument:ident: $ty:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $ty,)* visitor: V) -> Result<V::Value, E> {
            self.value()?.$method($($argument,)* visitor).map_err(E::custom)
        }
    )*};
}

macro_rules! as_string {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
            self.string().deserialize_any(visitor)
        }
    )*};
}

/// Numbers that a value would have in a string, whose quotes a person may leave out.
macro_rules! as_word {
    ($($method:ident if $bare:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
            if $bare(&self) {
                return Strict::new(self.text.into_deserializer(), Dialect::Text).$method(visitor);
            }
            self.value()?.$method(visitor).map_err(E::custom)
        }
    )*};
}

impl<'de, E: Error> Deserializer<'de> for Key<'_, 'de, E> {
    type Error = E;

    as_value! {
        deserialize_bool() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_bytes() deserialize_byte_buf() deserialize_tuple(len: usize)
        deserialize_unit_struct(name: Name) deserialize_tuple_struct(name: Name, len: usize)
        deserialize_struct(name: Name, fields: Names)
    }

    as_string! { deserialize_str deserialize_string deserialize_char deserialize_ignored_any }

    as_word! {
        deserialize_f32 if |key: &Self| !key.is_json;
        deserialize_f64 if |key: &Self| !key.is_json;
        deserialize_i128 if |key: &Self| !key.text.starts_with('"');
        deserialize_u128 if |key: &Self| !key.text.starts_with('"');
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.borrowed {
            _ if self.is_json => self.value()?.deserialize_any(visitor).map_err(E::custom),
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_str(self.text),
        }
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        self.deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        if self.text == "null" { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: Name,
        visitor: V,
    ) -> Result<V::Value, E> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: Name,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, E> {
        let key = if self.text.starts_with('{') { self } else { self.string() };
        key.value()?.deserialize_enum(name, variants, visitor).map_err(E::custom)
    }
}

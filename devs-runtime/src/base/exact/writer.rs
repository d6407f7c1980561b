//! Wraps a serialiser so that each value is written in a way that reads back exactly, or refused.

use std::collections::HashMap;
use std::format;
use std::prelude::rust_2024::*;

use serde::ser::{self, Error, Serialize, Serializer};

use super::buffering::{Caller, is_name};
use super::{Dialect, compact, keys, too_deep, words};
use crate::limits::NESTING;

/// With [`Exact::marked`], the key added to each struct that could be taken for a variant, and to
/// each map. Its value is `true` for a real map, and `false` for a struct with `flatten`.
pub(crate) const MARK: &str = "\0";

/// A value, a serialiser or one of its compound states.
pub(crate) struct Exact<T>(T, Level);

#[derive(Clone, Copy)]
struct Level {
    dialect: Dialect,
    depth: usize,
    /// Directly inside a `Some`, where a null would read back as `None`.
    in_some: bool,
    /// Inside what serde will buffer on reading.
    buffered: bool,
    marked: bool,
}

impl Level {
    fn inside<E: Error>(self, levels: usize) -> Result<Self, E> {
        match self.depth + levels {
            depth if depth > NESTING => Err(E::custom(too_deep())),
            depth => Ok(Self { depth, in_some: false, ..self }),
        }
    }

    fn allow_null<E: Error>(self) -> Result<(), E> {
        let problem =
            "`Some(None)` and `Some(())` would read back as `None`; use an enum or a `bool`";
        if self.in_some { Err(E::custom(problem)) } else { Ok(()) }
    }

    #[inline]
    fn marks(self, fields: usize) -> bool {
        self.marked && fields == 1
    }

    fn allow_wide<E: Error>(self) -> Result<(), E> {
        let problem = "serde cannot read a 128-bit integer inside `flatten` or an internally tagged \
            enum; move it out, or save it as a string with `#[serde(with)]`";
        if self.buffered { Err(E::custom(problem)) } else { Ok(()) }
    }

    /// The name of a field or a variant, as a key.
    #[inline]
    fn name(self, name: Name) -> Name {
        if self.dialect.is_text() { keys::of_name(name) } else { name }
    }

    fn key<T: Serialize + ?Sized, E: Error>(self, key: &T) -> Result<String, E> {
        let level = Self { dialect: Dialect::Text, marked: false, ..self };
        serde_json::to_string(&Exact(key, level)).map(keys::of_json).map_err(E::custom)
    }
}

impl<T> Exact<T> {
    pub(crate) fn new(inner: T, dialect: Dialect) -> Self {
        let (in_some, buffered, marked) = Default::default();
        Self(inner, Level { dialect, depth: 0, in_some, buffered, marked })
    }

    /// As text in which an object with one key is always a variant of an enum.
    pub(crate) fn marked(inner: T) -> Self {
        let Self(inner, level) = Self::new(inner, Dialect::Text);
        Self(inner, Level { marked: true, ..level })
    }
}

impl<T: Serialize + ?Sized> Serialize for Exact<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Exact(serializer, self.1))
    }
}

macro_rules! plain {
    ($($method:ident($ty:ty))*) => {$(
        fn $method(self, value: $ty) -> Result<S::Ok, S::Error> {
            self.0.$method(value)
        }
    )*};
}

macro_rules! wide {
    ($($method:ident($ty:ty as $narrow:ty))*) => {$(
        fn $method(self, value: $ty) -> Result<S::Ok, S::Error> {
            self.1.allow_wide()?;
            if self.1.dialect.is_text() && <$narrow>::try_from(value).is_err() {
                return self.0.collect_str(&value);
            }
            self.0.$method(value)
        }
    )*};
}

macro_rules! open {
    ($($method:ident($($argument:ident: $ty:ty),*) -> $state:ident;)*) => {$(
        fn $method(self, $($argument: $ty),*) -> Result<Self::$state, S::Error> {
            let level = self.1.inside(1)?;
            Ok(Exact(self.0.$method($($argument),*)?, level))
        }
    )*};
}

type Name = &'static str;

impl<S: Serializer> Serializer for Exact<S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeSeq = Exact<S::SerializeSeq>;
    type SerializeTuple = Exact<S::SerializeTuple>;
    type SerializeTupleStruct = Exact<S::SerializeTupleStruct>;
    type SerializeTupleVariant = Exact<S::SerializeTupleVariant>;
    type SerializeMap = Keyed<S::SerializeMap>;
    type SerializeStruct = Keyed<S::SerializeStruct>;
    type SerializeStructVariant = Exact<S::SerializeStructVariant>;

    plain! {
        serialize_bool(bool) serialize_char(char) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    wide! { serialize_i128(i128 as i64) serialize_u128(u128 as u64) }

    open! {
        serialize_seq(len: Option<usize>) -> SerializeSeq;
        serialize_tuple(len: usize) -> SerializeTuple;
        serialize_tuple_struct(name: Name, len: usize) -> SerializeTupleStruct;
    }

    fn is_human_readable(&self) -> bool {
        self.1.dialect != Dialect::Compact
    }

    fn serialize_f64(self, value: f64) -> Result<S::Ok, S::Error> {
        if value.is_finite() || !self.1.dialect.is_text() {
            return self.0.serialize_f64(value);
        }
        self.0.serialize_str(&words::of_f64(value))
    }

    fn serialize_f32(self, value: f32) -> Result<S::Ok, S::Error> {
        if !self.1.dialect.is_text() {
            self.0.serialize_f32(value)
        } else if !value.is_finite() {
            self.0.serialize_str(&words::of_f32(value))
        } else if format!("{value:e}").parse().is_ok_and(|read: f64| read as f32 == value) {
            self.0.serialize_f32(value)
        } else {
            // It is read as an `f64` first, and its shortest digits do not survive two roundings.
            self.0.serialize_f64(value.into())
        }
    }

    fn serialize_str(self, value: &str) -> Result<S::Ok, S::Error> {
        let escaped = words::escape(value).filter(|_| self.1.dialect.is_text());
        self.0.serialize_str(escaped.as_deref().unwrap_or(value))
    }

    fn serialize_none(self) -> Result<S::Ok, S::Error> {
        self.1.allow_null()?;
        self.0.serialize_none()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        self.0.serialize_some(&Exact(value, Level { in_some: true, ..self.1.inside(1)? }))
    }

    fn serialize_unit(self) -> Result<S::Ok, S::Error> {
        self.1.allow_null()?;
        self.0.serialize_unit()
    }

    fn serialize_unit_struct(self, name: Name) -> Result<S::Ok, S::Error> {
        self.1.allow_null()?;
        match self.1.dialect {
            // It would be an empty list, which an untagged enum does not take for a unit.
            Dialect::Binary => self.0.serialize_unit(),
            _ => self.0.serialize_unit_struct(name),
        }
    }

    fn serialize_unit_variant(
        self,
        name: Name,
        index: u32,
        variant: Name,
    ) -> Result<S::Ok, S::Error> {
        match words::escape(variant).filter(|_| self.1.dialect.is_text()) {
            Some(escaped) => self.0.serialize_str(&escaped),
            None => self.0.serialize_unit_variant(name, index, variant),
        }
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        if name == compact::NAME {
            let level = Level { dialect: self.1.dialect.compact(), ..self.1 };
            return value.serialize(Exact(self.0, level));
        }
        let level = Level { in_some: self.1.in_some, ..self.1.inside(1)? };
        self.0.serialize_newtype_struct(name, &Exact(value, level))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: Name,
        index: u32,
        variant: Name,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        let value = Exact(value, self.1.inside(1)?);
        self.0.serialize_newtype_variant(name, index, self.1.name(variant), &value)
    }

    fn serialize_tuple_variant(
        self,
        name: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant, S::Error> {
        let level = self.1.inside(2)?;
        Ok(Exact(self.0.serialize_tuple_variant(name, index, level.name(variant), len)?, level))
    }

    #[track_caller]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap, S::Error> {
        let level = self.1.inside(1)?;
        let mut map = self.0.serialize_map(len)?;
        if level.marked {
            ser::SerializeMap::serialize_entry(&mut map, MARK, &len.is_some())?;
        }
        Ok(Keyed { seen: len.is_none().then(HashMap::new), ..Keyed::new(map, level, "") })
    }

    #[track_caller]
    fn serialize_struct(self, name: Name, len: usize) -> Result<Self::SerializeStruct, S::Error> {
        let level = self.1.inside(1)?;
        let mut fields = self.0.serialize_struct(name, len)?;
        if level.marks(len) {
            ser::SerializeStruct::serialize_field(&mut fields, MARK, &())?;
        }
        Ok(Keyed::new(fields, level, name))
    }

    fn serialize_struct_variant(
        self,
        name: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Self::SerializeStructVariant, S::Error> {
        let level = self.1.inside(2)?;
        let mut fields = self.0.serialize_struct_variant(name, index, level.name(variant), len)?;
        if level.marks(len) {
            ser::SerializeStructVariant::serialize_field(&mut fields, MARK, &())?;
        }
        Ok(Exact(fields, level))
    }
}

macro_rules! compound {
    ($($state:ident::$method:ident($($key:ident)?);)*) => {$(
        impl<S: ser::$state> ser::$state for Exact<S> {
            type Ok = S::Ok;
            type Error = S::Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? value: &T) -> Result<(), S::Error> {
                self.0.$method($(self.1.name($key),)? &Exact(value, self.1))
            }

            fn end(self) -> Result<S::Ok, S::Error> {
                self.0.end()
            }
        }
    )*};
}

compound! {
    SerializeSeq::serialize_element();
    SerializeTuple::serialize_element();
    SerializeTupleStruct::serialize_field();
    SerializeTupleVariant::serialize_field();
    SerializeStructVariant::serialize_field(key);
}

/// A struct or a map that is being written. serde may add a tag to it, or flatten others into it.
pub(crate) struct Keyed<S> {
    inner: S,
    level: Level,
    /// That of a struct.
    name: Name,
    opener: Caller,
    /// The keys so far, once they could clash, and whether each names a field.
    seen: Option<HashMap<String, bool>>,
}

impl<S> Keyed<S> {
    #[track_caller]
    fn new(inner: S, level: Level, name: Name) -> Self {
        Self { inner, level, name, opener: Caller::here(), seen: None }
    }

    fn note_tag(&mut self, tag: &str) {
        // A struct can have a tag too. That is its own name, and buffers nothing.
        self.level.buffered |= tag != self.name;
        self.seen.get_or_insert_default();
    }

    fn note_key<E: Error>(&mut self, key: &str, is_field: bool) -> Result<(), E> {
        match self.seen.as_mut().and_then(|seen| seen.insert(key.into(), is_field)) {
            Some(was_field) if was_field || is_field => Err(E::custom(format_args!(
                "`{key}` would occur twice, through `flatten` or a tag; rename one of them"
            ))),
            _ => Ok(()),
        }
    }

    /// The level of a key or a value that `caller` writes into a map.
    fn level(&self, caller: Caller) -> Level {
        let flattened = self.seen.is_some() && caller.is_adapter();
        Level { buffered: self.level.buffered || flattened, ..self.level }
    }
}

impl<S: ser::SerializeStruct> ser::SerializeStruct for Keyed<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    #[track_caller]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        key: Name,
        value: &T,
    ) -> Result<(), S::Error> {
        if Caller::here().writes_tag::<T>(self.opener) {
            self.note_tag(&self.level.key::<T, S::Error>(value)?);
        }
        self.note_key(key, true)?;
        self.inner.serialize_field(self.level.name(key), &Exact(value, self.level))
    }

    fn end(self) -> Result<S::Ok, S::Error> {
        self.inner.end()
    }
}

impl<S: ser::SerializeMap> ser::SerializeMap for Keyed<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    #[track_caller]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), S::Error> {
        let (caller, is_text) = (Caller::here(), self.level.dialect.is_text());
        let level = self.level(caller);
        if is_text || self.seen.is_some() {
            let text = level.key(key)?;
            self.note_key(&text, is_name::<T>())?;
            if text.starts_with(['[', '{']) && keys::is_json(&text) && caller.is_adapter() {
                return Err(S::Error::custom(format_args!(
                    "serde cannot read the key `{text}` of a flattened map; remove `flatten`"
                )));
            }
            if is_text {
                return self.inner.serialize_key(&text);
            }
        }
        self.inner.serialize_key(&Exact(key, level))
    }

    #[track_caller]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), S::Error> {
        self.inner.serialize_value(&Exact(value, self.level(Caller::here())))
    }

    #[track_caller]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<(), S::Error> {
        if is_name::<K>() && Caller::here().writes_tag::<V>(self.opener) {
            self.note_tag(&self.level.key::<V, S::Error>(value)?);
        }
        self.serialize_key(key)?;
        self.serialize_value(value)
    }

    fn end(self) -> Result<S::Ok, S::Error> {
        self.inner.end()
    }
}

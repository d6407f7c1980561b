//! Wraps a serialiser so that each value is written in a way that reads back exactly, or refused.

use std::format;
use std::prelude::rust_2024::*;

use serde::ser::{self, Error, Serialize, Serializer};

use super::words;
use crate::limits::NESTING;

/// With [`Exact::marked`], the key added to each struct or map that could be taken for a variant.
pub(super) const MARK: &str = "\0";

/// A value, a serialiser or one of its compound states.
pub(super) struct Exact<T>(T, Level);

#[derive(Clone, Copy, Default)]
struct Level {
    depth: usize,
    /// Directly inside a `Some`, where a null would read back as `None`.
    in_some: bool,
    marked: bool,
}

impl Level {
    fn inside<E: Error>(self, levels: usize) -> Result<Self, E> {
        match self.depth + levels {
            depth if depth > NESTING => Err(E::custom(super::reader::too_deep())),
            depth => Ok(Self { depth, in_some: false, ..self }),
        }
    }

    fn allow_null<E: Error>(self) -> Result<(), E> {
        let problem =
            "`Some(None)` and `Some(())` would read back as `None`; use an enum or a `bool`";
        if self.in_some { Err(E::custom(problem)) } else { Ok(()) }
    }

    fn marks(self, len: Option<usize>) -> bool {
        self.marked && len.is_none_or(|len| len == 1)
    }
}

impl<T> Exact<T> {
    pub(super) fn new(inner: T) -> Self {
        Self(inner, Level::default())
    }

    /// In the result, an object with one key is always a variant of an enum.
    pub(super) fn marked(inner: T) -> Self {
        Self(inner, Level { marked: true, ..Level::default() })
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
            if self.is_human_readable() && <$narrow>::try_from(value).is_err() {
                return self.0.collect_str(&value);
            }
            self.0.$method(value)
        }
    )*};
}

macro_rules! open {
    ($($method:ident($($argument:ident: $ty:ty),*) -> $state:ident, $levels:literal;)*) => {$(
        fn $method(self, $($argument: $ty),*) -> Result<Self::$state, S::Error> {
            let level = self.1.inside($levels)?;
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
    type SerializeMap = Exact<S::SerializeMap>;
    type SerializeStruct = Exact<S::SerializeStruct>;
    type SerializeStructVariant = Exact<S::SerializeStructVariant>;

    plain! {
        serialize_bool(bool) serialize_char(char) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    wide! { serialize_i128(i128 as i64) serialize_u128(u128 as u64) }

    open! {
        serialize_seq(len: Option<usize>) -> SerializeSeq, 1;
        serialize_tuple(len: usize) -> SerializeTuple, 1;
        serialize_tuple_struct(name: Name, len: usize) -> SerializeTupleStruct, 1;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> SerializeTupleVariant, 2;
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }

    fn serialize_f64(self, value: f64) -> Result<S::Ok, S::Error> {
        if value.is_finite() || !self.is_human_readable() {
            return self.0.serialize_f64(value);
        }
        self.0.serialize_str(&words::of_f64(value))
    }

    fn serialize_f32(self, value: f32) -> Result<S::Ok, S::Error> {
        if !self.is_human_readable() {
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
        let escaped = words::escape(value).filter(|_| self.is_human_readable());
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
        self.0.serialize_unit_struct(name)
    }

    fn serialize_unit_variant(
        self,
        name: Name,
        index: u32,
        variant: Name,
    ) -> Result<S::Ok, S::Error> {
        match words::escape(variant).filter(|_| self.is_human_readable()) {
            Some(escaped) => self.0.serialize_str(&escaped),
            None => self.0.serialize_unit_variant(name, index, variant),
        }
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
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
        self.0.serialize_newtype_variant(name, index, variant, &Exact(value, self.1.inside(1)?))
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap, S::Error> {
        let level = self.1.inside(1)?;
        let mut map = self.0.serialize_map(len)?;
        if level.marks(len) {
            ser::SerializeMap::serialize_entry(&mut map, MARK, &())?;
        }
        Ok(Exact(map, level))
    }

    fn serialize_struct(self, name: Name, len: usize) -> Result<Self::SerializeStruct, S::Error> {
        let level = self.1.inside(1)?;
        let mut fields = self.0.serialize_struct(name, len)?;
        if level.marks(Some(len)) {
            ser::SerializeStruct::serialize_field(&mut fields, MARK, &())?;
        }
        Ok(Exact(fields, level))
    }

    fn serialize_struct_variant(
        self,
        name: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Self::SerializeStructVariant, S::Error> {
        let level = self.1.inside(2)?;
        let mut fields = self.0.serialize_struct_variant(name, index, variant, len)?;
        if level.marks(Some(len)) {
            ser::SerializeStructVariant::serialize_field(&mut fields, MARK, &())?;
        }
        Ok(Exact(fields, level))
    }
}

macro_rules! compound {
    ($($state:ident::$method:ident($($key:ident)?) $({ $($more:tt)* })?;)*) => {$(
        impl<S: ser::$state> ser::$state for Exact<S> {
            type Ok = S::Ok;
            type Error = S::Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? value: &T) -> Result<(), S::Error> {
                self.0.$method($($key,)? &Exact(value, self.1))
            }

            fn end(self) -> Result<S::Ok, S::Error> {
                self.0.end()
            }

            $($($more)*)?
        }
    )*};
}

compound! {
    SerializeSeq::serialize_element();
    SerializeTuple::serialize_element();
    SerializeTupleStruct::serialize_field();
    SerializeTupleVariant::serialize_field();
    SerializeStruct::serialize_field(key);
    SerializeStructVariant::serialize_field(key);
    SerializeMap::serialize_value() {
        fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), S::Error> {
            self.0.serialize_key(key)
        }
    };
}

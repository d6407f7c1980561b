//! Wraps a deserialiser to undo [`Exact`](super::writer::Exact), and to refuse unknown fields.

use std::prelude::rust_2024::*;
use std::{fmt, format};

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::words::{self, Float};
use crate::base::suggest;
use crate::limits::NESTING;

type Names = &'static [&'static str];

/// A deserialiser, a seed, a visitor or an access.
pub(super) struct Strict<T>(T, Level);

#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    readable: bool,
    wanted: Wanted,
}

/// What the type being read has asked for.
#[derive(Clone, Copy)]
enum Wanted {
    Any,
    Float,
    Wide,
    Struct(Names),
    Enum(Names),
    Variant(Names),
    Other,
}

pub(super) fn too_deep() -> String {
    format!("values are nested more than {NESTING} deep")
}

impl Level {
    fn wanting(self, wanted: Wanted) -> Self {
        Self { wanted, ..self }
    }

    fn inside<E: Error>(self) -> Result<Self, E> {
        // The variant of an enum is one level further in than the writer counts.
        if self.depth > NESTING {
            return Err(E::custom(too_deep()));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de, D: Deserializer<'de>> Strict<D> {
    pub(super) fn new(inner: D) -> Self {
        let readable = inner.is_human_readable();
        Self(inner, Level { depth: 0, readable, wanted: Wanted::Other })
    }
}

impl<'de, T: DeserializeSeed<'de>> DeserializeSeed<'de> for Strict<T> {
    type Value = T::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T::Value, D::Error> {
        self.0.deserialize(Strict(deserializer, self.1))
    }
}

macro_rules! ask {
    ($($($method:ident($($argument:ident: $ty:ty),*))+ => $wanted:expr;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, $($argument: $ty,)* visitor: V) -> Result<V::Value, D::Error> {
            self.0.$method($($argument,)* Strict(visitor, self.1.wanting($wanted)))
        }
    )+)*};
}

/// Numbers that may have been written as strings.
macro_rules! ask_number {
    ($($method:ident => $wanted:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
            let visitor = Strict(visitor, self.1.wanting($wanted));
            if self.1.readable { self.0.deserialize_any(visitor) } else { self.0.$method(visitor) }
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Strict<D> {
    type Error = D::Error;

    ask! {
        deserialize_any() => Wanted::Any;
        deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_ignored_any() deserialize_tuple(len: usize)
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, len: usize) => Wanted::Other;
        deserialize_struct(name: &'static str, fields: Names) => Wanted::Struct(fields);
        deserialize_enum(name: &'static str, variants: Names) => Wanted::Enum(variants);
    }

    ask_number! {
        deserialize_f32 => Wanted::Float;
        deserialize_f64 => Wanted::Float;
        deserialize_i128 => Wanted::Wide;
        deserialize_u128 => Wanted::Wide;
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_identifier(Strict(visitor, self.1))
    }

    fn is_human_readable(&self) -> bool {
        self.1.readable
    }
}

macro_rules! pass {
    ($($method:ident($($value:ident: $ty:ty)?))*) => {$(
        fn $method<E: Error>(self, $($value: $ty)?) -> Result<V::Value, E> {
            self.0.$method($($value)?)
        }
    )*};
}

impl<'de, V: Visitor<'de>> Strict<V> {
    /// Calls `plain` if the string stands for itself.
    fn text<E: Error>(
        self,
        text: &str,
        plain: impl FnOnce(V) -> Result<V::Value, E>,
    ) -> Result<V::Value, E> {
        let Self(visitor, Level { readable, wanted, .. }) = self;
        if !readable {
            return plain(visitor);
        }
        if let Some(real) = words::unescape(text) {
            return visitor.visit_str(real);
        }
        match (wanted, words::parse(text)) {
            (Wanted::Any | Wanted::Float, Some(Float::Single(value))) => visitor.visit_f32(value),
            (Wanted::Any | Wanted::Float, Some(Float::Double(value))) => visitor.visit_f64(value),
            (Wanted::Float, None) if text == "nan" => visitor.visit_f64(f64::NAN),
            (Wanted::Wide, _) => match (text.parse(), text.parse()) {
                (Ok(value), _) => visitor.visit_u128(value),
                (_, Ok(value)) => visitor.visit_i128(value),
                _ => plain(visitor),
            },
            // The visitor is asked first, as it may have a variant for all other names.
            (Wanted::Variant(names), _) => plain(visitor)
                .map_err(|_| E::custom(suggest::unknown("variant", text, names.iter().copied()))),
            _ => plain(visitor),
        }
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Strict<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    pass! {
        visit_bool(value: bool) visit_char(value: char) visit_f32(value: f32) visit_f64(value: f64)
        visit_i8(value: i8) visit_i16(value: i16) visit_i32(value: i32) visit_i64(value: i64)
        visit_u8(value: u8) visit_u16(value: u16) visit_u32(value: u32) visit_u64(value: u64)
        visit_i128(value: i128) visit_u128(value: u128) visit_none() visit_unit()
        visit_bytes(value: &[u8]) visit_borrowed_bytes(value: &'de [u8]) visit_byte_buf(value: Vec<u8>)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<V::Value, E> {
        self.text(text, |visitor| visitor.visit_str(text))
    }

    fn visit_borrowed_str<E: Error>(self, text: &'de str) -> Result<V::Value, E> {
        self.text(text, |visitor| visitor.visit_borrowed_str(text))
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.0.visit_some(Strict(inner, self.1.inside()?))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<V::Value, D::Error> {
        self.0.visit_newtype_struct(Strict(inner, self.1.inside()?))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, access: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(Strict(access, self.1.inside()?))
    }

    fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<V::Value, A::Error> {
        self.0.visit_map(Strict(access, self.1.inside()?))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<V::Value, A::Error> {
        self.0.visit_enum(Strict(access, self.1.inside()?))
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Strict<A> {
    type Error = A::Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, A::Error> {
        self.0.next_element_seed(Strict(seed, self.1))
    }

    // There is no `size_hint`: a length in a file is no reason to reserve memory.
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Strict<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        match self.1.wanted {
            Wanted::Struct(names) => self.0.next_key_seed(FieldName(seed, names)),
            _ => self.0.next_key_seed(seed),
        }
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, A::Error> {
        self.0.next_value_seed(Strict(seed, self.1))
    }
}

impl<'de, A: EnumAccess<'de>> EnumAccess<'de> for Strict<A> {
    type Error = A::Error;
    type Variant = Strict<A::Variant>;

    fn variant_seed<T: DeserializeSeed<'de>>(
        self,
        seed: T,
    ) -> Result<(T::Value, Self::Variant), A::Error> {
        let names = if let Wanted::Enum(names) = self.1.wanted { names } else { &[] };
        let (name, variant) =
            self.0.variant_seed(Strict(seed, self.1.wanting(Wanted::Variant(names))))?;
        Ok((name, Strict(variant, self.1)))
    }
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for Strict<A> {
    type Error = A::Error;

    fn unit_variant(self) -> Result<(), A::Error> {
        self.0.unit_variant()
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, A::Error> {
        self.0.newtype_variant_seed(Strict(seed, self.1))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, A::Error> {
        self.0.tuple_variant(len, Strict(visitor, self.1))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        self.0.struct_variant(fields, Strict(visitor, self.1.wanting(Wanted::Struct(fields))))
    }
}

/// Reads a key that must be one of a struct's fields.
struct FieldName<K>(K, Names);

impl<'de, K: DeserializeSeed<'de>> DeserializeSeed<'de> for FieldName<K> {
    type Value = K::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<K::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl<'de, K: DeserializeSeed<'de>> Visitor<'de> for FieldName<K> {
    type Value = K::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_u64<E: Error>(self, position: u64) -> Result<K::Value, E> {
        self.0.deserialize(position.into_deserializer())
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<K::Value, E> {
        match self.1.iter().find(|known| **known == name) {
            Some(known) => self.0.deserialize(BorrowedStrDeserializer::new(known)),
            None => Err(E::custom(suggest::unknown("field", name, self.1.iter().copied()))),
        }
    }
}

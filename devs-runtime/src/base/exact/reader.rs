//! Wraps a deserialiser to undo [`Exact`](super::writer::Exact).

use std::prelude::rust_2024::*;
use std::{fmt, iter};

use serde::de::value::{BorrowedStrDeserializer, MapDeserializer};
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::fields::{Field, Name, Names, next_field, unquoted};
use super::key_reader::{Key, KeySeed};
use super::words::{self, Float};
use super::{Dialect, compact, numbers, too_deep};
use crate::base::suggest;
use crate::limits::NESTING;

/// The one field of the struct as which `toml` presents a date or a time.
pub(crate) const TOML_DATE: &str = "$__toml_private_datetime";

/// A deserialiser, a seed, a visitor or an access.
pub(crate) struct Strict<T>(T, Level);

#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    dialect: Dialect,
    wanted: Wanted,
}

/// What the type being read has asked for.
#[derive(Clone, Copy)]
enum Wanted {
    Any,
    Float,
    Integer,
    Wide,
    Bytes,
    /// A snapshot, whose `version` sets the dialect of the later fields.
    Document(Names),
    Struct(Name, Names),
    Enum(Names),
    Variant(Names),
    Other,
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

impl<D> Strict<D> {
    pub(crate) fn new(inner: D, dialect: Dialect) -> Self {
        Self(inner, Level { depth: 0, dialect, wanted: Wanted::Other })
    }

    /// For a snapshot whose version is not known yet.
    pub(crate) fn document(inner: D, dialect: Dialect) -> Self {
        Self(inner, Level { depth: 0, dialect, wanted: Wanted::Document(&[]) })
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

/// Numbers, which in text may have to be taken as they come.
macro_rules! ask_number {
    ($($($method:ident)+ => $wanted:expr, $as_they_come:expr;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
            let visitor = Strict(visitor, self.1.wanting($wanted));
            if self.1.dialect.is_text() && $as_they_come {
                return self.0.deserialize_any(visitor);
            }
            self.0.$method(visitor)
        }
    )+)*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Strict<D> {
    type Error = D::Error;

    ask! {
        deserialize_any() => Wanted::Any;
        deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_ignored_any() deserialize_tuple(len: usize)
        deserialize_unit_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, len: usize) => Wanted::Other;
        deserialize_bytes() deserialize_byte_buf() => Wanted::Bytes;
        deserialize_enum(name: &'static str, variants: Names) => Wanted::Enum(variants);
    }

    ask_number! {
        // These may have been written as strings.
        deserialize_f32 deserialize_f64 => Wanted::Float, true;
        deserialize_i128 deserialize_u128 => Wanted::Wide, true;
        // Or one that does not fit would only be called an "invalid number".
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
            => Wanted::Integer, numbers::come_as_maps();
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: Name,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        let level = self.1.wanting(Wanted::Other);
        if name == compact::NAME {
            let level = Level { dialect: level.dialect.compact(), ..level };
            return visitor.visit_newtype_struct(Strict(self.0, level));
        }
        self.0.deserialize_newtype_struct(name, Strict(visitor, level))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: Name,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        let wanted = match self.1.wanted {
            Wanted::Document(_) if self.1.depth == 0 => Wanted::Document(fields),
            _ => Wanted::Struct(name, fields),
        };
        let visitor = Strict(visitor, self.1.wanting(wanted));
        if fields == [TOML_DATE] && self.1.dialect.is_text() {
            return self.0.deserialize_any(visitor);
        }
        self.0.deserialize_struct(name, fields, visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_identifier(Strict(visitor, self.1))
    }

    fn is_human_readable(&self) -> bool {
        self.1.dialect != Dialect::Compact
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
        let Self(visitor, Level { dialect, wanted, .. }) = self;
        if !dialect.is_text() {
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
            (Wanted::Struct(_, [TOML_DATE]), _) => {
                visitor.visit_map(MapDeserializer::new(iter::once((TOML_DATE, text))))
            }
            // The visitor is asked first, as it may have a variant for all other names.
            (Wanted::Variant(names), _) => match unquoted(text, dialect) {
                Some(name) if !names.contains(&text) => visitor.visit_string(name),
                _ => plain(visitor),
            }
            .map_err(|_: E| E::custom(suggest::unknown("variant", text, names.iter().copied()))),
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
        if matches!(self.1.wanted, Wanted::Bytes) && self.1.dialect.is_text() {
            return visit_bytes(access, self.0);
        }
        self.0.visit_seq(Strict(access, self.1.inside()?))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<V::Value, A::Error> {
        let Self(visitor, level) = self;
        let mut ahead = Ahead::Nothing;
        if matches!(level.wanted, Wanted::Any | Wanted::Float | Wanted::Integer | Wanted::Wide)
            && level.dialect.is_text()
            && numbers::come_as_maps()
        {
            ahead = Ahead::Key(access.next_key()?);
            if matches!(&ahead, Ahead::Key(Some(key)) if key == numbers::KEY) {
                return visit_number(access, level.wanted, visitor);
            }
        }
        visitor.visit_map(Entries { access, level: level.inside()?, ahead })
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

/// Text has bytes as a list.
fn visit_bytes<'de, A: SeqAccess<'de>, V: Visitor<'de>>(
    mut access: A,
    visitor: V,
) -> Result<V::Value, A::Error> {
    let bytes = iter::from_fn(|| access.next_element::<u8>().transpose());
    visitor.visit_byte_buf(bytes.collect::<Result<_, _>>()?)
}

/// The rest of a number that comes as a map.
fn visit_number<'de, A: MapAccess<'de>, V: Visitor<'de>>(
    mut access: A,
    wanted: Wanted,
    visitor: V,
) -> Result<V::Value, A::Error> {
    let number: String = access.next_value()?;
    if matches!(wanted, Wanted::Any) && numbers::exceeds_f64(&number) {
        return visitor.visit_map(MapDeserializer::new(iter::once((numbers::KEY, number))));
    }
    numbers::visit(&number, visitor)
}

/// The entries of a map or a struct.
struct Entries<A> {
    access: A,
    level: Level,
    ahead: Ahead,
}

/// What is known of a map's next item.
enum Ahead {
    Nothing,
    /// A key, or the end, that has been read already.
    Key(Option<String>),
    /// The value is the version of the format.
    Version,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Entries<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        let Level { dialect, wanted, .. } = self.level;
        if let Ahead::Key(key) = std::mem::replace(&mut self.ahead, Ahead::Nothing) {
            return key.map(|key| seed.deserialize(Key::new(&key, dialect))).transpose();
        }
        let field = match (wanted, dialect) {
            (Wanted::Struct(owner, fields), _) => {
                next_field(&mut self.access, owner, fields, dialect)?
            }
            (Wanted::Document(fields), _) => {
                next_field(&mut self.access, "Snapshot", fields, dialect)?
            }
            (_, Dialect::Text) => return self.access.next_key_seed(KeySeed(seed)),
            (_, Dialect::Binary) => return self.access.next_key_seed(Strict(seed, self.level)),
            _ => return self.access.next_key_seed(seed),
        };
        if let (Wanted::Document(_), Some(Field::Name("version"))) = (wanted, &field) {
            self.ahead = Ahead::Version;
        }
        let key = field.map(|field| match field {
            Field::Name(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            Field::Position(position) => seed.deserialize(position.into_deserializer()),
        });
        key.transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, A::Error> {
        if let Ahead::Version = self.ahead {
            let version: u64 = self.access.next_value()?;
            self.level.dialect = self.level.dialect.in_version(version);
            return seed.deserialize(version.into_deserializer());
        }
        self.access.next_value_seed(Strict(seed, self.level))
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
        self.0.struct_variant(fields, Strict(visitor, self.1.wanting(Wanted::Struct("", fields))))
    }
}

//! The format's side: its deserialiser and accesses as trait objects, driven by one visitor and one seed.

use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::error::Kept;
use super::{
    AnyDeserializer, AnyEnum, AnyMap, AnySeq, AnyVisitor, Content, Erased, Error, Found, Request,
    Seed, requests, scalars, take,
};

/// Lends `deserializer` to `reader`, with its type erased.
pub(in crate::io::file) fn read<'de, D: Deserializer<'de>>(
    deserializer: D,
    reader: impl FnOnce(Erased<'_, 'de>) -> Result<(), Error>,
) -> Result<(), D::Error> {
    let readable = deserializer.is_human_readable();
    lend(Some(deserializer), |source| reader(Erased { source, readable }))
}

/// A deserialiser or an access, and its last error.
struct Source<T, E>(T, Kept<E>);

fn lend<T, E: de::Error>(
    inner: T,
    borrower: impl FnOnce(&mut Source<T, E>) -> Result<(), Error>,
) -> Result<(), E> {
    let mut source = Source(inner, Kept::NONE);
    borrower(&mut source).map_err(|error| source.1.restore(error))
}

macro_rules! answer {
    ($($variant:ident = $method:ident($($argument:ident: $ty:ty),*))*) => {
        fn read(&mut self, request: Request, visitor: &mut dyn AnyVisitor<'de>) -> Result<(), Error> {
            let (deserializer, visitor) = (take(&mut self.0), OneVisitor(visitor));
            let read = match request {
                $(Request::$variant($($argument),*) => deserializer.$method($($argument,)* visitor),)*
            };
            read.map_err(|error| self.1.erase(error))
        }
    };
}

impl<'de, D: Deserializer<'de>> AnyDeserializer<'de> for Source<Option<D>, D::Error> {
    requests!(answer);
}

impl<'de, A: SeqAccess<'de>> AnySeq<'de> for Source<A, A::Error> {
    fn element(&mut self, seed: Seed<'_, 'de>) -> Result<(), Error> {
        self.0.next_element_seed(OneSeed(seed)).map(drop).map_err(|error| self.1.erase(error))
    }
}

impl<'de, A: MapAccess<'de>> AnyMap<'de> for Source<A, A::Error> {
    fn key(&mut self, seed: Seed<'_, 'de>) -> Result<(), Error> {
        self.0.next_key_seed(OneSeed(seed)).map(drop).map_err(|error| self.1.erase(error))
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), Error> {
        self.0.next_value_seed(OneSeed(seed)).map_err(|error| self.1.erase(error))
    }
}

/// Holds the access to an enum, and then the one to its variant.
impl<'de, A: EnumAccess<'de>> AnyEnum<'de> for Source<(Option<A>, Option<A::Variant>), A::Error> {
    fn variant(&mut self, seed: Seed<'_, 'de>) -> Result<(), Error> {
        let Self((access, variant), kept) = self;
        let read = take(access).variant_seed(OneSeed(seed));
        read.map(|((), found)| *variant = Some(found)).map_err(|error| kept.erase(error))
    }

    fn content(&mut self, content: Content<'_, 'de>) -> Result<(), Error> {
        let Self((_, variant), kept) = self;
        let variant = take(variant);
        let read = match content {
            Content::Unit => variant.unit_variant(),
            Content::Newtype(seed) => variant.newtype_variant_seed(OneSeed(seed)),
            Content::Tuple(len, visitor) => variant.tuple_variant(len, OneVisitor(visitor)),
            Content::Struct(fields, visitor) => variant.struct_variant(fields, OneVisitor(visitor)),
        };
        read.map_err(|error| kept.erase(error))
    }
}

struct OneSeed<'a, 'de>(Seed<'a, 'de>);

impl<'de> DeserializeSeed<'de> for OneSeed<'_, 'de> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        read(deserializer, |erased| self.0.read(erased))
    }
}

struct OneVisitor<'a, 'de>(&'a mut dyn AnyVisitor<'de>);

impl<'de> OneVisitor<'_, 'de> {
    fn pass<E: de::Error>(self, found: Found<'_, 'de>) -> Result<(), E> {
        self.0.visit(found).map_err(|error| Kept::NONE.restore(error))
    }
}

macro_rules! pass {
    ($($variant:ident = $method:ident($ty:ty))*) => {$(
        fn $method<E: de::Error>(self, value: $ty) -> Result<(), E> {
            self.pass(Found::$variant(value))
        }
    )*};
}

impl<'de> Visitor<'de> for OneVisitor<'_, 'de> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    scalars!(pass);
    pass! { Str = visit_str(&str) Bytes = visit_bytes(&[u8]) }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.pass(Found::Unit)
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.pass(Found::None)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<(), D::Error> {
        read(inner, |inner| self.0.visit(Found::Some(inner)))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<(), D::Error> {
        read(inner, |inner| self.0.visit(Found::Newtype(inner)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        lend(access, |source| self.0.visit(Found::Seq(source)))
    }

    fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        lend(access, |source| self.0.visit(Found::Map(source)))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        lend((Some(access), None), |source| self.0.visit(Found::Enum(source)))
    }
}

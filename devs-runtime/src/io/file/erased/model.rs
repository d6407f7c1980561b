//! The model's side: serde's traits for the trait objects, and its visitors and seeds as trait objects.

use std::fmt;

use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::{
    AnyEnum, AnyMap, AnySeed, AnySeq, AnyVisitor, Content, Erased, Error, Found, Name, Names,
    Request, Seed, requests, scalars, take,
};

/// A visitor or a seed, and then its value.
struct Slot<T, V> {
    reader: Option<T>,
    value: Option<V>,
}

impl<T, V> Slot<T, V> {
    fn new(reader: T) -> Self {
        Self { reader: Some(reader), value: None }
    }
}

/// The value of `seed`, if `read` calls it.
fn with_seed<'de, T: DeserializeSeed<'de>>(
    seed: T,
    read: impl FnOnce(Seed<'_, 'de>) -> Result<(), Error>,
) -> Result<Option<T::Value>, Error> {
    let mut slot = Slot::new(seed);
    read(&mut slot)?;
    Ok(slot.value)
}

impl<'de, T: DeserializeSeed<'de>> AnySeed<'de> for Slot<T, T::Value> {
    fn read(&mut self, deserializer: Erased<'_, 'de>) -> Result<(), Error> {
        self.value = Some(take(&mut self.reader).deserialize(deserializer)?);
        Ok(())
    }
}

macro_rules! visit {
    ($($variant:ident = $method:ident($ty:ty))*) => {
        fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), Error> {
            let visitor = take(&mut self.reader);
            let value = match found {
                $(Found::$variant(value) => visitor.$method(value),)*
                Found::Str(text) => visitor.visit_str(text),
                Found::Bytes(bytes) => visitor.visit_bytes(bytes),
                Found::Unit => visitor.visit_unit(),
                Found::None => visitor.visit_none(),
                Found::Some(inner) => visitor.visit_some(inner),
                Found::Newtype(inner) => visitor.visit_newtype_struct(inner),
                Found::Seq(access) => visitor.visit_seq(access),
                Found::Map(access) => visitor.visit_map(access),
                Found::Enum(access) => visitor.visit_enum(access),
            };
            self.value = Some(value?);
            Ok(())
        }
    };
}

impl<'de, V: Visitor<'de>> AnyVisitor<'de> for Slot<V, V::Value> {
    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reader.as_ref().map_or(Ok(()), |visitor| visitor.expecting(f))
    }

    scalars!(visit);
}

macro_rules! ask {
    ($($variant:ident = $method:ident($($argument:ident: $ty:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $ty,)* visitor: V) -> Result<V::Value, Error> {
            let mut slot = Slot::new(visitor);
            self.source.read(Request::$variant($($argument),*), &mut slot)?;
            Ok(take(&mut slot.value))
        }
    )*};
}

impl<'de> Deserializer<'de> for Erased<'_, 'de> {
    type Error = Error;

    requests!(ask);

    fn is_human_readable(&self) -> bool {
        self.readable
    }
}

impl<'de> SeqAccess<'de> for &mut dyn AnySeq<'de> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Error> {
        with_seed(seed, |seed| self.element(seed))
    }
}

impl<'de> MapAccess<'de> for &mut dyn AnyMap<'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        with_seed(seed, |seed| self.key(seed))
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Error> {
        Ok(take(&mut with_seed(seed, |seed| self.value(seed))?))
    }
}

impl<'de> EnumAccess<'de> for &mut dyn AnyEnum<'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self), Error> {
        Ok((take(&mut with_seed(seed, |seed| AnyEnum::variant(self, seed))?), self))
    }
}

impl<'de> VariantAccess<'de> for &mut dyn AnyEnum<'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        self.content(Content::Unit)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Error> {
        Ok(take(&mut with_seed(seed, |seed| self.content(Content::Newtype(seed)))?))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Error> {
        let mut slot = Slot::new(visitor);
        self.content(Content::Tuple(len, &mut slot))?;
        Ok(take(&mut slot.value))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value, Error> {
        let mut slot = Slot::new(visitor);
        self.content(Content::Struct(fields, &mut slot))?;
        Ok(take(&mut slot.value))
    }
}

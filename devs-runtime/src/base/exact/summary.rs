//! Sums up what a value serialises to, with the types and names that no format keeps.

use std::fmt::{Debug, Error};
use std::marker::PhantomData;

use serde::ser::{self, Serialize, Serializer};

type Name = &'static str;

/// How a part is reached from the value that holds it.
pub(super) enum Step<S> {
    /// The only part, as of a `Some`.
    Inside,
    /// An element of a list, whose place a `HashSet` or a `BinaryHeap` does not keep.
    Element,
    Position(usize),
    Field(Name),
    Key(S),
}

/// What is kept of a value. It is built from the leaves up.
pub(super) trait Summary: Sized {
    /// `bytes` tell the value from all others of the type `ty`.
    fn leaf(ty: Name, bytes: &[u8], shown: &dyn Debug) -> Self;
    /// A value whose parts follow. `variant` is empty unless it is an enum.
    fn open(name: Name, variant: Name) -> Self;
    fn add(&mut self, step: Step<Self>, part: Self);

    /// Fails if the value's `Serialize` does.
    fn of<T: Serialize + ?Sized>(value: &T) -> Result<Self, Error> {
        value.serialize(Summariser(PhantomData))
    }
}

struct Summariser<S>(PhantomData<S>);

/// A value that has some of its parts.
struct Open<S> {
    whole: S,
    len: usize,
    key: Option<S>,
}

impl<S: Summary> Open<S> {
    fn new(name: Name, variant: Name) -> Self {
        Self { whole: S::open(name, variant), len: 0, key: None }
    }

    fn add<T: Serialize + ?Sized>(&mut self, step: Step<S>, part: &T) -> Result<(), Error> {
        self.len += 1;
        S::of(part).map(|part| self.whole.add(step, part))
    }

    fn around<T: Serialize + ?Sized>(mut self, part: &T) -> Result<S, Error> {
        self.add(Step::Inside, part).map(|()| self.whole)
    }
}

macro_rules! leaves {
    ($($method:ident($value:ident: $ty:ty) => $name:expr, $bytes:expr;)*) => {$(
        fn $method(self, $value: $ty) -> Result<S, Error> {
            Ok(S::leaf($name, $bytes, &$value))
        }
    )*};
    ($($method:ident($ty:ty))*) => {
        leaves! { $($method(value: $ty) => stringify!($ty), &value.to_le_bytes();)* }
    };
}

macro_rules! opens {
    ($($method:ident($($argument:tt: $ty:ty),*) -> $state:ident($name:expr, $variant:expr);)*) => {$(
        type $state = Open<S>;

        fn $method(self, $($argument: $ty),*) -> Result<Open<S>, Error> {
            Ok(Open::new($name, $variant))
        }
    )*};
}

impl<S: Summary> Serializer for Summariser<S> {
    type Ok = S;
    type Error = Error;

    leaves! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_f32(f32) serialize_f64(f64)
    }

    leaves! {
        serialize_bool(value: bool) => "bool", &[value.into()];
        serialize_char(value: char) => "char", &u32::from(value).to_le_bytes();
        serialize_str(value: &str) => "str", value.as_bytes();
        serialize_bytes(value: &[u8]) => "bytes", value;
    }

    opens! {
        serialize_seq(_: Option<usize>) -> SerializeSeq("[..]", "");
        serialize_map(_: Option<usize>) -> SerializeMap("{..}", "");
        serialize_tuple(_: usize) -> SerializeTuple("(..)", "");
        serialize_tuple_struct(name: Name, _: usize) -> SerializeTupleStruct(name, "");
        serialize_struct(name: Name, _: usize) -> SerializeStruct(name, "");
        serialize_tuple_variant(name: Name, _: u32, variant: Name, _: usize)
            -> SerializeTupleVariant(name, variant);
        serialize_struct_variant(name: Name, _: u32, variant: Name, _: usize)
            -> SerializeStructVariant(name, variant);
    }

    fn serialize_none(self) -> Result<S, Error> {
        Ok(S::open("None", ""))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, part: &T) -> Result<S, Error> {
        Open::new("Some(..)", "").around(part)
    }

    fn serialize_unit(self) -> Result<S, Error> {
        Ok(S::open("()", ""))
    }

    fn serialize_unit_struct(self, name: Name) -> Result<S, Error> {
        Ok(S::open(name, ""))
    }

    fn serialize_unit_variant(self, name: Name, _: u32, variant: Name) -> Result<S, Error> {
        Ok(S::open(name, variant))
    }

    fn serialize_newtype_struct<T>(self, name: Name, part: &T) -> Result<S, Error>
    where
        T: Serialize + ?Sized,
    {
        Open::new(name, "").around(part)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: Name,
        _: u32,
        variant: Name,
        part: &T,
    ) -> Result<S, Error> {
        Open::new(name, variant).around(part)
    }
}

macro_rules! parts {
    ($($state:ident::$method:ident($open:ident $(, $key:ident)?) => $step:expr;)*) => {$(
        impl<S: Summary> ser::$state for Open<S> {
            type Ok = S;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? part: &T) -> Result<(), Error> {
                let $open = self;
                $open.add($step, part)
            }

            fn end(self) -> Result<S, Error> {
                Ok(self.whole)
            }
        }
    )*};
}

parts! {
    SerializeSeq::serialize_element(open) => Step::Element;
    SerializeTuple::serialize_element(open) => Step::Position(open.len);
    SerializeTupleStruct::serialize_field(open) => Step::Position(open.len);
    SerializeTupleVariant::serialize_field(open) => Step::Position(open.len);
    SerializeStruct::serialize_field(open, name) => Step::Field(name);
    SerializeStructVariant::serialize_field(open, name) => Step::Field(name);
}

impl<S: Summary> ser::SerializeMap for Open<S> {
    type Ok = S;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        S::of(key).map(|key| self.key = Some(key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<(), Error> {
        let key = self.key.take().ok_or(Error)?;
        self.add(Step::Key(key), part)
    }

    fn end(self) -> Result<S, Error> {
        Ok(self.whole)
    }
}

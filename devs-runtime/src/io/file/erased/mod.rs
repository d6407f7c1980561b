//! One deserialiser type, [`Erased`], that stands for any other.
//!
//! serde compiles a type's `Deserialize` anew for each deserialiser, along with that deserialiser's
//! own code. Here the two meet through trait objects, so `model` is compiled once for each type that
//! is read, and `format` once for each format. Unlike with `erased-serde`, values stay on the stack,
//! and a format gets its own errors back, so that a file that is cut short is still known as such.

mod error;
mod format;
mod model;

use std::fmt;

pub(super) use error::Error;
pub(super) use format::read;

type Name = &'static str;
type Names = &'static [&'static str];

/// What a model's `Deserialize` reads from.
pub(super) struct Erased<'a, 'de> {
    source: &'a mut dyn AnyDeserializer<'de>,
    readable: bool,
}

/// Reads a model or its snapshot, and keeps it. Its type is erased, so that the formats are compiled
/// once, for all models.
pub(super) type Reader<'a> = &'a mut dyn FnMut(Erased<'_, '_>) -> Result<(), Error>;

/// Reads one value, and keeps it for its caller.
trait AnySeed<'de> {
    fn read(&mut self, deserializer: Erased<'_, 'de>) -> Result<(), Error>;
}

type Seed<'a, 'de> = &'a mut dyn AnySeed<'de>;

trait AnyDeserializer<'de> {
    fn read(&mut self, request: Request, visitor: &mut dyn AnyVisitor<'de>) -> Result<(), Error>;
}

/// Keeps its value for its caller.
trait AnyVisitor<'de> {
    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), Error>;
}

/// At the end of the list, the seed is not called.
trait AnySeq<'de> {
    fn element(&mut self, seed: Seed<'_, 'de>) -> Result<(), Error>;
}

/// At the end of the map, the key's seed is not called.
trait AnyMap<'de> {
    fn key(&mut self, seed: Seed<'_, 'de>) -> Result<(), Error>;
    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), Error>;
}

trait AnyEnum<'de> {
    fn variant(&mut self, seed: Seed<'_, 'de>) -> Result<(), Error>;
    fn content(&mut self, content: Content<'_, 'de>) -> Result<(), Error>;
}

/// A call of one of `VariantAccess`'s methods.
enum Content<'a, 'de> {
    Unit,
    Newtype(Seed<'a, 'de>),
    Tuple(usize, &'a mut dyn AnyVisitor<'de>),
    Struct(Names, &'a mut dyn AnyVisitor<'de>),
}

/// Calls a macro with the methods of `Deserializer`, each with its variant of [`Request`].
macro_rules! requests {
    ($then:ident) => {
        $then! {
            Any = deserialize_any() Ignored = deserialize_ignored_any()
            Bool = deserialize_bool() Char = deserialize_char()
            I8 = deserialize_i8() I16 = deserialize_i16() I32 = deserialize_i32()
            I64 = deserialize_i64() I128 = deserialize_i128()
            U8 = deserialize_u8() U16 = deserialize_u16() U32 = deserialize_u32()
            U64 = deserialize_u64() U128 = deserialize_u128()
            F32 = deserialize_f32() F64 = deserialize_f64()
            Str = deserialize_str() String = deserialize_string()
            Bytes = deserialize_bytes() ByteBuf = deserialize_byte_buf()
            Option = deserialize_option() Unit = deserialize_unit()
            Seq = deserialize_seq() Map = deserialize_map()
            Identifier = deserialize_identifier()
            Tuple = deserialize_tuple(len: usize)
            UnitStruct = deserialize_unit_struct(name: Name)
            Newtype = deserialize_newtype_struct(name: Name)
            TupleStruct = deserialize_tuple_struct(name: Name, len: usize)
            Struct = deserialize_struct(name: Name, fields: Names)
            Enum = deserialize_enum(name: Name, variants: Names)
        }
    };
}

/// Calls a macro with the methods of `Visitor` that take a plain value, each with its variant of
/// [`Found`]. Those for owned strings and bytes fall back on the borrowing ones.
macro_rules! scalars {
    ($then:ident) => {
        $then! {
            Bool = visit_bool(bool) Char = visit_char(char)
            I8 = visit_i8(i8) I16 = visit_i16(i16) I32 = visit_i32(i32)
            I64 = visit_i64(i64) I128 = visit_i128(i128)
            U8 = visit_u8(u8) U16 = visit_u16(u16) U32 = visit_u32(u32)
            U64 = visit_u64(u64) U128 = visit_u128(u128)
            F32 = visit_f32(f32) F64 = visit_f64(f64)
            BorrowedStr = visit_borrowed_str(&'de str)
            BorrowedBytes = visit_borrowed_bytes(&'de [u8])
        }
    };
}

use {requests, scalars};

macro_rules! define_request {
    ($($variant:ident = $method:ident($($argument:ident: $ty:ty),*))*) => {
        /// A call of one of `Deserializer`'s methods.
        enum Request {
            $($variant($($ty),*),)*
        }
    };
}

macro_rules! define_found {
    ($($variant:ident = $method:ident($ty:ty))*) => {
        /// A call of one of `Visitor`'s methods.
        enum Found<'a, 'de> {
            $($variant($ty),)*
            Str(&'a str),
            Bytes(&'a [u8]),
            Unit,
            None,
            Some(Erased<'a, 'de>),
            Newtype(Erased<'a, 'de>),
            Seq(&'a mut dyn AnySeq<'de>),
            Map(&'a mut dyn AnyMap<'de>),
            Enum(&'a mut dyn AnyEnum<'de>),
        }
    };
}

requests!(define_request);
scalars!(define_found);

/// serde's methods consume `self`, which those of a trait object cannot. So it waits in an `Option`.
fn take<T>(slot: &mut Option<T>) -> T {
    slot.take().expect("serde's traits fill and use each slot once")
}

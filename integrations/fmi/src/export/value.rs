//! The values of variables, and the Rust types that stand for them.

use devs_runtime::{Ticks, Time};
use serde::{Deserialize, Serialize};

/// A type that a variable of an exported unit can have.
///
/// | Rust | FMI |
/// |---|---|
/// | `f32`, `f64` | `Float32`, `Float64` |
/// | `i8` to `i64`, `u8` to `u64` | `Int8` to `Int64`, `UInt8` to `UInt64` |
/// | `usize` | `UInt64` |
/// | `bool` | `Boolean` |
/// | `String` | `String` |
/// | `Vec<u8>` | `Binary` |
/// | [`Ticks`] | `Float64`, in seconds |
///
/// The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "an FMI variable cannot have the type `{Self}`",
    note = "use a number, `bool`, `String`, `Vec<u8>` or `Ticks`, and convert it in the closure"
)]
pub trait Scalar: Convert {}

/// The conversions of a [`Scalar`]. It cannot be named outside the crate.
pub trait Convert: Clone + 'static {
    /// The value that an importer sees.
    fn into_value(self) -> Value;
    /// `None` if the value has another type, or is out of range.
    fn from_value(value: &Value) -> Option<Self>;
    /// Overwrites a value of the same type.
    fn store(self, place: &mut Value) {
        *place = self.into_value();
    }
}

/// One of the standard's own types.
pub trait Native: Convert + PartialEq {
    /// Its name in the standard.
    const NAME: &str;
    /// `None` if the value has another type.
    fn within(value: &Value) -> Option<&Self>;
}

macro_rules! values {
    ($($name:ident($ty:ty)),*) => {
        /// The value of a variable.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Value {
            $($name($ty)),*
        }

        impl Value {
            /// The standard's name for the type.
            pub(super) fn type_name(&self) -> &'static str {
                match self {
                    $(Self::$name(_) => stringify!($name)),*
                }
            }
        }

        $(
            impl Scalar for $ty {}

            impl Convert for $ty {
                #[inline]
                fn into_value(self) -> Value {
                    Value::$name(self)
                }
                #[inline]
                fn from_value(value: &Value) -> Option<Self> {
                    Self::within(value).cloned()
                }
                #[inline]
                fn store(self, place: &mut Value) {
                    if let Value::$name(inner) = place {
                        *inner = self;
                    }
                }
            }

            impl Native for $ty {
                const NAME: &str = stringify!($name);

                #[inline]
                fn within(value: &Value) -> Option<&Self> {
                    if let Value::$name(inner) = value { Some(inner) } else { None }
                }
            }
        )*
    };
}

values! {
    Float32(f32), Float64(f64), Int8(i8), UInt8(u8), Int16(i16), UInt16(u16), Int32(i32), UInt32(u32),
    Int64(i64), UInt64(u64), Boolean(bool), String(String), Binary(Vec<u8>)
}

impl Value {
    /// As `==`, except that one NaN is the same as another.
    #[inline]
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self == other || (self.is_nan() && other.is_nan())
    }

    #[inline]
    fn is_nan(&self) -> bool {
        matches!(self, Self::Float32(x) if x.is_nan())
            || matches!(self, Self::Float64(x) if x.is_nan())
    }

    /// The value as XML Schema writes it, without escapes.
    pub(super) fn text(&self) -> String {
        match self {
            Self::Float32(x) => format!("{x:?}").replace("inf", "INF"),
            Self::Float64(x) => format!("{x:?}").replace("inf", "INF"),
            Self::Int8(n) => n.to_string(),
            Self::UInt8(n) => n.to_string(),
            Self::Int16(n) => n.to_string(),
            Self::UInt16(n) => n.to_string(),
            Self::Int32(n) => n.to_string(),
            Self::UInt32(n) => n.to_string(),
            Self::Int64(n) => n.to_string(),
            Self::UInt64(n) => n.to_string(),
            Self::Boolean(flag) => flag.to_string(),
            Self::String(text) => text.clone(),
            Self::Binary(bytes) => bytes.iter().map(|byte| format!("{byte:02x}")).collect(),
        }
    }
}

impl Scalar for usize {}

impl Convert for usize {
    fn into_value(self) -> Value {
        Value::UInt64(self as u64)
    }
    fn from_value(value: &Value) -> Option<Self> {
        u64::from_value(value)?.try_into().ok()
    }
}

impl Scalar for Ticks {}

impl Convert for Ticks {
    fn into_value(self) -> Value {
        Value::Float64(self.to_f64())
    }
    fn from_value(value: &Value) -> Option<Self> {
        Some(Self::from_f64(f64::from_value(value)?)).filter(|&ticks| ticks != Self::OVERFLOW)
    }
}

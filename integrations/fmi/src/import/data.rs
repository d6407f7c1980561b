//! The Rust types that stand for those of FMI.

use std::ops::Range;

use super::values::{Kind, Values, with_types};

/// A Rust type that a variable can have. The trait is sealed.
///
/// | FMI 3 | FMI 2 | Rust |
/// |---|---|---|
/// | `Float64` | `Real` | `f64` |
/// | `Float32` | | `f32` |
/// | `Int32` | `Integer` | `i32` |
/// | `Int8` to `UInt64` | | `i8` to `u64` |
/// | `Enumeration` | `Enumeration` | `i64` |
/// | `Boolean` | `Boolean` | `bool` |
/// | `String` | `String` | `String` |
/// | `Binary` | | `Box<[u8]>` |
/// | An array | | A `Vec` of its elements, in row-major order |
#[diagnostic::on_unimplemented(
    message = "no FMI variable has the type `{Self}`",
    note = "use a number, `bool`, `String`, `Box<[u8]>` or a `Vec` of them, and `map` in the coupling"
)]
pub trait Data: Convert + Clone + 'static {}

/// The type of a variable, as far as Rust knows it.
#[derive(Clone, Copy, PartialEq)]
pub struct DataType {
    pub(super) kind: Kind,
    pub(super) is_array: bool,
}

impl DataType {
    pub(super) fn rust_name(self) -> String {
        let name = self.kind.rust_name();
        if self.is_array { format!("Vec<{name}>") } else { name.into() }
    }
}

/// Both functions panic on values of another type than `TYPE`.
pub trait Convert {
    const TYPE: DataType;
    fn read(values: &Values, range: Range<usize>) -> Self;
    /// An array replaces all the values, and a scalar the first.
    fn write(&self, values: &mut Values);
}

const CHECKED: &str = "types are checked when a variable is looked up";

macro_rules! implement {
    ($($($kind:ident: $type:ty),*);*) => {$($(
        impl Data for $type {}

        impl Convert for $type {
            const TYPE: DataType = DataType { kind: Kind::$kind, is_array: false };

            #[inline]
            fn read(values: &Values, range: Range<usize>) -> Self {
                let Values::$kind(values) = values else { unreachable!("{CHECKED}") };
                values[range.start].clone()
            }

            #[inline]
            fn write(&self, values: &mut Values) {
                let Values::$kind(values) = values else { unreachable!("{CHECKED}") };
                values[0].clone_from(self);
            }
        }

        impl Data for Vec<$type> {}

        impl Convert for Vec<$type> {
            const TYPE: DataType = DataType { kind: Kind::$kind, is_array: true };

            fn read(values: &Values, range: Range<usize>) -> Self {
                let Values::$kind(values) = values else { unreachable!("{CHECKED}") };
                values[range].to_vec()
            }

            fn write(&self, values: &mut Values) {
                let Values::$kind(values) = values else { unreachable!("{CHECKED}") };
                values.clone_from(self);
            }
        }
    )*)*};
}
with_types!(implement);

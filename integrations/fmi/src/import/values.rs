//! The types of FMI, and values of one of them.

/// Calls a macro with the types whose values are plain memory in FMI 3, and then the other two.
macro_rules! with_types {
    ($apply:ident) => {
        $apply! {
            Float32: f32, Float64: f64, Int8: i8, UInt8: u8, Int16: i16, UInt16: u16,
            Int32: i32, UInt32: u32, Int64: i64, UInt64: u64, Boolean: bool;
            String: String, Binary: Box<[u8]>
        }
    };
}
pub(super) use with_types;

macro_rules! define {
    ($($($kind:ident: $type:ty),*);*) => {
        /// A type, by its name in FMI 3. An enumeration is an `Int64` in both versions.
        #[derive(Clone, Copy, Debug, PartialEq)]
        // As wide as the tag of `Values`, so that `kind` needs no table.
        #[repr(usize)]
        pub enum Kind { $($($kind,)*)* }

        impl Kind {
            pub(super) const ALL: [Self; 13] = [$($(Self::$kind,)*)*];

            pub(super) fn name(self) -> &'static str {
                match self { $($(Self::$kind => stringify!($kind),)*)* }
            }

            pub(super) fn rust_name(self) -> &'static str {
                match self { $($(Self::$kind => stringify!($type),)*)* }
            }
        }

        /// The values of some variables of one type, with the elements of an array in row-major order.
        #[derive(Clone, Debug)]
        pub enum Values { $($($kind(Vec<$type>),)*)* }

        impl Values {
            /// Zeros, or their like.
            pub(super) fn new(kind: Kind, len: usize) -> Self {
                match kind { $($(Kind::$kind => Self::$kind(vec![Default::default(); len]),)*)* }
            }

            pub(super) fn resize(&mut self, len: usize) {
                match self { $($(Self::$kind(values) => values.resize(len, Default::default()),)*)* }
            }

            #[inline]
            pub(super) fn kind(&self) -> Kind {
                match self { $($(Self::$kind(_) => Kind::$kind,)*)* }
            }

            #[inline]
            pub(super) fn len(&self) -> usize {
                match self { $($(Self::$kind(values) => values.len(),)*)* }
            }
        }
    };
}
with_types!(define);

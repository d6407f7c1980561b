//! Implementations of `Data` for users' structs and enums.

/// Makes a struct an `HLAfixedRecord`. As an interaction, it has a parameter for each field.
///
/// List every field, in the order of the encoding. `as` gives one another name in the FOM.
///
/// ```
/// struct Order { urgent: bool, pallets: i64 }
/// devs_hla::record!(Order { urgent: bool, pallets as "Quantity": i64 });
///
/// let bytes = devs_hla::data::to_bytes(&Order { urgent: true, pallets: 7 });
/// assert_eq!(bytes, [0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 7]);
/// ```
#[macro_export]
macro_rules! record {
    ($record:ident { $($field:ident $(as $name:literal)?: $ty:ty),+ $(,)? }) => {
        impl $crate::data::Data for $record {
            const BOUNDARY: usize = {
                let mut largest = 1;
                $(if <$ty as $crate::data::Data>::BOUNDARY > largest {
                    largest = <$ty as $crate::data::Data>::BOUNDARY;
                })+
                largest
            };

            fn data_type() -> $crate::data::DataType {
                $crate::data::DataType::record(stringify!($record), [$(
                    ($crate::__name!($field $($name)?), <$ty as $crate::data::Data>::data_type()),
                )+])
            }
            fn encode(&self, to: &mut $crate::data::Encoder) {
                $(to.field::<$ty>(&self.$field);)+
            }
            fn decode(
                from: &mut $crate::data::Decoder<'_>,
            ) -> ::core::result::Result<Self, $crate::data::DecodeError> {
                ::core::result::Result::Ok(Self {$(
                    $field: from.field().map_err(|error| error.in_field($crate::__name!($field $($name)?)))?,
                )+})
            }
            fn after(self, elapsed: f64) -> Self {
                Self { $($field: $crate::data::Data::after(self.$field, elapsed),)+ }
            }
        }
    };
}

/// Makes an enum without fields an enumerated type: an `HLAinteger32BE` that counts from 0, in the
/// order of this list.
///
/// ```
/// enum Light { Red, Amber, Green }
/// devs_hla::enumerated!(Light { Red, Amber, Green });
///
/// assert_eq!(devs_hla::data::to_bytes(&Light::Green), [0, 0, 0, 2]);
/// ```
#[macro_export]
macro_rules! enumerated {
    ($name:ident { $($variant:ident),+ $(,)? }) => {
        impl $crate::data::Data for $name {
            const BOUNDARY: usize = 4;

            fn data_type() -> $crate::data::DataType {
                $crate::data::DataType::enumerated(stringify!($name), &[$($crate::__name!($variant)),+])
            }
            fn encode(&self, to: &mut $crate::data::Encoder) {
                enum Listed { $($variant),+ }
                let number = match self { $(Self::$variant => Listed::$variant as i32),+ };
                $crate::data::Data::encode(&number, to);
            }
            fn decode(
                from: &mut $crate::data::Decoder<'_>,
            ) -> ::core::result::Result<Self, $crate::data::DecodeError> {
                let number = <i32 as $crate::data::Data>::decode(from)?;
                [$(Self::$variant),+].into_iter().nth(number as usize).ok_or_else(|| {
                    $crate::data::DecodeError::new(::std::format!("{number} is no {}", stringify!($name)))
                })
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __name {
    ($field:ident) => {
        stringify!($field).trim_start_matches("r#")
    };
    ($field:ident $name:literal) => {
        $name
    };
}

//! The encodings of Rust's own types, and of polynomial events.

use devs_models::polynomial::Polynomial;
use devs_runtime::Ticks;

use super::{Data, DataType, DecodeError, Decoder, Encoder, Form};

/// Implements [`Data`] through another type, with a conversion each way.
macro_rules! through {
    ($($ty:ty as $wire:ty: $data_type:expr, $to:expr, $from:expr;)*) => {$(
        impl Data for $ty {
            const BOUNDARY: usize = <$wire>::BOUNDARY;

            fn data_type() -> DataType {
                $data_type
            }
            fn encode(&self, to: &mut Encoder) {
                let convert: fn(&Self) -> $wire = $to;
                convert(self).encode(to);
            }
            fn decode(from: &mut Decoder<'_>) -> Result<Self, DecodeError> {
                let convert: fn($wire) -> Result<Self, String> = $from;
                convert(<$wire>::decode(from)?).map_err(DecodeError::new)
            }
        }
    )*};
}

macro_rules! numbers {
    ($($ty:ty: $data_type:expr,)*) => {$(
        impl Data for $ty {
            const BOUNDARY: usize = size_of::<Self>();

            fn data_type() -> DataType {
                $data_type
            }
            fn encode(&self, to: &mut Encoder) {
                to.bytes(&self.to_be_bytes());
            }
            fn decode(from: &mut Decoder<'_>) -> Result<Self, DecodeError> {
                from.bytes().map(Self::from_be_bytes)
            }
        }
    )*};
}

fn unsigned(bits: u32) -> DataType {
    DataType::new(&format!("DevsUnsigned{bits}"), Form::Unsigned { bits })
}

numbers! {
    u8: DataType::standard("HLAbyte"),
    u16: unsigned(16),
    u32: unsigned(32),
    u64: unsigned(64),
    i16: DataType::simple("DevsInteger16", "HLAinteger16BE"),
    i32: DataType::simple("DevsInteger32", "HLAinteger32BE"),
    i64: DataType::simple("DevsInteger64", "HLAinteger64BE"),
    f32: DataType::simple("DevsFloat32", "HLAfloat32BE"),
    f64: DataType::simple("DevsFloat64", "HLAfloat64BE"),
}

through! {
    usize as u64: u64::data_type(), |&number| number as u64,
        |number| number.try_into().map_err(|_| format!("{number} is too large for a usize"));
    Ticks as i64: DataType::standard("HLAinteger64Time"), |ticks| ticks.get(),
        |ticks| Ok(Ticks::new(ticks));
    bool as i32: DataType::standard("HLAboolean"), |&truth| truth.into(), |number| match number {
        0 | 1 => Ok(number == 1),
        _ => Err(format!("an HLAboolean is 0 or 1, not {number}")),
    };
    String as Vec<u16>: DataType::standard("HLAunicodeString"), |text| text.encode_utf16().collect(),
        |units| String::from_utf16(&units).map_err(|_| "it is not UTF-16 text".into());
}

/// One zero byte, because OpenRTI drops an interaction that has no parameter. It may be left out.
impl Data for () {
    const BOUNDARY: usize = 1;

    fn data_type() -> DataType {
        u8::data_type()
    }
    fn encode(&self, to: &mut Encoder) {
        0u8.encode(to);
    }
    fn decode(from: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        if !from.rest().is_empty() {
            u8::decode(from)?;
        }
        Ok(())
    }
}

fn elements<T: Data>(from: &mut Decoder<'_>, count: usize) -> Result<Vec<T>, DecodeError> {
    (0..count)
        .map(|index| from.field().map_err(|error| error.in_field(&format!("[{index}]"))))
        .collect()
}

/// An `HLAfixedArray`.
impl<T: Data, const N: usize> Data for [T; N] {
    const BOUNDARY: usize = T::BOUNDARY;

    fn data_type() -> DataType {
        DataType::array(T::data_type(), Some(N))
    }
    fn encode(&self, to: &mut Encoder) {
        self.iter().for_each(|element| to.field(element));
    }
    fn decode(from: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        Ok(elements(from, N)?.try_into().ok().expect("it has read N elements"))
    }
    fn after(self, elapsed: f64) -> Self {
        self.map(|element| element.after(elapsed))
    }
}

/// An `HLAvariableArray`. Its count is padded even if no element follows.
impl<T: Data> Data for Vec<T> {
    const BOUNDARY: usize = if T::BOUNDARY > 4 { T::BOUNDARY } else { 4 };

    fn data_type() -> DataType {
        DataType::array(T::data_type(), None)
    }
    fn encode(&self, to: &mut Encoder) {
        // A longer one is past the limit on a message's size, and is not sent.
        i32::try_from(self.len()).unwrap_or(i32::MAX).encode(to);
        to.align(T::BOUNDARY);
        self.iter().for_each(|element| to.field(element));
    }
    fn decode(from: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let (count, left) = (i32::decode(from)?, from.rest().len());
        from.align(T::BOUNDARY);
        match usize::try_from(count) {
            Ok(count) if count <= left => elements(from, count),
            _ => Err(DecodeError::new(format!("it claims {count} elements in {left} bytes"))),
        }
    }
    fn after(self, elapsed: f64) -> Self {
        self.into_iter().map(|element| element.after(elapsed)).collect()
    }
}

/// An `HLAfixedArray` of its coefficients, the constant term first.
impl<const N: usize> Data for Polynomial<N> {
    const BOUNDARY: usize = f64::BOUNDARY;

    fn data_type() -> DataType {
        DataType { name: format!("DevsPolynomial{N}"), ..<[f64; N]>::data_type() }
    }
    fn encode(&self, to: &mut Encoder) {
        self.coefficients().encode(to);
    }
    fn decode(from: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        Data::decode(from).map(Self::new)
    }
    fn after(self, elapsed: f64) -> Self {
        self.shifted(elapsed)
    }
}

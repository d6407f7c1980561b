//! Values in the encodings of IEEE 1516.2-2010.

mod codec;
mod macros;
mod standard;
mod types;

pub use codec::{DecodeError, Decoder, Encoder};
pub use types::DataType;
pub(crate) use types::Form;

/// A value that federates exchange.
///
/// Numbers, `bool`, `String`, arrays, `Vec`, `()` and `Polynomial` have it.
/// [`record!`](crate::record) and [`enumerated!`](crate::enumerated) give it to your own types.
/// Write it by hand for another representation:
///
/// ```
/// use devs_hla::data::{self, Data, DataType, DecodeError, Decoder, Encoder};
///
/// struct Metres(f32);
///
/// impl Data for Metres {
///     const BOUNDARY: usize = 4;
///
///     fn data_type() -> DataType {
///         DataType::simple("Metres", "HLAfloat32LE")
///     }
///     fn encode(&self, to: &mut Encoder) {
///         to.bytes(&self.0.to_le_bytes());
///     }
///     fn decode(from: &mut Decoder<'_>) -> Result<Self, DecodeError> {
///         from.bytes().map(f32::from_le_bytes).map(Self)
///     }
/// }
///
/// assert_eq!(data::to_bytes(&Metres(1.0)), [0, 0, 0x80, 0x3f]);
/// ```
pub trait Data: Sized + 'static {
    /// Its octet boundary: inside a record or an array, it starts at a multiple of this.
    const BOUNDARY: usize;

    /// Its entry in a FOM.
    fn data_type() -> DataType;

    /// Writes it.
    fn encode(&self, to: &mut Encoder);

    /// Reads it.
    ///
    /// # Errors
    ///
    /// If the bytes are too few, or are no value of this type.
    fn decode(from: &mut Decoder<'_>) -> Result<Self, DecodeError>;

    /// What an attribute that was given this value is worth `elapsed` later, in the unit of
    /// `Time::to_f64`. A federate that joins late gets that. Only polynomials change.
    #[must_use]
    fn after(self, elapsed: f64) -> Self {
        let _ = elapsed;
        self
    }
}

/// The encoding of a value.
pub fn to_bytes<T: Data>(value: &T) -> Vec<u8> {
    let mut encoder = Encoder::default();
    value.encode(&mut encoder);
    encoder.into_bytes()
}

/// The value that has this encoding.
///
/// # Errors
///
/// If the bytes are too few or too many, or are no value of that type.
pub fn from_bytes<T: Data>(bytes: &[u8]) -> Result<T, DecodeError> {
    let mut decoder = Decoder::new(bytes);
    let value = T::decode(&mut decoder)?;
    decoder.finish(T::BOUNDARY)?;
    Ok(value)
}

//! The error that a model's `Deserialize` sees, whatever the format.

use std::fmt::{self, Display};
use std::prelude::rust_2024::*;

use serde::de::{self, Expected, Unexpected};

#[derive(Debug)]
pub(in crate::io::file) struct Error(Box<Cause>);

#[derive(Debug)]
enum Cause {
    /// The message of a format's own error, which a [`Kept`] holds.
    Format(String),
    Custom(String),
    Type(Mismatch),
    Value(Mismatch),
}

/// Left for the format to word, since JSON has its own words for a unit and for a float.
#[derive(Debug)]
struct Mismatch {
    found: Result<Unexpected<'static>, String>,
    expected: String,
}

impl Mismatch {
    fn new(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Unit => Ok(Unexpected::Unit),
            Unexpected::Float(value) => Ok(Unexpected::Float(value)),
            other => Err(other.to_string()),
        };
        Self { found, expected: expected.to_string() }
    }

    fn word<E>(&self, error: fn(Unexpected<'_>, &dyn Expected) -> E) -> E {
        let found = self.found.as_ref().map_or_else(|text| Unexpected::Other(text), |found| *found);
        error(found, &self.expected.as_str())
    }
}

impl Error {
    /// The same error, as a format would have made it.
    #[cold]
    pub(super) fn to_format<E: de::Error>(&self) -> E {
        match &*self.0 {
            Cause::Format(message) | Cause::Custom(message) => E::custom(message),
            Cause::Type(mismatch) => mismatch.word(E::invalid_type),
            Cause::Value(mismatch) => mismatch.word(E::invalid_value),
        }
    }
}

impl de::Error for Error {
    #[cold]
    #[inline(never)]
    fn custom<T: Display>(message: T) -> Self {
        Self(Box::new(Cause::Custom(message.to_string())))
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self(Box::new(Cause::Type(Mismatch::new(found, expected))))
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self(Box::new(Cause::Value(Mismatch::new(found, expected))))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_format::<de::value::Error>().fmt(f)
    }
}

impl std::error::Error for Error {}

/// Holds a format's error while an [`Error`] stands in for it.
pub(super) struct Kept<E>(Option<E>);

impl<E: de::Error> Kept<E> {
    pub(super) const NONE: Self = Self(None);

    #[cold]
    pub(super) fn erase(&mut self, error: E) -> Error {
        Error(Box::new(Cause::Format(self.0.insert(error).to_string())))
    }

    /// The format's own error, unless the model has replaced it.
    #[cold]
    pub(super) fn restore(self, error: Error) -> E {
        match (self.0, &*error.0) {
            (Some(own), Cause::Format(_)) => own,
            _ => error.to_format(),
        }
    }
}

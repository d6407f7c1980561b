//! Writes and reads values with their padding.
//!
//! A composite starts at a multiple of its own boundary, which is the largest of its fields'. So
//! padding can be counted from the start of the whole value.
//!
//! The fields of an interaction's record are its parameters, each a value of its own. `field` splits
//! them off at the outermost level, so a type needs only one `encode` and one `decode`.

use std::ops::Range;
use std::slice;

use super::Data;

/// Takes the bytes of a value.
#[derive(Debug, Default)]
pub struct Encoder {
    bytes: Vec<u8>,
    /// Where the value that is being written starts.
    start: usize,
    /// Whether each field is a part of its own.
    splits: bool,
    parts: Vec<Range<usize>>,
}

impl Encoder {
    /// Appends bytes, with no padding.
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// Appends the next field of a record or element of an array, after any padding that it needs.
    pub fn field<T: Data>(&mut self, value: &T) {
        if self.splits {
            self.splits = false;
            self.part(value);
            self.splits = true;
        } else {
            self.align(T::BOUNDARY);
            value.encode(self);
        }
    }

    pub(super) fn align(&mut self, boundary: usize) {
        let length = (self.bytes.len() - self.start).next_multiple_of(boundary);
        self.bytes.resize(self.start + length, 0);
    }

    /// Adds a value as one part.
    pub(crate) fn part<T: Data>(&mut self, value: &T) {
        self.start = self.bytes.len();
        value.encode(self);
        self.parts.push(self.start..self.bytes.len());
    }

    /// Adds each field of a record as a part.
    pub(crate) fn split<T: Data>(&mut self, record: &T) {
        self.splits = true;
        record.encode(self);
        self.splits = false;
    }

    pub(crate) fn part_count(&self) -> usize {
        self.parts.len()
    }

    pub(crate) fn parts(&self, indices: Range<usize>) -> impl Iterator<Item = &[u8]> {
        self.parts[indices].iter().map(|part| &self.bytes[part.clone()])
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.parts.clear();
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// Gives the bytes of a value.
#[derive(Debug)]
pub struct Decoder<'a> {
    bytes: &'a [u8],
    read: usize,
    /// The fields, if each is a value of its own. `None` for one that was not sent.
    parts: Option<slice::Iter<'a, Option<Vec<u8>>>>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, read: 0, parts: None }
    }

    pub(crate) fn of_parts(parts: &'a [Option<Vec<u8>>]) -> Self {
        Self { parts: Some(parts.iter()), ..Self::new(&[]) }
    }

    /// The next `N` bytes.
    ///
    /// # Errors
    ///
    /// If fewer are left.
    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N], DecodeError> {
        let Some(&bytes) = self.rest().first_chunk() else {
            let (length, needed) = (self.bytes.len(), self.read + N);
            return Err(DecodeError::new(format!(
                "it has {length} bytes, and needs at least {needed}"
            )));
        };
        self.read += N;
        Ok(bytes)
    }

    /// The next field of a record or element of an array, after any padding.
    ///
    /// # Errors
    ///
    /// As [`Data::decode`].
    pub fn field<T: Data>(&mut self) -> Result<T, DecodeError> {
        match self.parts.as_mut().map(Iterator::next) {
            Some(Some(Some(part))) => super::from_bytes(part),
            Some(_) => {
                T::decode(&mut Self::new(&[])).map_err(|_| DecodeError::new("it was not sent"))
            }
            None => {
                self.align(T::BOUNDARY);
                T::decode(self)
            }
        }
    }

    pub(super) fn align(&mut self, boundary: usize) {
        self.read = self.read.next_multiple_of(boundary);
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.read..).unwrap_or_default()
    }

    /// Checks that no more than padding is left, which some encoders add at the end.
    pub(super) fn finish(&self, boundary: usize) -> Result<(), DecodeError> {
        let (length, read) = (self.bytes.len(), self.read);
        if length <= read.next_multiple_of(boundary) {
            return Ok(());
        }
        Err(DecodeError::new(format!("it has {length} bytes, and its type takes only {read}")))
    }
}

/// Why bytes are no value of a type.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct DecodeError(String);

impl DecodeError {
    /// An error with this text.
    pub fn new(problem: impl Into<String>) -> Self {
        Self(problem.into())
    }

    /// Says which field has the problem.
    #[must_use]
    pub fn in_field(self, name: &str) -> Self {
        Self(format!("`{name}`: {}", self.0))
    }
}

//! Any value as MessagePack, in memory or in the frame of a binary file.

use std::io::Write;
use std::path::Path;
use std::prelude::rust_2024::*;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::reader::Strict;
use super::writer::Exact;
use super::{FileCause, FileError, binary};
use crate::base::disk;

/// Appends a value, or refuses one that would not read back as it is.
pub(crate) fn encode<V: Serialize>(value: &V, bytes: &mut Vec<u8>) -> Result<(), String> {
    let mut serializer = rmp_serde::Serializer::new(bytes).with_struct_map();
    value.serialize(Exact::new(&mut serializer)).map_err(|error| error.to_string())
}

/// As [`encode`], for a snapshot, which makes those checks itself.
pub(crate) fn encode_exact(value: &impl Serialize, bytes: &mut Vec<u8>) -> Result<(), String> {
    rmp_serde::encode::write_named(bytes, value).map_err(|error| error.to_string())
}

pub(crate) fn decode_exact<V: DeserializeOwned>(bytes: &[u8]) -> Result<V, String> {
    rmp_serde::from_slice(bytes).map_err(|error| error.to_string())
}

pub(crate) fn decode<V: DeserializeOwned>(bytes: &[u8]) -> Result<V, String> {
    let mut deserializer = rmp_serde::Deserializer::from_read_ref(bytes);
    V::deserialize(Strict::new(&mut deserializer)).map_err(|error| error.to_string())
}

/// Replaces a file atomically.
pub(crate) fn save(value: &impl Serialize, path: &Path) -> Result<(), FileError> {
    let saved = disk::replace(path, FileError::io, |mut file| {
        let mut bytes = Vec::new();
        binary::write_header(&mut bytes).map_err(FileError::io)?;
        encode(value, &mut bytes).map_err(|problem| FileError::invalid("", problem))?;
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        file.write_all(&bytes).map_err(FileError::io)
    });
    saved.map_err(|error| error.in_file(path))
}

/// Reads a file whose field `format` has this value. `refusal` is for any other.
pub(crate) fn load<V: DeserializeOwned>(
    path: &Path,
    format: &str,
    refusal: &str,
) -> Result<V, FileError> {
    #[derive(serde::Deserialize)]
    struct Header {
        format: String,
    }
    let read = || {
        let other = || FileError::new(FileCause::Invalid(refusal.into()));
        let bytes = disk::read(path).map_err(FileError::io)?;
        let payload =
            binary::payload(binary::is_binary(&bytes).then_some(&bytes).ok_or_else(other)?)?;
        let mut header = rmp_serde::Deserializer::from_read_ref(payload);
        header.set_max_depth(crate::limits::NESTING);
        match serde::Deserialize::deserialize(&mut header) {
            Ok(Header { format: found }) if found == format => {
                decode(payload).map_err(FileError::malformed)
            }
            _ => Err(other()),
        }
    };
    read().map_err(|error| error.in_file(path))
}

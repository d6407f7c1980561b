//! Any value in the frame of a binary file.

use std::io::Write;
use std::path::Path;
use std::prelude::rust_2024::*;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{FileCause, FileError, binary};
use crate::base::disk;
use crate::base::exact::packed::open;
pub(crate) use crate::base::exact::packed::{decode, encode};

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
        let (_, payload) =
            binary::payload(binary::is_binary(&bytes).then_some(&bytes).ok_or_else(other)?)?;
        let mut header = rmp_serde::Deserializer::from_read_ref(open(payload).1);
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

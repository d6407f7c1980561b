//! Reads a snapshot from a file, and finds the best reason for refusing one.

use std::fmt;
use std::path::Path;
use std::prelude::rust_2024::*;

use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_path_to_error::Track;

use super::document::{check_version, model_name};
use super::erased::{self, Reader};
use super::{FORMAT, FileCause, FileError, SerdePorts, binary, text};
use crate::base::disk;
use crate::base::exact::Dialect;
use crate::base::exact::reader::Strict;
use crate::description::Detail;
use crate::engine::describe;
use crate::{Model, Snapshot};

/// As in `serde_json`. It is above `limits::NESTING`.
const DEPTH: usize = 128;

impl<M: Model<Input: SerdePorts> + DeserializeOwned> Snapshot<M> {
    /// Reads a file that [`save`](Self::save) wrote, in this release or an earlier one. The
    /// content tells the format.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is cut short or damaged, has a newer format version, or holds
    /// the state of another model.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        let bytes = disk::read(path).map_err(FileError::io);
        bytes.and_then(|bytes| Self::from_bytes(&bytes)).map_err(|error| error.in_file(path))
    }

    /// Reads what [`to_bytes`](Self::to_bytes) gave, or the content of a file in either format.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        let mut snapshot = None;
        read(bytes, model_name::<M>(), &mut |document| {
            snapshot = Some(Self::from_document(document)?);
            Ok(())
        })?;
        let mut snapshot = snapshot.expect("a file that was read has a document");
        let fits =
            snapshot.timing.conform(&describe(&snapshot.model).shape(Detail::Full), snapshot.now);
        fits.map_err(|fault| FileError::invalid(fault.path, fault.cause).under("schedule"))?;
        Ok(snapshot)
    }
}

fn read(bytes: &[u8], model: &'static str, reader: Reader<'_>) -> Result<(), FileError> {
    if binary::is_binary(bytes) {
        let (version, payload) = binary::payload(bytes)?;
        return read_binary(payload, Dialect::Binary.in_version(version), model, reader);
    }
    match text::decode(bytes) {
        Ok(text) if text::is_json(&text) => read_json(&text, model, reader),
        Ok(text) if text.trim().is_empty() => Err(FileError::malformed("the file is empty")),
        Ok(text) => text::check_start(&text).and(Err(FileError::new(FileCause::NotASnapshot))),
        Err(error) if bytes.iter().take(8).any(|&byte| byte == b'{') => Err(error),
        _ => Err(FileError::new(FileCause::NotASnapshot)),
    }
}

fn read_json(text: &str, model: &'static str, reader: Reader<'_>) -> Result<(), FileError> {
    let open = || serde_json::Deserializer::from_str(text);
    let mut version = 0;
    // It stops early, which the parser takes for an error. A real one is found again below.
    let _ = open().deserialize_map(FindVersion(&mut version));
    let read = read_document(open, Dialect::Text.in_version(version), reader).map_err(|error| {
        let cause = match error.inner() {
            inner if inner.is_data() => return FileError::tracked(error),
            inner if inner.is_eof() => std::format!("the file is cut short: {inner}"),
            inner => text::json_problem(text, inner),
        };
        FileError::at(FileError::tracked(error).path(), FileCause::Malformed(cause))
    });
    let mut deserializer =
        read.map_err(|error| explain(serde_json::from_str(text).ok(), model, error))?;
    deserializer.end().map_err(FileError::malformed)
}

/// Reads up to the version, which a tool that sorts keys puts after the state.
struct FindVersion<'a>(&'a mut u64);

impl<'de> Visitor<'de> for FindVersion<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a snapshot")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        while let Some(key) = access.next_key::<String>()? {
            if key == "version" {
                return access.next_value().map(|version| *self.0 = version);
            }
            access.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

fn read_binary(
    payload: &[u8],
    dialect: Dialect,
    model: &'static str,
    reader: Reader<'_>,
) -> Result<(), FileError> {
    let open = || {
        let mut deserializer = rmp_serde::Deserializer::from_read_ref(payload);
        deserializer.set_max_depth(DEPTH);
        deserializer
    };
    let mut deserializer = read_document(open, dialect, reader).map_err(|error| {
        explain(Header::deserialize(&mut open()).ok(), model, FileError::tracked(error))
    })?;
    // It does not tell how far it has read, but only at the end is there no marker.
    match bool::deserialize(&mut deserializer) {
        Err(rmp_serde::decode::Error::InvalidMarkerRead(_)) => Ok(()),
        _ => Err(FileError::malformed("there are bytes after the snapshot")),
    }
}

/// Reads strictly from the deserialiser that `open` makes, and gives it back.
///
/// Tracking the path is slow, so only a file that is refused is read again to find it.
fn read_document<'de, D, E>(
    open: impl Fn() -> D,
    dialect: Dialect,
    reader: Reader<'_>,
) -> Result<D, serde_path_to_error::Error<E>>
where
    for<'a> &'a mut D: Deserializer<'de, Error = E>,
{
    let mut format = open();
    if erased::read(Strict::new(&mut format, dialect), &mut *reader).is_ok() {
        return Ok(format);
    }
    // Here speed does not count, so the format is erased too, and the wrappers are compiled once.
    let (mut format, mut track) = (open(), Track::new());
    let tracked = erased::read(&mut format, |format| {
        let format = serde_path_to_error::Deserializer::new(format, &mut track);
        erased::read(Strict::new(format, dialect), &mut *reader)
    });
    tracked.map(|()| format).map_err(|error| serde_path_to_error::Error::new(track.path(), error))
}

/// What can be read of a file of any version, in any order.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Header {
    format: Value,
    version: Value,
    model: Value,
}

/// A header that does not fit says more than the first value that did not.
fn explain(header: Option<Header>, expected: &'static str, error: FileError) -> FileError {
    let Some(Header { format, version, model }) = header else { return error };
    if format != FORMAT {
        return FileError::new(FileCause::NotASnapshot);
    }
    match (version.as_u64().map(check_version), model) {
        (Some(Err(cause)), _) => FileError::at("version", cause),
        (_, Value::String(found)) if found != expected => {
            FileError::at("model", FileCause::OtherModel { found, expected })
        }
        _ => error,
    }
}

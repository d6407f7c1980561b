//! Reads a snapshot from a file, and finds the best reason for refusing one.

use std::path::Path;
use std::prelude::rust_2024::*;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::document::{check_version, model_name};
use super::{FORMAT, FileCause, FileError, SerdePorts, binary, text};
use crate::base::disk;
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
        Self::read(path).map_err(|error| error.in_file(path))
    }

    fn read(path: &Path) -> Result<Self, FileError> {
        let bytes = disk::read(path).map_err(FileError::io)?;
        let mut snapshot = if binary::is_binary(&bytes) {
            Self::from_binary(binary::payload(&bytes)?)
        } else {
            match text::decode(&bytes) {
                Ok(text) if text::is_json(&text) => Self::from_json(&text),
                Ok(text) if text.trim().is_empty() => {
                    Err(FileError::malformed("the file is empty"))
                }
                Err(error) if bytes.iter().take(8).any(|&byte| byte == b'{') => Err(error),
                _ => Err(FileError::new(FileCause::NotASnapshot)),
            }
        }?;
        let fits =
            snapshot.timing.conform(&describe(&snapshot.model).shape(Detail::Full), snapshot.now);
        fits.map_err(|fault| FileError::invalid(fault.path, fault.cause).under("schedule"))?;
        Ok(snapshot)
    }

    fn from_json(text: &str) -> Result<Self, FileError> {
        let mut deserializer = serde_json::Deserializer::from_str(text);
        let read = serde_path_to_error::deserialize(&mut deserializer).map_err(|error| {
            let cause = match error.inner() {
                inner if inner.is_data() => return FileError::tracked(error),
                inner if inner.is_eof() => std::format!("the file is cut short: {inner}"),
                inner => inner.to_string(),
            };
            FileError::at(FileError::tracked(error).path(), FileCause::Malformed(cause))
        });
        let snapshot =
            read.map_err(|error| explain::<M>(serde_json::from_str(text).ok(), error))?;
        deserializer.end().map(|()| snapshot).map_err(FileError::malformed)
    }

    fn from_binary(payload: &[u8]) -> Result<Self, FileError> {
        let open = || {
            let mut deserializer = rmp_serde::Deserializer::new(payload);
            deserializer.set_max_depth(DEPTH);
            deserializer
        };
        let mut deserializer = open();
        let snapshot = serde_path_to_error::deserialize(&mut deserializer).map_err(|error| {
            explain::<M>(Header::deserialize(&mut open()).ok(), FileError::tracked(error))
        })?;
        match deserializer.get_ref() {
            [] => Ok(snapshot),
            _ => Err(FileError::malformed("there are bytes after the snapshot")),
        }
    }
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
fn explain<M>(header: Option<Header>, error: FileError) -> FileError {
    let Some(Header { format, version, model }) = header else { return error };
    let expected = model_name::<M>();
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

//! Writes a snapshot to a file.

use std::format;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::prelude::rust_2024::*;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::ports::ByName;
use super::{Borrowed, FileError, SerdePorts, binary};
use crate::base::disk;
use crate::base::exact::compare::{self, Loss};
use crate::base::exact::writer::Exact;
use crate::base::exact::{Dialect, packed};
use crate::base::readable::IfReadable;
use crate::{Model, Snapshot};

impl<M: Model<Input: SerdePorts> + Serialize> Snapshot<M> {
    /// Writes it as JSON if the name ends in `.json`, and otherwise in the binary format.
    ///
    /// The file is replaced atomically: a crash or an error leaves the previous one whole.
    ///
    /// If `M` has `Deserialize`, and no type or lifetime parameters, this is
    /// [`save_verified`](Self::save_verified). Call that one for a generic `M`.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or if a value is found not to read back as it is.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        self.borrowed().save(path.as_ref())
    }

    /// Saves, once it has loaded what it would write and found the same state. Unlike
    /// [`save`](Self::save), it can do so for a generic `M` too.
    ///
    /// It holds the file and a second state in memory.
    ///
    /// # Errors
    ///
    /// As `save`, or if the file would not load, or would give a state that serialises differently.
    pub fn save_verified(&self, path: impl AsRef<Path>) -> Result<(), FileError>
    where
        M: DeserializeOwned,
    {
        self.borrowed().save_verified(path.as_ref())
    }

    /// The bytes of the binary file that [`save_verified`](Self::save_verified) would write.
    ///
    /// # Errors
    ///
    /// If they would not load, or would give a state that serialises differently.
    pub fn to_bytes(&self) -> Result<Vec<u8>, FileError>
    where
        M: DeserializeOwned,
    {
        self.borrowed().verified_bytes(Path::new(""))
    }
}

impl<M: Model<Input: SerdePorts> + Serialize> Borrowed<'_, M> {
    pub(super) fn save(&self, path: &Path) -> Result<(), FileError> {
        M::if_readable(self.model, VerifiedSave { state: self, path }).unwrap_or_else(|| {
            let write = |mut file: &File| {
                self.write(path, &mut file)?;
                self.verify_inputs()
            };
            disk::replace(path, FileError::io, write).map_err(|error| error.in_file(path))
        })
    }

    /// Messages can be read back even where the model cannot.
    fn verify_inputs(&self) -> Result<(), FileError> {
        self.inputs.iter().enumerate().try_for_each(|(at, (_, input))| {
            let verified = packed::verified(&ByName(input), |source, borrower| {
                let copy = erased_serde::deserialize::<ByName<M::Input>>(source);
                copy.map(|ByName(copy)| borrower(&ByName(&copy)))
            });
            verified
                .map(drop)
                .map_err(|problem| FileError::invalid(format!("inputs[{at}].ports"), problem))
        })
    }

    pub(super) fn save_verified(&self, path: &Path) -> Result<(), FileError>
    where
        M: DeserializeOwned,
    {
        let save = || {
            let bytes = self.verified_bytes(path)?;
            disk::replace(path, FileError::io, |mut file| {
                file.write_all(&bytes).map_err(FileError::io)
            })
        };
        save().map_err(|error| error.in_file(path))
    }

    /// What a file of the name `path` would hold, once that is known to read back.
    fn verified_bytes(&self, path: &Path) -> Result<Vec<u8>, FileError>
    where
        M: DeserializeOwned,
    {
        let mut bytes = Vec::new();
        self.write(path, &mut bytes)?;
        let copy = Snapshot::<M>::from_bytes(&bytes).map_err(unreadable)?;
        compare::same(self, &copy.borrowed()).map_err(FileError::lost)?;
        Ok(bytes)
    }

    /// Writes the format that the name `path` asks for.
    fn write(&self, path: &Path, file: &mut dyn Write) -> Result<(), FileError> {
        let json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        let sink = Sink { file, sum: crc32fast::Hasher::new(), error: None };
        let mut out = BufWriter::with_capacity(1 << 16, sink);
        let written = if json { self.write_json(&mut out) } else { self.write_binary(&mut out) };
        let written = written.and_then(|()| out.flush().map_err(FileError::io));
        out.into_parts().0.error.map_or(written, |error| Err(FileError::io(error)))
    }

    fn write_json(&self, out: &mut BufWriter<Sink<'_>>) -> Result<(), FileError> {
        let mut serializer = serde_json::Serializer::pretty(&mut *out);
        serde_path_to_error::serialize(&Exact::new(self, Dialect::Text), &mut serializer)
            .map_err(FileError::tracked)?;
        out.write_all(b"\n").map_err(FileError::io)
    }

    fn write_binary(&self, out: &mut BufWriter<Sink<'_>>) -> Result<(), FileError> {
        binary::write_header(out).map_err(FileError::io)?;
        let mut serializer = rmp_serde::Serializer::new(&mut *out).with_struct_map();
        serde_path_to_error::serialize(&Exact::new(self, Dialect::Binary), &mut serializer)
            .map_err(FileError::tracked)?;
        out.flush().map_err(FileError::io)?;
        let sum = out.get_ref().sum.clone().finalize();
        out.write_all(&sum.to_le_bytes()).map_err(FileError::io)
    }
}

struct VerifiedSave<'a, M: Model> {
    state: &'a Borrowed<'a, M>,
    path: &'a Path,
}

impl<M: Model<Input: SerdePorts> + Serialize> IfReadable<M> for VerifiedSave<'_, M> {
    type Output = Result<(), FileError>;

    fn run(self) -> Self::Output
    where
        M: DeserializeOwned,
    {
        self.state.save_verified(self.path)
    }
}

fn unreadable(error: FileError) -> FileError {
    FileError::lost(Loss::unreadable(error.path(), error.cause()))
}

/// Sums what is written, and keeps an error of the disk, which a serialiser would disguise.
struct Sink<'a> {
    file: &'a mut dyn Write,
    sum: crc32fast::Hasher,
    error: Option<io::Error>,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sum.update(bytes);
        self.file.write_all(bytes).map(|()| bytes.len()).map_err(|error| {
            self.error = Some(error);
            ErrorKind::Other.into()
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

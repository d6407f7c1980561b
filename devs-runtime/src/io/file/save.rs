//! Writes a snapshot to a file.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use serde::Serialize;

use super::{Borrowed, FileError, SerdePorts, binary};
use crate::base::disk;
use crate::{Model, Snapshot};

impl<M: Model<Input: SerdePorts> + Serialize> Snapshot<M> {
    /// Writes it as JSON if the name ends in `.json`, and otherwise in the binary format.
    ///
    /// The file is replaced atomically: a crash or an error leaves the previous one whole.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or if a value would not read back as it is.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        self.borrowed().save(path.as_ref())
    }
}

impl<M: Model<Input: SerdePorts> + Serialize> Borrowed<'_, M> {
    pub(crate) fn save(&self, path: &Path) -> Result<(), FileError> {
        let json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        let saved = disk::replace(path, FileError::io, |file| {
            let sink = Sink { file, sum: crc32fast::Hasher::new(), error: None };
            let mut out = BufWriter::with_capacity(1 << 16, sink);
            let written =
                if json { self.write_json(&mut out) } else { self.write_binary(&mut out) };
            let written = written.and_then(|()| out.flush().map_err(FileError::io));
            out.into_parts().0.error.map_or(written, |error| Err(FileError::io(error)))
        });
        saved.map_err(|error| error.in_file(path))
    }

    fn write_json(&self, out: &mut BufWriter<Sink<'_>>) -> Result<(), FileError> {
        let mut serializer = serde_json::Serializer::pretty(&mut *out);
        serde_path_to_error::serialize(self, &mut serializer).map_err(FileError::tracked)?;
        out.write_all(b"\n").map_err(FileError::io)
    }

    fn write_binary(&self, out: &mut BufWriter<Sink<'_>>) -> Result<(), FileError> {
        binary::write_header(out).map_err(FileError::io)?;
        let mut serializer = rmp_serde::Serializer::new(&mut *out).with_struct_map();
        serde_path_to_error::serialize(self, &mut serializer).map_err(FileError::tracked)?;
        out.flush().map_err(FileError::io)?;
        let sum = out.get_ref().sum.clone().finalize();
        out.write_all(&sum.to_le_bytes()).map_err(FileError::io)
    }
}

/// Sums what is written, and keeps an error of the disk, which a serialiser would disguise.
struct Sink<'a> {
    file: &'a File,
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

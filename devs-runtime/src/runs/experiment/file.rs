//! The results file: rows are appended as they come, and put in order at the end.

use std::collections::BTreeMap;
use std::convert::identity;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, BufWriter, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::prelude::rust_2024::*;

use super::plan::{self, Plan};
use super::row::{Job, Measured};
use super::{ExperimentError, read};
use crate::base::{disk, stream};

pub(super) struct ResultsFile {
    path: PathBuf,
    /// Unless it is a stream, it is locked for as long as it is open.
    file: File,
    /// A stream is neither read nor put in order.
    is_stream: bool,
    /// Set once a write has failed, since a row after a torn one would spoil the file.
    broken: bool,
}

impl ResultsFile {
    /// Opens or makes the file, and gives its rows. Nothing is written unless all of it is accepted.
    pub(super) fn open(
        path: &Path,
        plan: &Plan,
    ) -> Result<(Self, BTreeMap<Job, Measured>), ExperimentError> {
        let stream = stream::open(path).map_err(at(path))?;
        let is_stream = stream.is_some();
        let (file, read::Contents { rows, length }) = match stream {
            Some(stream) => (stream, read::Contents::default()),
            None => resume(path, plan)?,
        };
        let mut file = Self { path: path.into(), file, is_stream, broken: false };
        if length == 0 {
            file.append(&plan::line(&plan.header))?;
        }
        Ok((file, rows))
    }

    pub(super) fn append(&mut self, line: &[u8]) -> Result<(), ExperimentError> {
        if self.broken {
            return Err(at(&self.path)(io::Error::other("a row could not be written")));
        }
        self.file.write_all(line).inspect_err(|_| self.broken = true).map_err(at(&self.path))
    }

    /// Replaces the file by one with these lines. At every moment it is either the old or the new.
    pub(super) fn close(
        self,
        mut lines: impl Iterator<Item = Vec<u8>>,
    ) -> Result<(), ExperimentError> {
        if self.is_stream {
            return Ok(());
        }
        let replaced = disk::replace(&self.path, identity, |file| {
            let mut writer = BufWriter::new(file);
            lines.try_for_each(|line| writer.write_all(&line))?;
            writer.flush()
        });
        replaced.map_err(at(&self.path))
    }
}

/// Reads the file, and leaves it ready for a row after its last whole one.
fn resume(path: &Path, plan: &Plan) -> Result<(File, read::Contents), ExperimentError> {
    let mut file = lock(path).map_err(at(path))?;
    let contents = read::read(BufReader::new(&file), path, plan)?;
    file.set_len(contents.length).and_then(|()| file.seek(SeekFrom::End(0))).map_err(at(path))?;
    Ok((file, contents))
}

fn lock(path: &Path) -> io::Result<File> {
    fs::metadata(path).ok().map(disk::regular).transpose()?;
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(io::Error::new(ErrorKind::ResourceBusy, "another experiment is writing to it"))
        }
        // Not every file system has locks.
        _ => Ok(file),
    }
}

fn at(path: &Path) -> impl FnOnce(io::Error) -> ExperimentError {
    move |error| ExperimentError::Io { path: path.into(), error }
}

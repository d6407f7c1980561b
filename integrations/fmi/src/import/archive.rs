//! Reads and unpacks the ZIP archive of a unit, within limits and within one folder.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use zip::ZipArchive;

use super::error::{ImportError, Result, error};
use super::limits;

pub(super) const DESCRIPTION: &str = "modelDescription.xml";

pub(super) struct Archive {
    zip: ZipArchive<BufReader<File>>,
    /// The relative path of each entry, in the archive's order. That of a folder is `None`.
    files: Vec<Option<PathBuf>>,
    /// Those that have an entry. A unit may count on one that is empty.
    folders: Vec<PathBuf>,
}

impl Archive {
    /// Checks every name and size, and writes nothing.
    pub(super) fn open(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Err(error!("this is a folder, and a unit is a ZIP archive"));
        }
        let file = BufReader::new(File::open(path).map_err(ImportError::new)?);
        let mut zip = ZipArchive::new(file)
            .map_err(|cause| error!("this is no ZIP archive, or a damaged one: {cause}"))?;
        if zip.len() > limits::ENTRIES {
            return Err(error!("the archive has more than {} entries", limits::ENTRIES));
        }
        let (mut files, mut folders, mut bytes) = (Vec::new(), Vec::new(), 0u64);
        for index in 0..zip.len() {
            let entry = zip
                .by_index_raw(index)
                .map_err(|cause| error!("the archive is damaged: {cause}"))?;
            bytes = bytes.saturating_add(entry.size());
            let path = relative_path(entry.name())?;
            folders.extend(entry.is_dir().then(|| path.clone()));
            files.push((!entry.is_dir()).then_some(path));
        }
        if bytes > limits::UNPACKED_BYTES {
            let most = limits::UNPACKED_BYTES >> 30;
            return Err(error!("the archive would unpack to more than {most} GiB"));
        }
        Ok(Self { zip, files, folders })
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().flatten().map(PathBuf::as_path)
    }

    pub(super) fn description(&mut self) -> Result<Vec<u8>> {
        let wanted = Some(Path::new(DESCRIPTION));
        let Some(index) = self.files.iter().position(|file| file.as_deref() == wanted) else {
            return Err(match self.files().find(|file| file.ends_with(DESCRIPTION)) {
                Some(file) => error!("`{}` must be at the top of the archive", file.display()),
                None => error!("the archive has no `{DESCRIPTION}`"),
            });
        };
        let mut bytes = Vec::new();
        copy(&mut self.zip, index, limits::DESCRIPTION_BYTES, &mut bytes)
            .map_err(|cause| error!("cannot unpack `{DESCRIPTION}`: {cause}"))?;
        Ok(bytes)
    }

    /// A link becomes a plain file, so nothing in the folder leads out of it.
    pub(super) fn unpack(mut self) -> Result<TempDir> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = (builder.prefix("devs-fmi-").tempdir())
            .map_err(|cause| error!("cannot make a folder to unpack into: {cause}"))?;
        for inner in &self.folders {
            fs::create_dir_all(folder.path().join(inner))
                .map_err(|cause| error!("cannot unpack `{}`: {cause}", inner.display()))?;
        }
        for (index, file) in self.files.iter().enumerate() {
            let Some(file) = file else { continue };
            create(&folder.path().join(file))
                .and_then(|mut out| copy(&mut self.zip, index, limits::UNPACKED_BYTES, &mut out))
                .map_err(|cause| error!("cannot unpack `{}`: {cause}", file.display()))?;
        }
        Ok(folder)
    }
}

/// Some tools on Windows separate folders with backslashes.
fn relative_path(name: &str) -> Result<PathBuf> {
    let steps = || name.split(['/', '\\']).filter(|step| !matches!(*step, "" | "."));
    let has_drive = name.get(1..2) == Some(":") || cfg!(windows) && name.contains(':');
    if name.starts_with(['/', '\\']) || has_drive || steps().any(|step| step == "..") {
        return Err(error!("the entry `{name}` would be unpacked outside the unit's folder"));
    }
    if steps().count() > limits::NESTING {
        return Err(error!("folders in the archive nest more than {} deep", limits::NESTING));
    }
    Ok(steps().collect())
}

/// The file is executable, since a unit may start a program that it brings.
fn create(path: &Path) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o700);
    options.write(true).create_new(true).open(path)
}

/// Copies no more than the size that the entry declares, which is what the limits were checked against.
fn copy(
    zip: &mut ZipArchive<BufReader<File>>,
    index: usize,
    limit: u64,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut entry = zip.by_index(index)?;
    let size = entry.size();
    if size > limit {
        return Err(io::Error::other(format!("it has more than {} MiB", limit >> 20)));
    }
    // The last read is the one that compares the checksum.
    if io::copy(&mut entry.by_ref().take(size), out)? < size || entry.read(&mut [0])? > 0 {
        return Err(io::Error::other("its size is not the one that the archive declares"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_folder_is_unpacked() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut zip = zip::ZipWriter::new(file.as_file());
        zip.add_directory("resources/results", zip::write::SimpleFileOptions::default()).unwrap();
        zip.finish().unwrap();
        let folder = Archive::open(file.path()).unwrap().unpack().unwrap();
        assert!(folder.path().join("resources/results").is_dir());
    }
}

//! Reads a file, and replaces one atomically.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};
use std::prelude::rust_2024::*;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, format, process};

use super::stream::{self, MOST_LINKS};

/// A device or a pipe may never end, and a rename would remove it.
pub(crate) fn regular(metadata: fs::Metadata) -> io::Result<fs::Metadata> {
    let refusal = || io::Error::new(ErrorKind::InvalidInput, "not a regular file");
    metadata.is_file().then_some(metadata).ok_or_else(refusal)
}

#[cfg(feature = "serde")]
pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    regular(fs::metadata(path)?)?;
    fs::read(path)
}

/// Removes a file, unless it has been renamed, even in a panic.
struct Temporary(Option<PathBuf>);

impl Drop for Temporary {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}

fn create_in(folder: &Path) -> io::Result<(PathBuf, File)> {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    loop {
        let number = NEXT.fetch_add(1, Ordering::Relaxed);
        let path = folder.join(format!(".devs-{}-{number}.tmp", process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return created.map(|file| (path, file)),
        }
    }
}

/// Where some links lead, whether or not a file is there yet.
fn target_of(path: &Path) -> io::Result<PathBuf> {
    let mut path = PathBuf::from(path);
    for _ in 0..=MOST_LINKS {
        match (fs::canonicalize(&path), fs::read_link(&path)) {
            (Ok(target), _) => return Ok(target),
            (Err(_), Ok(next)) => path.set_file_name(next),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// At every moment `path` holds either what it held, or all that `write` wrote. A
/// [`stream`] gets it after what it has, and nothing if `write` fails.
pub(crate) fn replace<E>(
    path: &Path,
    failed: impl Fn(io::Error) -> E,
    write: impl FnOnce(&File) -> Result<(), E>,
) -> Result<(), E> {
    if let Some(mut stream) = stream::open(path).map_err(&failed)? {
        let (name, mut file) = create_in(&env::temp_dir()).map_err(&failed)?;
        fs::remove_file(name).map_err(&failed)?;
        write(&file)?;
        return file
            .rewind()
            .and_then(|()| io::copy(&mut file, &mut stream))
            .map(drop)
            .map_err(failed);
    }
    // A link stays a link.
    let path = target_of(path).map_err(&failed)?;
    let old = fs::metadata(&path).ok().map(regular).transpose().map_err(&failed)?;
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let (name, file) = create_in(folder).map_err(&failed)?;
    let mut temporary = Temporary(Some(name.clone()));
    {
        // Closed before it is renamed or removed.
        let file = file;
        if let Some(old) = old {
            file.set_permissions(old.permissions()).map_err(&failed)?;
        }
        write(&file)?;
        file.sync_all().map_err(&failed)?;
    }
    fs::rename(name, &path).map_err(&failed)?;
    temporary.0 = None;
    // Not every system can sync a folder, and the file is whole either way.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

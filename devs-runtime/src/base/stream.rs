//! Paths that are written on to, and never replaced or emptied: open descriptors, pipes and devices.

use std::fs::File;
use std::io;
use std::path::Path;

/// As in Linux.
#[cfg(any(unix, feature = "rayon", feature = "serde"))]
pub(crate) const MOST_LINKS: usize = 40;

/// As [`File::create`], but a stream keeps what it has.
pub(crate) fn create(path: &Path) -> io::Result<File> {
    open(path)?.map_or_else(|| File::create(path), Ok)
}

/// Opens the path for writing at its end, if it is a stream.
#[cfg(unix)]
pub(crate) fn open(path: &Path) -> io::Result<Option<File>> {
    use std::io::{Seek, SeekFrom, Write};
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};

    let Ok(target) = path.metadata() else { return Ok(None) };
    if is_descriptor(path) {
        // Opened anew, a log would have a second position, and what is printed next would overwrite
        // what we wrote. A socket could not be opened at all.
        for standard in [io::stdout().as_fd(), io::stderr().as_fd()] {
            let Ok(mut file) = standard.try_clone_to_owned().map(File::from) else { continue };
            let found = file.metadata()?;
            if (found.dev(), found.ino()) == (target.dev(), target.ino()) {
                // What has been printed comes first. Only a regular file has an end to go to.
                let _ = (io::stdout().flush(), file.seek(SeekFrom::End(0)));
                return Ok(Some(file));
            }
        }
    } else if !(target.file_type().is_fifo() || target.file_type().is_char_device()) {
        return Ok(None);
    }
    File::options().append(true).open(path).map(Some)
}

#[cfg(not(unix))]
pub(crate) fn open(_: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

/// Whether the path, or a link on its way, is in `/dev/fd` or in a folder such as `/proc/self/fd`.
#[cfg(unix)]
fn is_descriptor(path: &Path) -> bool {
    let next = |link: &std::path::PathBuf| Some(link.with_file_name(link.read_link().ok()?));
    std::iter::successors(std::path::absolute(path).ok(), next)
        .take(MOST_LINKS + 1)
        .filter_map(|path| path.parent()?.canonicalize().ok())
        .any(|folder| {
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
        })
}

//! Runs again when a file is saved.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, SystemTime};
use std::{fs, thread};

const PAUSE: Duration = Duration::from_millis(150);

/// Looking at the files by name also notices an editor that saves by replacing them.
fn stamps(paths: &[&Path]) -> Vec<Option<(Option<SystemTime>, u64)>> {
    paths
        .iter()
        .map(|path| fs::metadata(path).ok().map(|file| (file.modified().ok(), file.len())))
        .collect()
}

/// Calls `run` now, and after each change. It returns only if the output is closed.
pub fn watch(paths: &[&Path], mut run: impl FnMut()) -> super::Result {
    loop {
        let seen = stamps(paths);
        run();
        _ = writeln!(io::stderr(), "waiting for a file to be saved; Ctrl-C ends");
        // A file that is still being written changes again within a pause.
        let mut latest = seen.clone();
        loop {
            thread::sleep(PAUSE);
            let before = std::mem::replace(&mut latest, stamps(paths));
            if latest != seen && latest == before {
                break;
            }
        }
        writeln!(io::stdout())?;
    }
}

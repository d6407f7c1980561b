//! Saved snapshots and scenario files.

mod attributes;
mod bytes;
mod disk;
#[cfg(feature = "json-features")]
mod json_features;
mod keys;
mod model;
mod mutations;
mod networks;
mod options;
mod random_values;
mod read_back;
mod refusals;
mod resuming;
mod scenario_names;
mod scenarios;
#[cfg(target_os = "linux")]
mod streams;
mod values;

use std::fs;
use std::path::{Path, PathBuf};

/// A name for each format.
const NAMES: [&str; 2] = ["version-1.json", "version-1.devs"];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("files/fixtures").join(name)
}

/// An empty folder, which is removed afterwards.
struct Folder(PathBuf);

impl Folder {
    fn new(test: &str) -> Self {
        let path = std::env::temp_dir().join(format!("devs-{test}-{}", std::process::id()));
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.join(name);
        fs::write(&path, bytes).unwrap();
        path
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// Gives a changed binary file the right checksum.
fn reseal(bytes: &mut [u8]) {
    if let Some((body, sum)) = bytes.split_last_chunk_mut() {
        *sum = crc32fast::hash(body).to_le_bytes();
    }
}

//! Finds the binary for this platform among the files of a unit.

use std::collections::BTreeSet;
use std::env::consts::{ARCH, DLL_SUFFIX, OS};
use std::path::{Path, PathBuf};

use super::description::{Description, Version};
use super::error::{Result, error};

/// The folders of `binaries` that may hold it, with the usual one last.
fn folders(version: Version) -> Vec<String> {
    let system = if OS == "macos" { "darwin" } else { OS };
    let mut folders = vec![format!("{ARCH}-{system}")];
    if version == Version::Two {
        folders.push(format!("{}{}", if OS == "windows" { "win" } else { system }, usize::BITS));
    }
    folders
}

pub(super) fn binary(description: &Description, files: &[&Path]) -> Result<PathBuf> {
    let name = format!("{}{DLL_SUFFIX}", description.identifier);
    let mut wanted = PathBuf::new();
    for folder in folders(description.version) {
        wanted = ["binaries", &folder, &name].iter().collect();
        if files.contains(&&*wanted) {
            return Ok(wanted);
        }
    }
    let platforms: BTreeSet<_> = (files.iter())
        .filter_map(|file| file.strip_prefix("binaries").ok()?.parent()?.iter().next()?.to_str())
        .collect();
    let found = if !platforms.is_empty() {
        format!("it has binaries for {}", Vec::from_iter(platforms).join(", "))
    } else if files.iter().any(|file| file.starts_with("sources")) {
        "it has only sources, which must be compiled first".into()
    } else {
        "it has no binaries at all".into()
    };
    Err(error!("the unit has no binary for this platform, `{}`; {found}", wanted.display()))
}

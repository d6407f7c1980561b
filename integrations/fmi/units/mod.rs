//! Compiles the units of this folder with `cc`, and packs them. The examples, the tests and the
//! benchmark share it.
#![allow(dead_code, reason = "each of them uses a part")]

use std::collections::BTreeMap;
use std::env::consts::{ARCH, DLL_SUFFIX, OS};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use tempfile::TempPath;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// The files of a unit, by name.
pub struct Package(pub BTreeMap<String, Vec<u8>>);

impl Package {
    /// `model` is `room` or `probe`, and `defines` are macros for the C compiler.
    pub fn new(model: &str, version: u8, defines: &[&str]) -> Self {
        let platform = match (version, OS) {
            (2, "macos") => "darwin64".into(),
            (2, _) => format!("{OS}{}", usize::BITS),
            (_, "macos") => format!("{ARCH}-darwin"),
            _ => format!("{ARCH}-{OS}"),
        };
        let description = fs::read(source(&format!("{model}{version}.xml"))).expect("a known unit");
        Self(BTreeMap::from([
            ("modelDescription.xml".into(), description),
            (format!("binaries/{platform}/{model}{DLL_SUFFIX}"), compile(model, version, defines)),
            ("resources/data/number.txt".into(), b"42.5\n".into()),
        ]))
    }

    /// Replaces text in the description.
    pub fn edit(mut self, old: &str, new: &str) -> Self {
        let bytes = self.0.get_mut("modelDescription.xml").expect("it has a description");
        let text = String::from_utf8_lossy(bytes);
        assert!(text.contains(old), "the description has no `{old}`");
        *bytes = text.replace(old, new).into();
        self
    }

    /// Writes a `.fmu` file, which is removed when the path is dropped.
    pub fn pack(&self) -> TempPath {
        let write = || -> std::io::Result<_> {
            let path = tempfile::NamedTempFile::with_suffix(".fmu")?.into_temp_path();
            let mut zip = ZipWriter::new(File::create(&path)?);
            for (name, bytes) in &self.0 {
                zip.start_file(name, SimpleFileOptions::default())?;
                zip.write_all(bytes)?;
            }
            Ok(zip.finish().map(|_| path)?)
        };
        write().expect("the temporary folder can be written")
    }
}

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("units").join(name)
}

/// The bytes of a shared library. Each is compiled once in a process.
pub fn compile(model: &str, version: u8, defines: &[&str]) -> Vec<u8> {
    static COMPILED: Mutex<BTreeMap<String, Vec<u8>>> = Mutex::new(BTreeMap::new());
    let run = || {
        let folder = tempfile::tempdir().expect("the temporary folder can be written");
        let binary = folder.path().join("unit");
        let status = Command::new("cc")
            .args(["-shared", "-fPIC", "-O2", &format!("-DVERSION={version}")])
            .args(defines.iter().map(|define| format!("-D{define}")))
            .arg(source(&format!("{model}.c")))
            .args([Path::new("-lm"), Path::new("-o"), &binary])
            .status();
        assert!(status.expect("a C compiler is installed as `cc`").success());
        fs::read(binary).expect("the compiler has written it")
    };
    let mut compiled = COMPILED.lock().expect("no other unit has failed to compile");
    compiled.entry(format!("{model} {version} {defines:?}")).or_insert_with(run).clone()
}

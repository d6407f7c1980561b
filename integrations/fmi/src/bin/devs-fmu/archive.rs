//! Writes the ZIP archive of a unit.

use std::env::consts::{ARCH, DLL_EXTENSION, OS};
use std::fs;
use std::io::{self, Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::describe::Unit;

pub fn write(output: &Path, Unit { identifier, xml }: &Unit, library: &Path) -> io::Result<()> {
    let system = if OS == "macos" { "darwin" } else { OS };
    let binary = format!("binaries/{ARCH}-{system}/{identifier}.{DLL_EXTENSION}");
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("modelDescription.xml", options)?;
    archive.write_all(xml.as_bytes())?;
    archive.start_file(binary, options.unix_permissions(0o755))?;
    archive.write_all(&fs::read(library)?)?;
    fs::write(output, archive.finish()?.into_inner())
}

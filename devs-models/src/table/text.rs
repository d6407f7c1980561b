//! From a file to text.

use std::prelude::rust_2024::*;
use std::{format, fs::File, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::TableError;

const MAX_BYTES: u64 = 256 << 20;

fn check_size(bytes: u64) -> Result<(), TableError> {
    if bytes > MAX_BYTES {
        return Err(TableError::new(format!("the file is larger than {} MiB", MAX_BYTES >> 20)));
    }
    Ok(())
}

pub fn load(path: &Path) -> Result<Vec<u8>, TableError> {
    let file = File::open(path).map_err(TableError::new)?;
    check_size(file.metadata().map_err(TableError::new)?.len())?;
    let mut bytes = Vec::new();
    // A pipe has no length to check beforehand.
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(TableError::new)?;
    Ok(bytes)
}

/// The text, with every line ended by `\n` alone.
pub fn decode(bytes: &[u8], label: Option<&str>) -> Result<String, TableError> {
    check_size(bytes.len() as u64)?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(TableError::new("this is a workbook or an archive; save the sheet as CSV"));
    }
    let encoding = match label {
        Some(label) => Encoding::for_label(label.as_bytes())
            .ok_or_else(|| TableError::new(format!("there is no encoding called {label:?}")))?,
        None => guess(bytes),
    };
    // A byte-order mark overrides the encoding. A malformed byte becomes U+FFFD, which no number
    // or date accepts, so it matters only in a column that is read.
    let text = encoding.decode(bytes).0;
    let text = text.trim_end_matches(['\x1a', '\0']);
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Digits and separators are the same in all legacy code pages, so one of them stands for all.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |from| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > even + head.len() / 8 => UTF_16LE,
        (even, odd) if even > odd + head.len() / 8 => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

//! The frame of a binary file: the magic, the version, MessagePack, and a CRC-32 of all that.

use std::io::{self, Write};

use super::document::check_version;
use super::{FileError, VERSION};

/// As in PNG, a transfer that changes line ends or drops the top bit spoils it.
const MAGIC: &[u8; 8] = b"\x89DEVS\r\n\x1a";

/// Whether these bytes start as a binary file does, however few they are.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().zip(&MAGIC[..5]).all(|(byte, magic)| byte == magic)
}

pub(super) fn write_header(out: &mut impl Write) -> io::Result<()> {
    out.write_all(MAGIC)?;
    out.write_all(&VERSION.to_le_bytes())
}

/// The version and the MessagePack of a file, once its frame is checked.
pub(super) fn payload(bytes: &[u8]) -> Result<(u64, &[u8]), FileError> {
    let damaged =
        || FileError::malformed("the file is cut short or damaged: its checksum is wrong");
    let (version, rest) =
        bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk).ok_or_else(damaged)?;
    let version = u32::from_le_bytes(*version).into();
    check_version(version).map_err(FileError::new)?;
    let (payload, sum) = rest.split_last_chunk::<4>().ok_or_else(damaged)?;
    let whole = crc32fast::hash(&bytes[..bytes.len() - sum.len()]) == u32::from_le_bytes(*sum);
    whole.then_some((version, payload)).ok_or_else(damaged)
}

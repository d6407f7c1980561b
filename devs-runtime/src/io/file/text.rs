//! Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark.

use std::borrow::Cow;
use std::prelude::rust_2024::*;

use super::FileError;

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, FileError> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(FileError::malformed("the text is UTF-32; save it as UTF-8"))
        }
        [0xff, 0xfe, rest @ ..] | rest @ [1..0x80, 0, ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] | rest @ [0, 1..0x80, ..] => utf16(rest, u16::from_be_bytes),
        _ => str::from_utf8(bytes).map(|text| unmarked(text).into()).map_err(|error| {
            let line = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
            FileError::malformed(format_args!(
                "line {line} is not UTF-8: the file is cut short, or must be saved as UTF-8"
            ))
        }),
    }
}

pub(super) fn unmarked(text: &str) -> &str {
    text.trim_start_matches('\u{feff}')
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>, FileError> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    let text = text.ok().filter(|_| rest.is_empty());
    text.map(Cow::Owned)
        .ok_or_else(|| FileError::malformed("the UTF-16 text is cut short or damaged"))
}

/// Whether a text is meant as JSON. No TOML starts with a brace.
pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

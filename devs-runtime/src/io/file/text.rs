//! Takes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. Names the
//! usual slips in JSON.

use std::borrow::Cow;
use std::format;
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

/// A parser's complaint about `text`, with the remedy if it is one of Python's numbers.
pub(super) fn json_problem(text: &str, error: &serde_json::Error) -> String {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    if error.is_syntax() && ["NaN", "Infinity", "inf"].iter().any(|word| rest.starts_with(word)) {
        return format!("{error}; JSON lacks this number, so write \"NaN\", \"inf\" or \"-inf\"");
    }
    error.to_string()
}

/// Refuses JSON that comes after a comment or a code fence, and so would be taken for something else.
pub(super) fn check_start(text: &str) -> Result<(), FileError> {
    let is_prefix =
        |line: &&str| ["//", "/*", "#", "```"].iter().any(|mark| line.starts_with(mark));
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    if !is_json(text) && lines.find(|line| !is_prefix(line)).is_some_and(is_json) {
        return Err(FileError::malformed("JSON has no comments; remove the lines before `{`"));
    }
    Ok(())
}

/// Whether a text is meant as JSON. No TOML starts with a brace.
pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

//! The strings that stand for the floats which JSON lacks.
//!
//! A real string that looks like one, after any apostrophes, gets one more apostrophe in front.

use std::format;
use std::prelude::rust_2024::*;

const NAN_64: u64 = 0x7ff8_0000_0000_0000;
const NAN_32: u32 = 0x7fc0_0000;

pub(super) enum Float {
    Single(f32),
    Double(f64),
}

/// The word for a float that is not finite.
pub(crate) fn of_f64(value: f64) -> String {
    match value.to_bits() {
        bits if value.is_nan() && bits != NAN_64 => format!("NaN:{bits:016x}"),
        _ => value.to_string(),
    }
}

pub(super) fn of_f32(value: f32) -> String {
    match value.to_bits() {
        bits if value.is_nan() && bits != NAN_32 => format!("NaN:{bits:08x}"),
        _ => value.to_string(),
    }
}

pub(super) fn parse(word: &str) -> Option<Float> {
    match word {
        "inf" => return Some(Float::Double(f64::INFINITY)),
        "-inf" => return Some(Float::Double(f64::NEG_INFINITY)),
        "NaN" => return Some(Float::Double(f64::from_bits(NAN_64))),
        _ => {}
    }
    let digits = word.strip_prefix("NaN:")?;
    match digits.len() {
        8 => u32::from_str_radix(digits, 16).ok().map(f32::from_bits).map(Float::Single),
        16 => u64::from_str_radix(digits, 16).ok().map(f64::from_bits).map(Float::Double),
        _ => None,
    }
}

fn looks_like_one(text: &str) -> bool {
    parse(text.trim_start_matches('\'')).is_some()
}

/// How a real string is written, if not as it is.
pub(super) fn escape(text: &str) -> Option<String> {
    looks_like_one(text).then(|| format!("'{text}"))
}

/// The inverse of `escape`.
pub(super) fn unescape(text: &str) -> Option<&str> {
    text.strip_prefix('\'').filter(|rest| looks_like_one(rest))
}

//! Keys of any type, in a format whose keys are strings.
//!
//! A string stands for itself, unless it is valid JSON. That one, and every other key, is written as
//! its JSON text. So a key shows its type even to a reader that does not ask for one.

use std::collections::BTreeSet;
use std::prelude::rust_2024::*;
use std::sync::{Mutex, PoisonError};

use serde::de::IgnoredAny;
use serde_json::Value;

use super::words;

#[inline]
pub(crate) fn is_json(key: &str) -> bool {
    match key.as_bytes().first() {
        Some(b'0'..=b'9' | b'-' | b'"' | b'[' | b'{') => {
            serde_json::from_str::<IgnoredAny>(key).is_ok()
        }
        _ => matches!(key, "true" | "false" | "null"),
    }
}

pub(crate) fn of_string(text: &str) -> String {
    if is_json(text) { Value::from(text).to_string() } else { text.into() }
}

/// The key for a value that has this JSON text.
pub(super) fn of_json(json: String) -> String {
    match json.starts_with('"').then(|| serde_json::from_str::<String>(&json)) {
        Some(Ok(text)) if words::parse(&text).is_none() => {
            of_string(words::unescape(&text).unwrap_or(&text))
        }
        _ => json,
    }
}

/// The key for a field or a variant.
#[inline]
pub(super) fn of_name(name: &'static str) -> &'static str {
    if is_json(name) { quoted_name(name) } else { name }
}

/// serde wants it static, so each one is kept for good.
fn quoted_name(name: &'static str) -> &'static str {
    static QUOTED: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let (key, mut quoted) =
        (of_string(name), QUOTED.lock().unwrap_or_else(PoisonError::into_inner));
    let key = quoted.get(&*key).copied().unwrap_or_else(|| key.leak());
    quoted.insert(key);
    key
}

/// The string that a key stands for, if it is in quotes.
pub(super) fn unquote(key: &str) -> Option<String> {
    key.starts_with('"').then(|| serde_json::from_str(key).ok())?
}

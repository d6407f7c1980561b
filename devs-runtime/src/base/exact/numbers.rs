//! With `arbitrary_precision`, which any crate in a build can turn on, `serde_json` presents a number
//! as a map whose one entry holds the digits.

use std::sync::LazyLock;

use serde::de::{Error, Visitor};
use serde_json::Number;

/// The key of that entry.
pub(crate) const KEY: &str = "$serde_json::private::Number";

pub(super) fn come_as_maps() -> bool {
    static PRECISE: LazyLock<bool> = LazyLock::new(|| "1e999".parse::<Number>().is_ok());
    *PRECISE
}

/// Whether it has more digits than any `f64` is written with, so it was saved from a `Number`.
pub(super) fn exceeds_f64(number: &str) -> bool {
    let digits = number.bytes().take_while(|byte| !matches!(byte, b'e' | b'E'));
    digits.filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count() > 17
}

/// Visits the `f64` that `serde_json` would give without that feature.
pub(crate) fn visit<'de, V: Visitor<'de>, E: Error>(
    number: &str,
    visitor: V,
) -> Result<V::Value, E> {
    match number.parse::<f64>() {
        Ok(value) if value.is_finite() => visitor.visit_f64(value),
        _ => Err(E::custom("number out of range")),
    }
}

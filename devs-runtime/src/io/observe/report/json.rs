//! JSON that is safe within a `script` element.

use alloc::string::String;
use core::fmt::{self, Display, Write};

use crate::Timestamp;

/// A string. `<` is escaped, so that no text can end the element or open a comment in it.
pub(super) struct Quoted<'a>(pub(super) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut rest = self.0;
        while let Some(at) =
            rest.bytes().position(|byte| matches!(byte, ..b' ' | b'"' | b'\\' | b'<'))
        {
            write!(f, "{}\\u{:04x}", &rest[..at], rest.as_bytes()[at])?;
            rest = &rest[at + 1..];
        }
        write!(f, "{rest}\"")
    }
}

/// An array of items that display as JSON.
pub(super) struct List<I>(pub(super) I);

impl<I: Iterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('[')?;
        for (position, item) in self.0.clone().enumerate() {
            write!(f, "{}{item}", if position == 0 { "" } else { "," })?;
        }
        f.write_char(']')
    }
}

/// A position in an array, or -1 for none.
pub(super) struct Position(pub(super) Option<usize>);

impl Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(position) => position.fmt(f),
            None => f.write_str("-1"),
        }
    }
}

/// A time: as a number, which for ticks is in seconds, and then exactly, as text.
pub(super) struct Instant(pub(super) Timestamp);

impl Display for Instant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"[{:?},"{}"]"#, self.0.to_f64(), self.0)
    }
}

/// Bytes, as a string in Base64 without padding.
pub(super) struct Base64<'a>(pub(super) &'a [u8]);

impl Display for Base64<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        let mut text = String::with_capacity(self.0.len().div_ceil(3) * 4);
        for bytes in self.0.chunks(3) {
            let group: usize =
                bytes.iter().zip([16, 8, 0]).map(|(&byte, by)| usize::from(byte) << by).sum();
            let digits = [18, 12, 6, 0].map(|by| char::from(DIGITS[(group >> by) % 64]));
            text.extend(&digits[..=bytes.len()]);
        }
        write!(f, "\"{text}\"")
    }
}

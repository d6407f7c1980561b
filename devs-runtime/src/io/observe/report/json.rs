//! JSON that is safe within a `script` element.

use core::fmt::{self, Display, Write};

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

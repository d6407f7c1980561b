//! Values and counts as the page's reader sees them.

use alloc::string::{String, ToString};
use core::fmt::{self, Debug, Write};

/// Takes so many characters and then fails, which stops the formatting of a large value early.
struct Bounded<'a> {
    text: &'a mut String,
    room: usize,
    is_cut: bool,
}

impl Write for Bounded<'_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let end = piece.char_indices().nth(self.room).map_or(piece.len(), |(at, _)| at);
        self.text.push_str(&piece[..end]);
        self.room -= piece[..end].chars().count();
        self.is_cut |= end < piece.len();
        if self.is_cut { Err(fmt::Error) } else { Ok(()) }
    }
}

/// Appends at most `room` characters of a value, and tells whether it had more.
pub(super) fn push_value(text: &mut String, value: &dyn Debug, room: usize) -> bool {
    let mut bounded = Bounded { text, room, is_cut: false };
    if write!(bounded, "{value:?}").is_err() || bounded.is_cut {
        bounded.text.push('…');
    }
    bounded.is_cut
}

/// A number with its thousands set apart.
pub(super) fn grouped(count: usize) -> String {
    let mut text = count.to_string();
    for at in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}

/// As in "1 event" and "1,200 events".
pub(super) fn counted(count: usize, noun: &str) -> String {
    grouped(count) + " " + noun + if count == 1 { "" } else { "s" }
}

//! Writes serde values so that they read back as they were. `docs/files.md` gives the rules.

mod buffering;
pub(crate) mod compact;
pub(crate) mod compare;
mod fields;
mod key_reader;
pub(crate) mod keys;
pub(crate) mod numbers;
pub(crate) mod packed;
pub(crate) mod reader;
mod summary;
pub(crate) mod words;
pub(crate) mod writer;

use std::format;
use std::prelude::rust_2024::*;

use crate::limits::NESTING;

/// How values are laid out in a format.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    /// JSON or the like. Strings stand for what it lacks, and each key shows its type.
    Text,
    /// Text of format version 1, whose keys are left to the format.
    OldText,
    /// MessagePack that calls itself human-readable. What serde buffers, as in `flatten`, it always
    /// reads back as human-readable, so a type such as `Ipv4Addr` must be written that way.
    Binary,
    /// The MessagePack of format version 1, or a binary format of the user's choice.
    Compact,
}

impl Dialect {
    /// For a format of the user's choice.
    pub(crate) fn of(human_readable: bool) -> Self {
        if human_readable { Self::Text } else { Self::Compact }
    }

    pub(crate) fn in_version(self, version: u64) -> Self {
        match (self, version) {
            (Self::Text, 1) => Self::OldText,
            (Self::Binary, 1) => Self::Compact,
            _ => self,
        }
    }

    fn compact(self) -> Self {
        if self == Self::Binary { Self::Compact } else { self }
    }

    #[inline]
    fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::OldText)
    }
}

pub(crate) fn too_deep() -> String {
    format!("values are nested more than {NESTING} deep")
}

//! An event as a flat list of fields, which the formats share.

use alloc::string::String;
use core::fmt::{self, Debug, Display};

use crate::observe::{Event, EventKind, Value};
use crate::{Ticks, Timestamp, Transition};

pub(super) const FIELDS: [&str; 10] =
    ["time", "round", "event", "path", "port", "lane", "from", "elapsed", "next", "value"];

#[derive(Default)]
pub(super) struct Record<'a> {
    pub(super) event: &'static str,
    pub(super) path: &'a str,
    pub(super) port: Option<&'static str>,
    pub(super) lane: Option<usize>,
    pub(super) from: Option<&'a str>,
    pub(super) elapsed: Option<Timestamp>,
    pub(super) next: Option<Timestamp>,
}

/// The root is written as it is in a coupling.
pub(super) fn named(path: &str) -> &str {
    if path.is_empty() { "self" } else { path }
}

impl<'a> Record<'a> {
    /// The start of a round has none.
    pub(super) fn of(event: &Event<'a>) -> Option<Self> {
        let base = Self { path: named(event.path()), ..Self::default() };
        Some(match event.kind() {
            EventKind::Round => return None,
            EventKind::Message { port, is_input, lane, sender } => {
                let event = if is_input { "input" } else { "output" };
                Self { event, port: Some(port.name()), lane, from: sender.map(named), ..base }
            }
            EventKind::Transition { kind, elapsed, next } => {
                let event = match kind {
                    Transition::Internal => "internal",
                    Transition::External => "external",
                    Transition::Confluent => "confluent",
                };
                Self { event, elapsed: Some(elapsed), next, ..base }
            }
            EventKind::Proposal { proposer } => {
                Self { event: "proposal", from: Some(proposer), ..base }
            }
            EventKind::Reaction { elapsed } => {
                Self { event: "reaction", elapsed: Some(elapsed), ..base }
            }
        })
    }

    /// In the order of [`FIELDS`].
    pub(super) fn fields(&self, event: &Event<'a>) -> [Option<Field<'a>>; FIELDS.len()] {
        [
            Some(Field::Time(event.time())),
            Some(Field::Count(event.round())),
            Some(Field::Text(self.event)),
            Some(Field::Text(self.path)),
            self.port.map(Field::Text),
            self.lane.map(|lane| Field::Count(lane as u64)),
            self.from.map(Field::Text),
            self.elapsed.map(Field::Time),
            self.next.map(Field::Time),
            Field::of(event.value()),
        ]
    }
}

/// It displays without any quoting, and a number with all the digits that it takes to read it back.
#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Time(Timestamp),
    Count(u64),
    Text(&'a str),
    /// A finite number or a `bool`.
    Literal(&'a dyn Debug),
    Other(&'a dyn Debug),
}

impl<'a> Field<'a> {
    pub(super) fn of(value: Value<'a>) -> Option<Self> {
        let text =
            value.get::<String>().map(String::as_str).or_else(|| value.get::<&str>().copied());
        let known = text
            .map(Self::Text)
            .or_else(|| value.get::<Ticks>().map(|&ticks| Self::Time(ticks.into())));
        let is_literal = value.to_f64().is_some_and(f64::is_finite);
        known.or_else(|| value.debug().map(if is_literal { Self::Literal } else { Self::Other }))
    }

    /// Whether it displays as a number or a `bool` of JSON.
    pub(super) fn is_literal(self) -> bool {
        match self {
            Self::Time(time) => time.to_f64().is_finite(),
            Self::Count(_) | Self::Literal(_) => true,
            Self::Text(_) | Self::Other(_) => false,
        }
    }
}

impl Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time(Timestamp::Float(time)) => write!(f, "{time:?}"),
            Self::Time(Timestamp::Ticks(time)) => write!(f, "{time}"),
            Self::Count(count) => write!(f, "{count}"),
            Self::Text(text) => f.write_str(text),
            Self::Literal(value) | Self::Other(value) => write!(f, "{value:?}"),
        }
    }
}

/// Appends text to a string through a function that escapes one character.
pub(super) struct Escaped<'a>(
    pub(super) &'a mut String,
    pub(super) fn(&mut String, char) -> fmt::Result,
);

impl fmt::Write for Escaped<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|char| self.1(self.0, char))
    }
}

/// Whether a character would end a line for some reader, or command a terminal.
pub(super) fn is_unprintable(char: char) -> bool {
    char.is_control() || matches!(char, '\u{2028}' | '\u{2029}')
}

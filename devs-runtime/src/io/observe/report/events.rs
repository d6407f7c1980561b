//! The events that a report keeps.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display, Write};
use std::collections::HashMap;

use super::json::{List, Position, Quoted};
use super::outline::Outline;
use crate::observe::{Event, EventKind, Value};
use crate::{Timestamp, Transition};

/// No more events are kept once their distinct texts fill this many megabytes.
const MAX_MEGABYTES: usize = 64;

/// In the order of `KINDS` in `page/data.js`.
#[derive(Clone, Copy)]
enum Kind {
    Internal,
    External,
    Confluent,
    Reaction,
    Output,
    Input,
    Proposal,
}

struct Round {
    number: u64,
    time: Timestamp,
}

impl Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { number, time } = self;
        write!(f, "[{number},{:?},{}]", time.to_f64(), Quoted(&time.to_string()))
    }
}

/// An event, as positions among the rounds, the nodes and the texts.
struct Row {
    round: usize,
    node: usize,
    kind: Kind,
    value: Option<usize>,
    /// The port of a message, or the elapsed time.
    detail: Option<usize>,
    next: Option<usize>,
    source: Option<usize>,
}

impl Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [value, detail, next, source] =
            [self.value, self.detail, self.next, self.source].map(Position);
        write!(
            f,
            "[{},{},{},{value},{detail},{next},{source}]",
            self.round, self.node, self.kind as u8
        )
    }
}

/// Takes so many characters and then fails, which stops the formatting of a large value early.
struct Bounded {
    text: String,
    room: usize,
    is_cut: bool,
}

impl Write for Bounded {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let end = piece.char_indices().nth(self.room).map_or(piece.len(), |(at, _)| at);
        self.text.push_str(&piece[..end]);
        self.room -= piece[..end].chars().count();
        self.is_cut |= end < piece.len();
        if self.is_cut { Err(fmt::Error) } else { Ok(()) }
    }
}

#[derive(Default)]
pub(super) struct Events {
    pub(super) max_events: usize,
    pub(super) max_value_length: usize,
    rounds: Vec<Round>,
    rows: Vec<Row>,
    /// Each distinct text, with its position, and their total length.
    texts: HashMap<String, usize>,
    bytes: usize,
    values_cut: u64,
    /// The time of the first event that was left out, and how many were.
    left_out: Option<(Timestamp, u64)>,
}

impl Events {
    pub(super) fn new() -> Self {
        Self { max_events: 200_000, max_value_length: 1000, ..Self::default() }
    }

    pub(super) fn record(&mut self, event: &Event<'_>, outline: &mut Outline) {
        let is_full = self.rows.len() >= self.max_events || self.bytes >= MAX_MEGABYTES * 1_000_000;
        let (kind, detail, next, source) = match event.kind() {
            EventKind::Round => return,
            _ if is_full => return self.left_out.get_or_insert((event.time(), 0)).1 += 1,
            EventKind::Message { port, is_input, lane, sender } => {
                let name = port.name();
                let port = lane.map_or_else(|| name.into(), |lane| format!("{name}[{lane}]"));
                (if is_input { Kind::Input } else { Kind::Output }, Some(port), None, sender)
            }
            EventKind::Transition { kind, elapsed, next } => {
                let kind = match kind {
                    Transition::Internal => Kind::Internal,
                    Transition::External => Kind::External,
                    Transition::Confluent => Kind::Confluent,
                };
                (kind, Some(elapsed.to_string()), next, None)
            }
            EventKind::Proposal { proposer } => (Kind::Proposal, None, None, Some(proposer)),
            EventKind::Reaction { elapsed } => {
                (Kind::Reaction, Some(elapsed.to_string()), None, None)
            }
        };
        let (number, time) = (event.round(), event.time());
        if self.rounds.last().is_none_or(|last| (last.number, last.time) != (number, time)) {
            self.rounds.push(Round { number, time });
        }
        let row = Row {
            round: self.rounds.len() - 1,
            node: outline.node(event.path()),
            kind,
            value: self.value(event.value()),
            detail: detail.map(|detail| self.text(detail)),
            next: next.map(|next| self.text(next.to_string())),
            source: source.map(|path| outline.node(path)),
        };
        self.rows.push(row);
    }

    fn value(&mut self, value: Value<'_>) -> Option<usize> {
        let mut bounded =
            Bounded { text: String::new(), room: self.max_value_length, is_cut: false };
        if write!(bounded, "{:?}", value.debug()?).is_err() || bounded.is_cut {
            bounded.text.push('…');
        }
        self.values_cut += u64::from(bounded.is_cut);
        Some(self.text(bounded.text))
    }

    fn text(&mut self, text: String) -> usize {
        let next = self.texts.len();
        *self.texts.entry(text).or_insert_with_key(|text| {
            self.bytes += text.len();
            next
        })
    }

    pub(super) fn omissions(&self) -> impl Iterator<Item = String> {
        let events = self.left_out.map(|(time, count)| {
            let limit = if self.rows.len() >= self.max_events {
                format!("{} events (max_events)", self.max_events)
            } else {
                format!("{MAX_MEGABYTES} MB of text")
            };
            format!("Events left out: {count}, from time {time} on. The limit is {limit}.")
        });
        let (cut, limit) = (self.values_cut, self.max_value_length);
        let values = (cut > 0).then(|| {
            format!("Values cut short: {cut}. The limit is {limit} characters (max_value_length).")
        });
        events.into_iter().chain(values)
    }
}

impl Display for Events {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut texts = alloc::vec![""; self.texts.len()];
        self.texts.iter().for_each(|(text, &position)| texts[position] = text);
        let texts = List(texts.iter().map(|text| Quoted(text)));
        let (rounds, events) = (List(self.rounds.iter()), List(self.rows.iter()));
        write!(f, r#""texts":{texts},"rounds":{rounds},"events":{events}"#)
    }
}

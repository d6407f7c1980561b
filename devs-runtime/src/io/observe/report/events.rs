//! The events that a report keeps.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};
use std::collections::HashMap;

use super::json::{Instant, List, Position, Quoted};
use super::outline::Outline;
use super::text::{counted, push_value};
use crate::observe::{Event, EventKind, Moment, StructureChange, Value};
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
    Added,
    Edited,
    Removed,
    Rewired,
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

#[derive(Default)]
pub(super) struct Events {
    pub(super) max_events: usize,
    pub(super) max_value_length: usize,
    /// Nodes, each with the text of its initial state.
    initial: Vec<[Position; 2]>,
    rounds: Vec<Round>,
    rows: Vec<Row>,
    /// Each distinct text, with its position, and their total length.
    texts: HashMap<String, usize>,
    bytes: usize,
    values_cut: usize,
    /// The time of the first event that was left out, and how many were.
    left_out: Option<(Timestamp, usize)>,
}

impl Events {
    pub(super) fn new() -> Self {
        Self { max_events: 200_000, max_value_length: 1000, ..Self::default() }
    }

    /// Keeps the state of each leaf that the outline lists.
    pub(super) fn record_initial(&mut self, moment: &Moment<'_>, outline: &Outline) {
        for (node, path) in outline.leaves() {
            if let Some(state) = moment.state(path).filter(|_| self.has_room_for_text()) {
                let text = self.value(state);
                self.initial.push([Position(Some(node)), Position(text)]);
            }
        }
    }

    pub(super) fn record_change(
        &mut self,
        (path, change): (&str, StructureChange),
        moment: &Moment<'_>,
        outline: &mut Outline,
    ) {
        let Some(round) = self.admit(moment.rounds(), moment.time()) else { return };
        let (kind, state) = match change {
            StructureChange::Added => (Kind::Added, moment.state(path)),
            StructureChange::Edited => (Kind::Edited, moment.state(path)),
            StructureChange::Removed => (Kind::Removed, None),
            StructureChange::Rewired => (Kind::Rewired, None),
        };
        let (node, value) = (outline.node(path), state.and_then(|state| self.value(state)));
        self.rows.push(Row { round, node, kind, value, detail: None, next: None, source: None });
    }

    fn has_room_for_text(&self) -> bool {
        self.bytes < MAX_MEGABYTES * 1_000_000
    }

    /// Gives the position of an event's round, or counts the event as left out.
    fn admit(&mut self, number: u64, time: Timestamp) -> Option<usize> {
        if self.rows.len() >= self.max_events || !self.has_room_for_text() {
            self.left_out.get_or_insert((time, 0)).1 += 1;
            return None;
        }
        if self.rounds.last().is_none_or(|last| (last.number, last.time) != (number, time)) {
            self.rounds.push(Round { number, time });
        }
        Some(self.rounds.len() - 1)
    }

    pub(super) fn record(&mut self, event: &Event<'_>, outline: &mut Outline) {
        let is_round = matches!(event.kind(), EventKind::Round);
        let Some(round) = (!is_round).then(|| self.admit(event.round(), event.time())).flatten()
        else {
            return;
        };
        let (kind, detail, next, source) = match event.kind() {
            EventKind::Round => return,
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
        let row = Row {
            round,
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
        let mut text = String::new();
        self.values_cut +=
            usize::from(push_value(&mut text, value.debug()?, self.max_value_length));
        Some(self.text(text))
    }

    fn text(&mut self, text: String) -> usize {
        let next = self.texts.len();
        *self.texts.entry(text).or_insert_with_key(|text| {
            self.bytes += text.len();
            next
        })
    }

    pub(super) fn omission(&self) -> Option<String> {
        (self.values_cut > 0).then(|| {
            format!(
                "The report cuts {} short after {}. To see more, raise max_value_length.",
                counted(self.values_cut, "value"),
                counted(self.max_value_length, "character")
            )
        })
    }
}

impl Display for Events {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut texts = alloc::vec![""; self.texts.len()];
        self.texts.iter().for_each(|(text, &position)| texts[position] = text);
        let texts = List(texts.iter().map(|text| Quoted(text)));
        let (rounds, events) = (List(self.rounds.iter()), List(self.rows.iter()));
        if let Some((time, count)) = self.left_out {
            let limit = match self.rows.len() >= self.max_events {
                true => format!("{} (max_events)", counted(self.max_events, "event")),
                false => format!("{MAX_MEGABYTES} MB of text"),
            };
            write!(
                f,
                r#""leftOut":{{"count":{count},"from":{},"limit":"{limit}"}},"#,
                Instant(time)
            )?;
        }
        let initial = List(self.initial.iter().map(|pair| List(pair.iter())));
        write!(f, r#""initial":{initial},"texts":{texts},"rounds":{rounds},"events":{events}"#)
    }
}

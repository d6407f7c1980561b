//! An observer of some models, at some times.

use alloc::string::String;
use alloc::vec::Vec;

use super::tap::Taps;
use super::{Event, EventKind, Observer, ObserverError};
use crate::structure::Structure;
use crate::{Time, Timestamp};

/// Matches the path of a model, and those of all that is within it.
///
/// `*` stands for any text within one step, and `**` for any text at all: `line.stages[*]`,
/// `**.radio`. White space does not count, and the empty pattern matches everything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(Vec<Piece>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    Char(char),
    WithinStep,
    Anything,
}

impl From<&str> for Pattern {
    fn from(text: &str) -> Self {
        let mut pieces = Vec::new();
        for char in text.chars().filter(|char| !char.is_whitespace()) {
            match (char, pieces.last_mut()) {
                ('*', Some(last @ (Piece::WithinStep | Piece::Anything))) => {
                    *last = Piece::Anything
                }
                ('*', _) => pieces.push(Piece::WithinStep),
                _ => pieces.push(Piece::Char(char)),
            }
        }
        Self(pieces)
    }
}

impl From<String> for Pattern {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl Pattern {
    /// Whether it matches a path. It takes at most the product of the two lengths.
    pub fn matches(&self, path: &str) -> bool {
        // For each number of pieces, whether they match the path so far.
        let mut reached = alloc::vec![false; self.0.len() + 1];
        reached[0] = true;
        for char in path.chars().filter(|char| !char.is_whitespace()).map(Some).chain([None]) {
            for (at, piece) in self.0.iter().enumerate() {
                reached[at + 1] |= reached[at] && !matches!(piece, Piece::Char(_));
            }
            if self.0.is_empty()
                || (reached[self.0.len()] && matches!(char, None | Some('.' | '[')))
            {
                return true;
            }
            reached[self.0.len()] = false;
            for (at, piece) in self.0.iter().enumerate().rev() {
                reached[at + 1] |= reached[at] && Some(*piece) == char.map(Piece::Char);
                reached[at] &=
                    *piece == Piece::Anything || (*piece == Piece::WithinStep && char != Some('.'));
            }
        }
        false
    }
}

/// An observer that is given only some events. [`Observer::only`] and [`Observer::between`] make one.
#[derive(Clone, Debug)]
pub struct Narrowed<O> {
    observer: O,
    patterns: Vec<Pattern>,
    window: Option<(Timestamp, Timestamp)>,
}

impl<O> Narrowed<O> {
    pub(super) fn new(observer: O) -> Self {
        Self { observer, patterns: Vec::new(), window: None }
    }

    /// Also keeps the events of the models that this pattern matches.
    #[must_use]
    pub fn only(mut self, pattern: impl Into<Pattern>) -> Self {
        self.patterns.push(pattern.into());
        self
    }

    /// Keeps the events from `start` to `end`, both included.
    #[must_use]
    pub fn between<T: Time>(mut self, start: T, end: T) -> Self {
        self.window = Some((start.into(), end.into()));
        self
    }

    /// The observer.
    pub fn get_ref(&self) -> &O {
        &self.observer
    }

    /// Gives the observer back.
    pub fn into_inner(self) -> O {
        self.observer
    }
}

impl<O: Observer> Observer for Narrowed<O> {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        let all = self.patterns.is_empty() || matches!(event.kind(), EventKind::Round);
        if all || self.patterns.iter().any(|pattern| pattern.matches(event.path())) {
            self.observer.observe(event)
        } else {
            Ok(())
        }
    }

    fn begin(
        &mut self,
        structure: &dyn Fn() -> Result<Structure, ObserverError>,
    ) -> Result<(), ObserverError> {
        self.observer.begin(structure)
    }

    fn flush(&mut self) -> Result<(), ObserverError> {
        self.observer.flush()
    }

    fn watches(&self, time: Timestamp) -> bool {
        is_within(self.window, time) && self.observer.watches(time)
    }

    fn __taps<'a>(&'a mut self, taps: &mut Taps<'a>) -> bool {
        let (mut own, window) = (Taps::default(), self.window);
        let has_only_taps = self.observer.__taps(&mut own);
        for (port, mut hear) in own.list {
            if self.patterns.is_empty() || self.patterns.iter().any(|one| one.matches(&port.path)) {
                taps.add(port, move |time, message| {
                    if is_within(window, time) {
                        hear(time, message);
                    }
                });
            }
        }
        has_only_taps
    }
}

fn is_within(window: Option<(Timestamp, Timestamp)>, time: Timestamp) -> bool {
    let at_most = |a: Timestamp, b: Timestamp| match (a, b) {
        (Timestamp::Ticks(a), Timestamp::Ticks(b)) => a <= b,
        _ => a.to_f64() <= b.to_f64(),
    };
    window.is_none_or(|(start, end)| at_most(start, time) && at_most(time, end))
}

//! An observer of some models, at some times.

use alloc::string::String;
use alloc::vec::Vec;

use super::tap::Taps;
use super::{Event, EventKind, Moment, Observer, ObserverError, StructureChange};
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
    phase: Phase,
}

/// Where a run stands. To the observer within, it starts and ends with the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Before,
    Within,
    After,
}

impl<O> Narrowed<O> {
    pub(super) fn new(observer: O) -> Self {
        Self { observer, patterns: Vec::new(), window: None, phase: Phase::Before }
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

    /// Gives the observer a moment that has only the states which it is to see.
    fn pass<R>(&mut self, moment: &Moment<'_>, call: impl FnOnce(&mut O, &Moment<'_>) -> R) -> R {
        let keeps = &|path: &str| keeps(&self.patterns, path) && (moment.keeps)(path);
        call(&mut self.observer, &Moment { keeps, ..*moment })
    }
}

impl<O: Observer> Observer for Narrowed<O> {
    fn observe(&mut self, event: &Event<'_>) -> Result<(), ObserverError> {
        if matches!(event.kind(), EventKind::Round) || keeps(&self.patterns, event.path()) {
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

    fn run_started(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        self.phase = match self.window {
            Some((start, _)) if !start.is_at_most(moment.time) => Phase::Before,
            Some((_, end)) if !moment.time.is_at_most(end) => Phase::After,
            _ => Phase::Within,
        };
        if self.phase == Phase::Within { self.pass(moment, O::run_started) } else { Ok(()) }
    }

    fn structure_changed(
        &mut self,
        path: &str,
        change: StructureChange,
        moment: &Moment<'_>,
    ) -> Result<(), ObserverError> {
        if !keeps(&self.patterns, path) {
            return Ok(());
        }
        self.pass(moment, |observer, moment| observer.structure_changed(path, change, moment))
    }

    fn run_ended(&mut self, moment: &Moment<'_>) -> Result<(), ObserverError> {
        if self.phase == Phase::Within { self.pass(moment, O::run_ended) } else { Ok(()) }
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
            if keeps(&self.patterns, &port.path) {
                taps.add(port, move |time, message| {
                    if is_within(window, time) {
                        hear(time, message);
                    }
                });
            }
        }
        has_only_taps
    }

    fn __reach(&mut self, moment: &Moment<'_>) -> Result<Option<Timestamp>, ObserverError> {
        let Some((start, end)) = self.window else { return self.pass(moment, O::__reach) };
        let at = |time: Timestamp| Moment { time: time.like(moment.time), ..*moment };
        if self.phase == Phase::Before && start.is_at_most(end) {
            if !start.is_at_most(moment.time) {
                return Ok(Some(start));
            }
            self.phase = Phase::Within;
            self.pass(&at(start), O::run_started)?;
        }
        if self.phase != Phase::Within {
            return Ok(None);
        }
        if moment.time.is_at_most(end) {
            let next = self.pass(moment, O::__reach)?;
            return Ok(Some(next.map_or(end, |next| next.earlier(end))));
        }
        self.phase = Phase::After;
        self.pass(&at(end), O::__reach).and(self.pass(&at(end), O::run_ended)).map(|()| None)
    }

    fn __skipped_grids(&self) -> Option<Vec<&str>> {
        self.observer.__skipped_grids()
    }
}

fn is_within(window: Option<(Timestamp, Timestamp)>, time: Timestamp) -> bool {
    window.is_none_or(|(start, end)| start.is_at_most(time) && time.is_at_most(end))
}

/// Whether any of the patterns matches a path, or there are none.
pub(super) fn keeps(patterns: &[Pattern], path: &str) -> bool {
    patterns.is_empty() || patterns.iter().any(|pattern| pattern.matches(path))
}

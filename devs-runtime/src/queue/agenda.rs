//! What a round needs of any queue.

use core::ops::Range;

use super::{Queue, Walk};
use crate::Time;

/// The times of a leaf's last and next events.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock<T> {
    pub(crate) last: T,
    pub(crate) next: T,
}

impl<T: Time> Clock<T> {
    pub(crate) const PASSIVE: Self = Self { last: T::ZERO, next: T::INFINITY };
}

/// What transitions ask of a queue.
pub(crate) trait Clocks<T: Time> {
    /// Whether a round looks at every leaf, rather than at those that a [`Walk`] yields.
    const SCANS: bool;

    /// Moves a walk to its next leaf.
    fn advance(&self, walk: &mut Walk);
    fn clock(&self, leaf: usize) -> Clock<T>;
    /// As `set`, for the current leaf of a walk. The queue may leave part of the work to `close`.
    #[inline(always)]
    fn record(&mut self, _: &Walk, leaf: usize, clock: Clock<T>, fired: bool) {
        self.set(leaf, clock, fired);
    }
    /// Sets a clock. `fired` says that it used up the leaf's pending event.
    fn set(&mut self, leaf: usize, clock: Clock<T>, fired: bool);
    /// The clocks of some leaves, for changing before `record_up_to`.
    fn span(&mut self, leaves: Range<usize>) -> &mut [Clock<T>];
    /// As `record` for each leaf that a walk comes to below `end`, with the clock that it has.
    fn record_up_to(&mut self, walk: &mut Walk, end: usize) {
        while walk.at < end {
            self.advance(walk);
        }
    }
    /// The whole queue, if this is one.
    fn whole(&mut self) -> Option<&mut Queue<T>> {
        None
    }
}

/// What a round asks of a queue.
pub(crate) trait Agenda<T: Time>: Clocks<T> {
    /// The time of the next event.
    fn earliest(&mut self) -> T;
    /// Now and then, names the leaves that the next rounds are likely to begin with.
    #[inline(always)]
    fn upcoming(&mut self, _: impl FnMut(Range<usize>)) {}
    /// Begins a round at `now`, which is at most `earliest()`, and walks the imminent leaves.
    fn open(&mut self, now: T) -> Walk;
    /// Notes that a leaf has input.
    fn influence(&mut self, leaf: usize);
    /// Walks the imminent and the influenced leaves.
    fn active(&mut self) -> Walk;
    /// Ends a round whose transitions have been given to `record`.
    fn close(&mut self);
}

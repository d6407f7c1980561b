//! The messages on one indexed port.

use core::fmt::{self, Debug};

use devs_macros::hot;

use crate::Bag;

/// The messages on an indexed port (`lane[]: T`) in one round, each with its lane.
///
/// Only messages are stored, so the number of lanes costs nothing.
#[derive(Clone, PartialEq)]
pub struct Lanes<T>(pub(crate) Bag<(usize, T)>);

impl<T> Lanes<T> {
    /// No message on any lane.
    pub const fn new() -> Self {
        Self(Bag::new())
    }

    /// Adds a message on one lane.
    #[hot]
    pub fn push(&mut self, lane: usize, message: T) {
        self.0.push((lane, message));
    }

    /// Every message with its lane, in order of sender and then of sending.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, &T)> + DoubleEndedIterator + Clone {
        self.0.iter().map(|(lane, message)| (*lane, message))
    }

    /// The messages on one lane. This looks through those of all lanes.
    #[inline]
    pub fn lane(&self, lane: usize) -> impl DoubleEndedIterator<Item = &T> + Clone {
        self.iter().filter_map(move |(on, message)| (on == lane).then_some(message))
    }

    /// The number of messages on all lanes together.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether no lane has a message.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for Lanes<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Extend<(usize, T)> for Lanes<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = (usize, T)>>(&mut self, messages: I) {
        self.0.extend(messages);
    }
}

impl<T: Debug> Debug for Lanes<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

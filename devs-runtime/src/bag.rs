//! The messages on one plain port.

use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::ops::Deref;
use core::{mem, slice};

use devs_macros::hot;

/// The messages on a port in one round. It reads as a slice.
///
/// One message is held inline. A bag that has needed more keeps its room for later rounds.
#[derive(Clone)]
pub struct Bag<T>(Storage<T>);

#[derive(Clone)]
enum Storage<T> {
    Empty,
    One(T),
    Many(Vec<T>),
    /// Empty, while build counts the fan-in.
    Planned(usize),
}

impl<T> Bag<T> {
    /// An empty bag.
    pub const fn new() -> Self {
        Self(Storage::Empty)
    }

    /// Adds a message.
    #[hot]
    pub fn push(&mut self, message: T) {
        self.put(message);
    }

    /// The messages, in order of sender and then of sending.
    #[hot]
    pub fn as_slice(&self) -> &[T] {
        match &self.0 {
            Storage::One(message) => slice::from_ref(message),
            Storage::Many(messages) => messages,
            _ => &[],
        }
    }

    /// Adds a message and tells whether it is the first.
    #[hot]
    pub(crate) fn put(&mut self, message: T) -> bool {
        if let Storage::Many(messages) = &mut self.0 {
            let first = messages.is_empty();
            messages.push(message);
            first
        } else if let Storage::Empty = self.0 {
            self.0 = Storage::One(message);
            true
        } else {
            self.spill(message)
        }
    }

    #[cold]
    #[inline(never)]
    fn spill(&mut self, message: T) -> bool {
        let mut messages = Vec::with_capacity(4);
        if let Storage::One(first) = mem::replace(&mut self.0, Storage::Empty) {
            messages.push(first);
        }
        let first = messages.is_empty();
        messages.push(message);
        self.0 = Storage::Many(messages);
        first
    }

    #[hot]
    pub(crate) fn clear(&mut self) {
        match &mut self.0 {
            Storage::Many(messages) => messages.clear(),
            Storage::One(_) => self.0 = Storage::Empty,
            _ => {}
        }
    }

    /// Counts `more` messages towards the room that `reserve` makes, and returns the total.
    pub(crate) fn plan(&mut self, more: usize) -> usize {
        let total = match self.0 {
            Storage::Planned(count) => count.saturating_add(more),
            Storage::Empty => more,
            _ => return more,
        };
        self.0 = Storage::Planned(total);
        total
    }

    /// Makes room in an empty bag for what was planned, or for `capacity` if that is more.
    pub(crate) fn reserve(&mut self, capacity: usize) {
        let room = self.plan(0).max(capacity);
        match &mut self.0 {
            Storage::Many(messages) => messages.reserve_exact(room),
            _ if room > 1 => self.0 = Storage::Many(Vec::with_capacity(room)),
            _ => self.0 = Storage::Empty,
        }
    }
}

impl<T> Default for Bag<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Bag<T> {
    type Target = [T];

    #[hot]
    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T> Extend<T> for Bag<T> {
    #[hot]
    fn extend<I: IntoIterator<Item = T>>(&mut self, messages: I) {
        for message in messages {
            self.push(message);
        }
    }
}

impl<T> FromIterator<T> for Bag<T> {
    fn from_iter<I: IntoIterator<Item = T>>(messages: I) -> Self {
        let mut bag = Self::new();
        bag.extend(messages);
        bag
    }
}

impl<'a, T> IntoIterator for &'a Bag<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    #[hot]
    fn into_iter(self) -> Self::IntoIter {
        self.as_slice().iter()
    }
}

impl<T: Debug> Debug for Bag<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

impl<T: PartialEq> PartialEq for Bag<T> {
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}

impl<T: PartialEq, const N: usize> PartialEq<[T; N]> for Bag<T> {
    fn eq(&self, other: &[T; N]) -> bool {
        self.as_slice() == other
    }
}

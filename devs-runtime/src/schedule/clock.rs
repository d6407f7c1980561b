//! The times of one leaf.

use crate::model::time::{Time, same};

/// The times of a leaf's last and next events.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock<T> {
    pub(crate) last: T,
    pub(crate) next: T,
}

impl<T: Time> Clock<T> {
    pub(crate) const PASSIVE: Self = Self { last: T::ZERO, next: T::INFINITY };

    /// The same clock, for a time type that a bound elsewhere has shown to be the same.
    #[inline]
    pub(crate) fn retyped<U: Time>(self) -> Clock<U> {
        Clock { last: same(self.last), next: same(self.next) }
    }
}

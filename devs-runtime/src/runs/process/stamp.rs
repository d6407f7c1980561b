//! Superdense time: an instant, and a round at it.

use core::cmp::Ordering;
use core::fmt::{self, Debug};
use core::marker::PhantomData;

use crate::Time;
use crate::model::time::canonical;

/// A [`Stamp`] without its type: the key of the time, and the round. Round 0 is before the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Key(pub(super) u64, pub(super) u64);

impl Key {
    pub(super) const FIRST: Self = Self(0, 0);
    /// Stands for every round at infinity.
    pub(super) const NEVER: Self = Self(u64::MAX, u64::MAX);

    #[inline]
    pub(super) fn new<T: Time>(time: T, round: u64) -> Self {
        if time == T::INFINITY { Self::NEVER } else { Self(canonical(time).key(), round) }
    }

    #[inline]
    pub(super) fn time<T: Time>(self) -> T {
        if self == Self::NEVER { T::INFINITY } else { T::with_key(self.0) }
    }

    #[inline]
    pub(super) fn next_round(self) -> Self {
        Self(self.0, self.1.saturating_add(1))
    }

    /// When a message arrives that is sent in this round, unless ticks overflow.
    #[inline]
    pub(super) fn after<T: Time>(self, delay: T) -> Option<Self> {
        if self == Self::NEVER {
            return Some(self);
        }
        let now: T = self.time();
        now.after(delay)
            .map(|then| if then == now { self.next_round() } else { Self::new(then, 1) })
    }
}

/// A time, and a round at that time. Stamps are ordered by time and then by round.
#[derive(Clone, Copy)]
pub struct Stamp<T = f64>(pub(super) Key, PhantomData<T>);

impl<T: Time> Stamp<T> {
    pub(super) fn of(key: Key) -> Self {
        Self(key, PhantomData)
    }

    /// One round at `time`. The first is 1, and 0 is the moment before it.
    pub fn new(time: T, round: u64) -> Self {
        Self::of(Key::new(time, round))
    }

    /// The first round at `time`.
    pub fn first(time: T) -> Self {
        Self::new(time, 1)
    }

    /// The moment after all rounds at `time`.
    pub fn last(time: T) -> Self {
        Self::new(time, u64::MAX)
    }

    /// The simulated time.
    pub fn time(self) -> T {
        self.0.time()
    }

    /// The round at that time.
    pub fn round(self) -> u64 {
        self.0.1
    }

    /// When a message arrives that is sent in this round: in the first round `delay` later, or in
    /// the next round if that does not move the clock. `None` if the delay is negative or NaN, or
    /// if ticks overflow.
    pub fn after(self, delay: T) -> Option<Self> {
        self.0.after(delay).map(Self::of)
    }
}

impl<T> PartialEq for Stamp<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Stamp<T> {}

impl<T> PartialOrd for Stamp<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Stamp<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T: Time> Debug for Stamp<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stamp").field(&self.time()).field(&self.round()).finish()
    }
}

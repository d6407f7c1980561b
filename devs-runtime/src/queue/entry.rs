//! One record of the queue's index.

use core::ops::Range;

use devs_macros::hot;

use super::Clock;
use crate::Time;

/// Some adjacent leaves were scheduled for the time with this key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub(super) key: u64,
    /// The first leaf in the low half and the end in the high half. As one word, an entry travels
    /// in two registers.
    span: u64,
}

impl Entry {
    /// No finite time has this key.
    pub(super) const NONE: Self = Self { key: u64::MAX, span: 0 };

    #[hot]
    pub(super) fn new(key: u64, leaves: Range<usize>) -> Self {
        Self { key, span: (leaves.end as u64) << 32 | leaves.start as u64 }
    }

    #[hot]
    pub(super) fn leaves(self) -> Range<usize> {
        self.span as u32 as usize..(self.span >> 32) as usize
    }

    /// Takes in leaves that follow the last one and are due with it.
    #[hot]
    pub(super) fn extend(&mut self, key: u64, leaves: &Range<usize>) -> bool {
        let joins = self.key == key && self.leaves().end == leaves.start;
        if joins {
            self.span += ((leaves.end - leaves.start) as u64) << 32;
        }
        joins
    }

    /// Drops leading leaves that have been rescheduled since. Gives the time if any leaf is left.
    #[hot]
    pub(super) fn trim<T: Time>(&mut self, clocks: &[Clock<T>]) -> Option<T> {
        while clocks[self.leaves().start].next.bits() != T::with_key(self.key).bits() {
            self.span += 1;
            if self.leaves().is_empty() {
                return None;
            }
        }
        Some(T::with_key(self.key))
    }
}

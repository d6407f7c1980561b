//! One record of the timetable.

use core::ops::Range;

use devs_macros::hot;

/// Some or all of a range of leaves were scheduled for `time`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry<T> {
    pub(crate) time: T,
    /// The first leaf in the low half, and how many follow it in the high half. As one word, an
    /// entry travels in two registers.
    span: u64,
}

impl<T> Entry<T> {
    /// An entry whose first leaf is past those of any schedule.
    pub(crate) const fn nobody(time: T) -> Self {
        Self { time, span: u64::MAX }
    }

    /// `leaves` is not empty.
    #[hot]
    pub(crate) fn new(time: T, leaves: Range<usize>) -> Self {
        Self { time, span: ((leaves.end - leaves.start - 1) as u64) << 32 | leaves.start as u64 }
    }

    #[hot]
    pub(crate) fn first(&self) -> usize {
        self.span as u32 as usize
    }

    /// Its leaf if it has just one, and otherwise a number past those of any schedule.
    #[hot]
    pub(crate) fn single(&self) -> usize {
        usize::try_from(self.span).unwrap_or(usize::MAX)
    }

    #[hot]
    pub(crate) fn leaves(&self) -> Range<usize> {
        self.first()..self.first() + (self.span >> 32) as usize + 1
    }

    /// One entry for both, if they have one time and the leaves of `later` follow these.
    pub(crate) fn join(self, later: Self) -> Option<Self>
    where
        T: PartialEq,
    {
        let (own, other) = (self.leaves(), later.leaves());
        (self.time == later.time && own.end == other.start)
            .then(|| Self::new(self.time, own.start..other.end))
    }

    /// The same leaves, with the time in another form.
    #[hot]
    pub(crate) fn at<U>(self, time: U) -> Entry<U> {
        Entry { time, span: self.span }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_entry_of_one_leaf_is_single() {
        assert_eq!(Entry::new(0, 7..8).single(), 7);
        assert!(Entry::new(0, 7..9).single() > u32::MAX as usize - 1);
    }

    #[test]
    fn entries_join_if_they_touch_and_have_one_time() {
        let entry = Entry::new(5, 2..4);
        assert_eq!(entry.join(Entry::new(5, 4..7)).map(|both| both.leaves()), Some(2..7));
        assert_eq!(entry.join(Entry::new(6, 4..7)), None);
        assert_eq!(entry.join(Entry::new(5, 5..7)), None);
        assert_eq!(entry.join(Entry::new(5, 1..2)), None);
    }
}

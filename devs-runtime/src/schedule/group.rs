//! The active leaves of one word, which a step of a round takes together.

use core::ops::Range;

use devs_macros::hot;

/// Leaves within one word of an [`ActiveSet`](super::ActiveSet). There is at least one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    pub(crate) first: usize,
    /// A bit for each, counted from `first`.
    pub(crate) bits: u64,
}

impl Group {
    /// From the first to the last, with any idle leaves between.
    #[hot]
    pub(crate) fn span(self) -> Range<usize> {
        self.first..self.first + 64 - self.bits.leading_zeros() as usize
    }

    /// Whether no idle leaf lies between.
    #[hot]
    pub(crate) fn is_run(self) -> bool {
        self.bits & self.bits.wrapping_add(1) == 0
    }

    /// Each run of adjacent leaves, without those that have a bit in `skipped`.
    #[hot]
    pub(crate) fn runs(self, skipped: u64) -> impl Iterator<Item = Range<usize>> {
        let mut left = self.bits & !skipped;
        core::iter::from_fn(move || {
            let start = (left != 0).then(|| left.trailing_zeros() as usize)?;
            // Adding the lowest bit carries through the run.
            let carried = left.wrapping_add(1 << start);
            left &= carried;
            Some(self.first + start..self.first + carried.trailing_zeros() as usize)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_the_stretches_of_set_bits() {
        let group = Group { first: 64, bits: 0b11 << 62 | 0b1110_1011 };
        assert!(group.runs(0b100_0000).eq([64..66, 67..68, 69..70, 71..72, 126..128]));
        assert_eq!((group.span(), group.is_run()), (64..128, false));
        let whole = Group { first: 0, bits: u64::MAX };
        assert!(whole.is_run() && whole.runs(0).eq(core::iter::once(0..64)));
    }
}

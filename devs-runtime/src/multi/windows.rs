//! Reads the items of a stencil's row with one bounds check for all of them.

use devs_macros::hot;

use super::table::Row;

/// The largest neighbourhood that has windows: `moore(1)` in two dimensions.
const MOST: usize = 8;

/// For holders that share a row, a slice for each step, in which the holder's offset is the index.
/// The slices have one length, so the compiler keeps one check and no arithmetic.
pub(super) struct Windows<'a, T> {
    slices: [&'a [T]; MOST],
    /// How many of the slices are in use: 8, 4 or none.
    count: usize,
    first: usize,
}

impl<'a, T> Windows<'a, T> {
    pub(super) const NONE: Self = Self { slices: [&[]; MOST], count: 0, first: 0 };

    /// The windows from the row's holder up to `until`.
    #[hot]
    pub(super) fn new(items: &'a [T], row: &Row<'_>, until: usize) -> Self {
        let count = row.steps.len();
        if !row.is_relative() || (count != MOST && count != MOST / 2) {
            return Self::NONE;
        }
        let (mut slices, len) = ([&items[..0]; MOST], until - row.origin);
        for (position, slice) in slices.iter_mut().enumerate() {
            *slice = &items[row.target(position & (count - 1))..][..len];
        }
        Self { slices, count, first: row.origin }
    }

    /// Folds the items of the row, from the position `first`.
    #[hot]
    pub(super) fn fold<B>(
        &self,
        items: &'a [T],
        row: &Row<'_>,
        first: usize,
        mut result: B,
        mut visit: impl FnMut(B, usize, &'a T) -> B,
    ) -> B {
        if first != 0 || self.count == 0 {
            for position in first..row.steps.len() {
                result = visit(result, position, &items[row.target(position)]);
            }
            return result;
        }
        let offset = row.origin - self.first;
        for position in 0..MOST / 2 {
            result = visit(result, position, &self.slices[position][offset]);
        }
        if self.count == MOST {
            for position in MOST / 2..MOST {
                result = visit(result, position, &self.slices[position][offset]);
            }
        }
        result
    }
}

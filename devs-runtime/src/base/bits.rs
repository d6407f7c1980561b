//! Sets of up to 64 adjacent models, as the bits of a word.

use core::ops::Range;

use devs_macros::hot;

/// The places of the bits that are set, in ascending order.
#[hot]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

/// The lowest `count` bits, of which there are 1 to 64.
#[hot]
pub(crate) fn lowest(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

/// Calls `visit` with the start and the length of each part of `range` that lies within a word.
#[hot]
pub(crate) fn by_word(mut range: Range<usize>, mut visit: impl FnMut(usize, usize)) {
    while !range.is_empty() {
        let len = range.len().min(64 - range.start % 64);
        visit(range.start, len);
        range.start += len;
    }
}

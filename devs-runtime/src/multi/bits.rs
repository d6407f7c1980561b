//! Sets of up to 64 adjacent components, as the bits of a word.

use devs_macros::hot;

/// The places of the bits that are set, in ascending order.
#[hot]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

/// The lowest `count` bits, of which there are 1 to 64.
#[hot]
pub(super) fn lowest(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

//! Cuts a walk into strips.

use alloc::vec::Vec;
use core::ops::Range;

use crate::schedule::{ActiveSet, Walk};

/// Takes a walk through `leaves`, and cuts them where it has come to `each` more. `align` moves a
/// cut on to a place where there may be one. Each strip comes with the walk as it enters it.
pub(crate) fn strips(
    active: &ActiveSet,
    walk: &mut Walk,
    mut leaves: Range<usize>,
    each: usize,
    align: impl Fn(usize) -> usize,
) -> Vec<(Walk, Range<usize>)> {
    let mut strips = Vec::new();
    while walk.at < leaves.end {
        let (entry, mut left, mut cut) = (*walk, each.max(1), leaves.start);
        while let Some((taken, span)) =
            active.take_word(walk, leaves.end.min(walk.at.saturating_add(left)))
        {
            (left, cut) = (left - taken, span.end);
        }
        cut = align(cut);
        active.skip(walk, cut);
        strips.push((entry, leaves.start..cut));
        leaves.start = cut;
    }
    strips
}

/// Takes the first `len` items, or all if there are fewer.
pub(crate) fn split_off<'a, T>(items: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    items.split_off_mut(..len.min(items.len())).unwrap_or_default()
}

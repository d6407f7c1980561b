//! The steps of a generated coupling that work out its indices, its lanes and its message.

use core::ops::Range;

use devs_macros::hot;

use super::coupled::{ChildField, Coupled, Router, Spans};
use crate::description::{ANY_LANE, EVERY_PORT, Part, Problem};

/// Whether a route for the port `ASKED` has the couplings from `PORT`.
pub struct Selects<const ASKED: u64, const PORT: u64>;

impl<const ASKED: u64, const PORT: u64> Selects<ASKED, PORT> {
    pub const IT: bool = ASKED == PORT || ASKED == EVERY_PORT;
}

/// An index, or the failure of the arithmetic that should have given one.
#[diagnostic::on_unimplemented(
    message = "an index is a `usize`, not `{Self}`",
    note = "convert it with `as usize`"
)]
pub trait Index {
    fn checked(self) -> Option<usize>;
}

impl Index for usize {
    #[hot]
    fn checked(self) -> Option<usize> {
        Some(self)
    }
}

impl Index for &usize {
    #[hot]
    fn checked(self) -> Option<usize> {
        Some(*self)
    }
}

impl Index for Option<usize> {
    #[hot]
    fn checked(self) -> Option<usize> {
        self
    }
}

/// One operator of an index expression.
#[hot]
pub fn arithmetic(
    left: impl Index,
    right: impl Index,
    operator: impl FnOnce(usize, usize) -> Option<usize>,
) -> Option<usize> {
    operator(left.checked()?, right.checked()?)
}

/// The index of a position in a grid.
#[hot]
pub fn position<T, const D: usize>(
    grid: &crate::Grid<T, D>,
    coordinates: [Option<usize>; D],
) -> Option<usize> {
    grid.index_of(coordinates.map(|at| at.unwrap_or(usize::MAX)))
}

/// The remainder. Rings seldom wrap, and this spares them the division.
#[hot]
pub fn remainder(left: usize, right: usize) -> Option<usize> {
    if left < right { Some(left) } else { left.checked_rem(right) }
}

/// The number of elements in a field.
#[hot]
pub fn len<L: ChildField>(parent: &L::Parent) -> usize {
    L::part(parent).elements().len()
}

/// Passes on an index that is within the field `L`, and reports any other.
#[hot]
pub fn within<L: ChildField, R: Router<L::Parent>>(
    router: &mut R,
    text: &'static str,
    index: Option<usize>,
) -> Option<usize> {
    let len = len::<L>(&router.model());
    let problem = match index {
        Some(index) if index < len => return Some(index),
        Some(index) => Problem::OutOfRange { field: L::FIELD.name, index, len },
        None => Problem::Arithmetic,
    };
    router.refuse(text, problem);
    None
}

/// Passes on a lane, and reports failed arithmetic.
#[hot]
pub fn lane<M: Coupled>(
    router: &mut impl Router<M>,
    text: &'static str,
    lane: Option<usize>,
) -> Option<usize> {
    if lane.is_none() {
        router.refuse(text, Problem::Arithmetic);
    }
    lane
}

/// Takes a coupling for the message's lane, or while tracing for each of the `possible` lanes.
#[hot]
pub fn each_lane<M: Coupled, R: Router<M>>(
    router: &mut R,
    lane: usize,
    possible: impl FnOnce() -> Range<usize>,
    mut take: impl FnMut(&mut R, usize),
) {
    if const { R::TRACES } && lane == ANY_LANE {
        possible().for_each(|lane| take(router, lane));
    } else {
        take(router, lane);
    }
}

#[hot]
pub fn map<A: Clone, B>(message: Option<&A>, translate: impl FnOnce(A) -> B) -> Option<Option<B>> {
    Some(message.cloned().map(translate))
}

/// `None` if the message is filtered out. Without a message, the coupling is always taken.
#[hot]
pub fn filter_map<A: Clone, B>(
    message: Option<&A>,
    translate: impl FnOnce(A) -> Option<B>,
) -> Option<Option<B>> {
    match message {
        Some(message) => translate(message.clone()).map(Some),
        None => Some(None),
    }
}

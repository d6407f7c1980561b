//! The steps that generated couplings are made of.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Display};
use core::ops::Range;

use devs_macros::hot;

use super::{Link, Part, Place, Sink, Spans, Wire};
use crate::error::Fault;
use crate::{Cause, Model};

/// In place of a port: take the couplings of every port, to check them.
pub const EVERY_PORT: u64 = 0;

/// Whether a route for the port `ASKED` takes the couplings from `PORT`.
pub struct Selects<const ASKED: u64, const PORT: u64>;

impl<const ASKED: u64, const PORT: u64> Selects<ASKED, PORT> {
    pub const IT: bool = ASKED == PORT || ASKED == EVERY_PORT;
}

/// In place of a lane, in a probe: whichever lane the sender may choose.
pub(crate) const ANY_LANE: usize = usize::MAX;

/// Whose port an end of a coupling is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Own,
    /// The field at this position.
    Child(usize),
    /// The shared instance whose name has this hash.
    Occurrence(u64),
}

/// One end of a coupling, within the model that declares it.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub party: Party,
    pub index: usize,
    pub port: u64,
    pub lane: usize,
}

/// The start of a coupling, and the coupling as it is written.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub text: &'static str,
    pub end: End,
    /// Where the source is shared: the hash of the translation, which tells couplings apart.
    /// Otherwise 0.
    pub shared: u64,
}

impl Origin {
    #[hot]
    pub fn new(
        text: &'static str,
        party: Party,
        index: usize,
        port: u64,
        lane: usize,
        shared: u64,
    ) -> Self {
        Self { text, end: End { party, index, port, lane }, shared }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub(crate) from: Origin,
    pub(crate) to: End,
}

/// Why a coupling cannot be taken.
#[derive(Clone, Copy, Debug)]
pub enum Problem {
    Arithmetic,
    OutOfRange { field: &'static str, index: usize, len: usize },
    SelfCoupling { field: &'static str, index: usize },
}

impl Problem {
    #[cold]
    #[inline(never)]
    pub(crate) fn fault(self, coupling: &str) -> Box<Fault> {
        Fault::new(Cause::InvalidCoupling {
            coupling: String::from(coupling),
            problem: format!("{self}"),
        })
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Arithmetic => f.write_str(
                "an index is below zero, divides by zero or is outside its grid; leave that case out with `if`",
            ),
            Self::OutOfRange { field, index, len } => write!(
                f,
                "there is no `{field}[{index}]`, as its length is {len}; leave that case out with `if`"
            ),
            Self::SelfCoupling { field, index } => {
                write!(f, "`{field}[{index}]` is coupled to itself; leave that case out with `if`")
            }
        }
    }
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

#[cold]
#[inline(never)]
fn trail_of<P: Place>(place: P) -> super::Trail {
    place.trail()
}

/// Passes on an index that is within the field `L`, and reports any other.
#[hot]
pub fn within<L: Link, P: Place<Model = L::Parent>, S: Sink>(
    place: P,
    wire: &mut Wire<'_, P::Root, S>,
    text: &'static str,
    index: Option<usize>,
) -> Option<usize> {
    let len = L::Part::nodes(L::nodes(place.node(wire.node).0)).len();
    let problem = match index {
        Some(index) if index < len => return Some(index),
        Some(index) => Problem::OutOfRange { field: L::NAME, index, len },
        None => Problem::Arithmetic,
    };
    wire.sink.refuse(trail_of(place), text, problem);
    None
}

/// Passes on a lane, and reports failed arithmetic.
#[hot]
pub fn lane<P: Place, S: Sink>(
    place: P,
    wire: &mut Wire<'_, P::Root, S>,
    text: &'static str,
    lane: Option<usize>,
) -> Option<usize> {
    if lane.is_none() {
        wire.sink.refuse(trail_of(place), text, Problem::Arithmetic);
    }
    lane
}

/// The number of elements in a field.
#[hot]
pub fn len<L: Link>(parent: &L::Parent) -> usize {
    L::part(parent).elements().len()
}

/// Takes a coupling for the message's lane, or in a probe for each of the `possible` lanes.
#[hot]
pub fn each_lane<'w, R: Model, S: Sink>(
    wire: &mut Wire<'w, R, S>,
    lane: usize,
    possible: impl FnOnce() -> Range<usize>,
    mut take: impl FnMut(&mut Wire<'w, R, S>, usize),
) {
    if const { S::PROBES } && lane == ANY_LANE {
        for lane in possible() {
            wire.sink.assume_lane(lane);
            take(wire, lane);
        }
        wire.sink.assume_lane(ANY_LANE);
    } else {
        take(wire, lane);
    }
}

#[hot]
pub fn map<A: Clone, B>(message: Option<&A>, translate: impl FnOnce(A) -> B) -> Option<Option<B>> {
    Some(message.cloned().map(translate))
}

/// `None` if the message is filtered out. A probe always passes.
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

/// Ends a coupling at the input `PORT` of an element of the field `L`.
#[hot]
pub fn to_child<L: Link, const PORT: u64, P: Place<Model = L::Parent>, S: Sink, T: 'static>(
    place: P,
    wire: &mut Wire<'_, P::Root, S>,
    from: Origin,
    index: usize,
    lane: usize,
    message: Option<&T>,
) {
    let to = End { party: Party::Child(L::INDEX), index, port: PORT, lane };
    if wire.sink.hop(Hop { from, to }) {
        place.enter::<L, S, PORT, T>(wire, from, index, lane, message);
    }
}

/// Ends a coupling at the model's own output `PORT`.
#[hot]
pub fn to_output<const PORT: u64, P: Place, S: Sink, T: 'static>(
    place: P,
    wire: &mut Wire<'_, P::Root, S>,
    from: Origin,
    lane: usize,
    message: Option<&T>,
) {
    let to = End { party: Party::Own, index: 0, port: PORT, lane };
    if wire.sink.hop(Hop { from, to }) {
        place.emit::<S, PORT, T>(wire, lane, message);
    }
}

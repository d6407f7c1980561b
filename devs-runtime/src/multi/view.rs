//! What a component reads.

use core::fmt::{self, Debug};
use core::ops::Deref;

use devs_macros::hot;

use super::id::ComponentId;
use super::roles::Roles;
use super::table::Row;
use crate::Time;
use crate::schedule::Clock;

/// The clock, and what a component reads. Each such role and each parameter is a field: `view.around`.
pub struct View<'a, C: Roles + 'a> {
    pub(super) reads: C::Reads<'a>,
    pub(super) now: C::Time,
    pub(super) clocks: &'a [Clock<C::Time>],
    pub(super) id: ComponentId,
}

impl<C: Roles> View<'_, C> {
    /// The current time.
    #[hot]
    pub fn now(&self) -> C::Time {
        self.now
    }

    /// The time since this component last reacted, or since its time advance started anew (e).
    #[hot]
    pub fn elapsed(&self) -> C::Time {
        self.now - self.clocks[self.id.index()].last
    }

    /// Which component this is.
    #[hot]
    pub fn id(&self) -> ComponentId {
        self.id
    }
}

impl<'a, C: Roles> Deref for View<'a, C> {
    type Target = C::Reads<'a>;

    #[hot]
    fn deref(&self) -> &Self::Target {
        &self.reads
    }
}

/// The `#[param]` fields of its multicomponent that a component declares in `params(..)`. Each is a
/// field that holds a reference: `params.growth`.
pub struct Params<'a, C: Roles + 'a>(pub(super) C::Params<'a>);

impl<'a, C: Roles> Deref for Params<'a, C> {
    type Target = C::Params<'a>;

    #[hot]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<C: Roles> Debug for Params<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Params").finish_non_exhaustive()
    }
}

/// The components of a role declared as `reads(name[]: C)`.
pub struct Influencers<'a, C, T = f64> {
    states: &'a [C],
    clocks: &'a [Clock<T>],
    now: T,
    field: usize,
    row: Row<'a>,
    /// For the first `sliced` steps of the row, the states that the holders from `first` reach by
    /// that step. The slices have one length, so one bounds check serves for all of them.
    slices: [&'a [C]; SLICES],
    sliced: usize,
    first: usize,
}

/// How many steps of a row have slices. The loop over them is unrolled.
const SLICES: usize = 8;

impl<'a, C, T: Time> Influencers<'a, C, T> {
    /// The influencers of the holder of `row`. `states` and `clocks` are those of their field.
    #[hot]
    pub(super) fn new(
        field: usize,
        states: &'a [C],
        clocks: &'a [Clock<T>],
        now: T,
        row: Row<'a>,
    ) -> Self {
        Self { states, clocks, now, field, row, slices: [&[]; SLICES], sliced: 0, first: 0 }
    }

    /// As [`Row::seek`]. `is_run` says that several holders follow, so that making slices pays.
    #[hot]
    pub(super) fn seek(&mut self, holder: usize, is_run: bool) -> usize {
        let (until, row) = (self.row.seek(holder), self.row);
        self.sliced = if is_run && row.is_relative() { row.steps.len().min(SLICES) } else { 0 };
        // Every slice is set either way, so the compiler sees that they have one length.
        (self.slices, self.first) = ([&self.states[..0]; SLICES], holder);
        if self.sliced != 0 {
            for position in 0..SLICES {
                let target = row.target(position.min(self.sliced - 1));
                self.slices[position] = &self.states[target..][..until - holder];
            }
        }
        until
    }

    #[hot]
    pub(super) fn move_to(&mut self, holder: usize) {
        self.row.move_to(holder);
    }

    /// How many there are. At the edge of a bounded grid there are fewer than elsewhere.
    #[hot]
    pub fn len(&self) -> usize {
        self.row.steps.len()
    }

    /// Whether there are none.
    #[hot]
    pub fn is_empty(&self) -> bool {
        self.row.steps.is_empty()
    }

    /// Each of them, in the order of the binding.
    #[hot]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Influencer<'a, C, T>> + Clone {
        Iter { role: self, position: 0 }
    }

    /// The one in a slot: a place in the neighbourhood, in the adjacency list or in the collection.
    #[inline]
    pub fn get(&self, slot: usize) -> Option<Influencer<'a, C, T>> {
        Some(self.at(self.row.find_slot(slot)?))
    }

    /// The one with this identity, if it is in the role.
    #[inline]
    pub fn find(&self, id: ComponentId) -> Option<Influencer<'a, C, T>> {
        Some(self.at(self.row.find_target(id.index()).filter(|_| id.field() == self.field)?))
    }

    /// The first, which a role declared without `[]` always has.
    #[doc(hidden)]
    #[hot]
    pub fn __only(&self) -> Influencer<'a, C, T> {
        self.at(0)
    }

    #[hot]
    fn at(&self, position: usize) -> Influencer<'a, C, T> {
        self.with_state(position, &self.states[self.row.target(position)])
    }

    #[hot]
    fn with_state(&self, position: usize, state: &'a C) -> Influencer<'a, C, T> {
        let Self { clocks, now, field, row, .. } = *self;
        Influencer { state, clocks, now, field, row, position }
    }
}

struct Iter<'r, 'a, C, T> {
    role: &'r Influencers<'a, C, T>,
    position: usize,
}

impl<C, T> Clone for Iter<'_, '_, C, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, C, T: Time> Iterator for Iter<'_, 'a, C, T> {
    type Item = Influencer<'a, C, T>;

    #[hot]
    fn next(&mut self) -> Option<Self::Item> {
        (self.position < self.role.len()).then(|| {
            self.position += 1;
            self.role.at(self.position - 1)
        })
    }

    #[hot]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.role.len() - self.position;
        (left, Some(left))
    }

    #[hot]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(self, mut result: B, mut visit: F) -> B {
        let Self { role, position: mut rest } = self;
        if rest == 0 && role.sliced != 0 {
            let offset = role.row.origin - role.first;
            for position in 0..SLICES {
                if position < role.sliced {
                    result =
                        visit(result, role.with_state(position, &role.slices[position][offset]));
                }
            }
            rest = role.sliced;
        }
        for position in rest..role.len() {
            result = visit(result, role.at(position));
        }
        result
    }
}

impl<C, T: Time> ExactSizeIterator for Iter<'_, '_, C, T> {}

/// The total state of one influencer. It reads as the component itself.
pub struct Influencer<'a, C, T = f64> {
    state: &'a C,
    clocks: &'a [Clock<T>],
    now: T,
    field: usize,
    row: Row<'a>,
    position: usize,
}

impl<'a, C, T: Time> Influencer<'a, C, T> {
    /// Its state, for longer than this value lasts.
    #[hot]
    pub fn state(&self) -> &'a C {
        self.state
    }

    /// The time since it last reacted, or since its time advance started anew (e).
    #[hot]
    pub fn elapsed(&self) -> T {
        self.now - self.clocks[self.row.target(self.position)].last
    }

    /// Which component it is.
    #[hot]
    pub fn id(&self) -> ComponentId {
        ComponentId::new(self.field, self.row.target(self.position))
    }

    /// Its place in the neighbourhood, in the adjacency list or in the collection.
    #[inline]
    pub fn slot(&self) -> usize {
        self.row.slots[self.position] as usize
    }
}

impl<C, T> Deref for Influencer<'_, C, T> {
    type Target = C;

    #[hot]
    fn deref(&self) -> &C {
        self.state
    }
}

impl<C: Debug, T> Debug for Influencer<'_, C, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.state.fmt(f)
    }
}

impl<C: Roles> Debug for View<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View").field("id", &self.id).field("now", &self.now).finish_non_exhaustive()
    }
}

impl<C: Debug, T: Time> Debug for Influencers<'_, C, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

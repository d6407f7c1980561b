//! Which cells count as neighbours.

use alloc::borrow::Cow;

/// The offsets from a cell to its neighbours, on a bounded grid or a torus.
///
/// Each offset has a *slot*: its place in the list, which does not change at the edge of the grid.
/// [`von_neumann`] and [`moore`] list theirs in order of index, so for `von_neumann(1)` in two
/// dimensions the slots 0 to 3 are `[0, -1]`, `[-1, 0]`, `[1, 0]` and `[0, 1]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Neighbourhood<const D: usize = 2> {
    pub(crate) pattern: Pattern<D>,
    pub(crate) torus: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pattern<const D: usize> {
    VonNeumann(usize),
    Moore(usize),
    Offsets(Cow<'static, [[isize; D]]>),
}

/// The cells at most `radius` steps away, along the axes.
#[inline]
pub const fn von_neumann<const D: usize>(radius: usize) -> Neighbourhood<D> {
    Neighbourhood { pattern: Pattern::VonNeumann(radius), torus: false }
}

/// The cells at most `radius` away on every axis.
#[inline]
pub const fn moore<const D: usize>(radius: usize) -> Neighbourhood<D> {
    Neighbourhood { pattern: Pattern::Moore(radius), torus: false }
}

/// The cells at these offsets: `offsets(&[[1, 0], [1, 1]])`, or a `Vec` of them.
#[inline]
pub fn offsets<const D: usize>(offsets: impl Into<Cow<'static, [[isize; D]]>>) -> Neighbourhood<D> {
    Neighbourhood { pattern: Pattern::Offsets(offsets.into()), torus: false }
}

impl<const D: usize> Neighbourhood<D> {
    /// Wraps around at the edges. Without this, offsets that leave the grid are left out.
    #[inline]
    #[must_use]
    pub const fn torus(mut self) -> Self {
        self.torus = true;
        self
    }

    /// How far it reaches along any axis.
    pub(crate) fn radius(&self) -> usize {
        match &self.pattern {
            Pattern::VonNeumann(radius) | Pattern::Moore(radius) => *radius,
            Pattern::Offsets(offsets) => {
                offsets.iter().flatten().map(|step| step.unsigned_abs()).max().unwrap_or(0)
            }
        }
    }

    /// Numbers that are the same for equal neighbourhoods only.
    pub(crate) fn description(&self) -> impl Iterator<Item = isize> {
        let (kind, offsets): (isize, &[[isize; D]]) = match &self.pattern {
            Pattern::VonNeumann(_) => (0, &[]),
            Pattern::Moore(_) => (1, &[]),
            Pattern::Offsets(offsets) => (2, offsets),
        };
        [kind, self.torus.into(), self.radius().cast_signed()]
            .into_iter()
            .chain(offsets.iter().flatten().copied())
    }

    /// At least as many as the offsets that finding one cell's neighbours looks at.
    pub(crate) fn candidates(&self) -> usize {
        match &self.pattern {
            Pattern::Offsets(offsets) => offsets.len(),
            _ => self.radius().saturating_mul(2).saturating_add(1).saturating_pow(D as u32),
        }
    }

    /// The slot of the cell at the same position, where the neighbours are in another grid.
    pub(crate) fn centre_slot(&self, shape: [usize; D]) -> Option<usize> {
        match &self.pattern {
            Pattern::Offsets(offsets) => {
                offsets.iter().position(|offset| self.coincide(shape, *offset, [0; D]))
            }
            _ => Some(
                (0..self.candidates())
                    .filter(|&candidate| self.offset(candidate).is_some())
                    .count(),
            ),
        }
    }

    /// One of the candidates, if it belongs to the neighbourhood.
    pub(super) fn offset(&self, candidate: usize) -> Option<[isize; D]> {
        let radius = match &self.pattern {
            Pattern::Offsets(offsets) => return Some(offsets[candidate]),
            Pattern::VonNeumann(radius) | Pattern::Moore(radius) => *radius,
        };
        let offset = super::position([2 * radius + 1; D], candidate)
            .map(|at| at.wrapping_sub(radius).cast_signed());
        self.includes(offset.iter().map(|step| step.unsigned_abs()).sum()).then_some(offset)
    }

    /// Whether an offset within the radius on every axis, and this many steps away, belongs.
    #[inline(always)]
    pub(super) fn includes(&self, steps: usize) -> bool {
        steps != 0 && !matches!(self.pattern, Pattern::VonNeumann(radius) if steps > radius)
    }

    /// Whether two offsets lead to one cell.
    pub(super) fn coincide(&self, shape: [usize; D], a: [isize; D], b: [isize; D]) -> bool {
        (0..D).all(|axis| {
            a[axis] == b[axis]
                || (self.torus && a[axis].abs_diff(b[axis]).is_multiple_of(shape[axis]))
        })
    }
}

//! The neighbours of one cell, found without allocating.

use core::borrow::Borrow;

use devs_macros::hot;

use super::neighbourhood::{Neighbourhood, Pattern};

/// Extends to three dimensions.
#[hot]
pub(crate) fn padded<const D: usize>(values: [usize; D], rest: usize) -> [usize; 3] {
    let at = |axis: usize| values.get(axis).copied().unwrap_or(rest);
    [at(0), at(1), at(2)]
}

pub(crate) struct Neighbours<const D: usize, N> {
    shape: [usize; D],
    position: [usize; D],
    neighbourhood: N,
    candidate: usize,
    slot: usize,
    /// Whether each offset is subtracted.
    is_reversed: bool,
}

impl<const D: usize, N: Borrow<Neighbourhood<D>>> Neighbours<D, N> {
    #[hot]
    pub(crate) fn new(shape: [usize; D], position: [usize; D], neighbourhood: N) -> Self {
        Self { shape, position, neighbourhood, candidate: 0, slot: 0, is_reversed: false }
    }

    /// The cells that have this one as a neighbour, each with the slot in which it has it.
    pub(crate) fn reversed(self) -> Self {
        Self { is_reversed: true, ..self }
    }

    /// The slot and the index of the next neighbour.
    #[inline(never)]
    pub(crate) fn next_with_slot(&mut self) -> Option<(usize, usize)> {
        let neighbourhood = self.neighbourhood.borrow();
        while self.candidate < neighbourhood.candidates() {
            self.candidate += 1;
            let Some(offset) = neighbourhood.offset(self.candidate - 1) else { continue };
            self.slot += 1;
            if self.is_new(offset)
                && let Some(index) = self.reach(offset)
            {
                return Some((self.slot - 1, index));
            }
        }
        None
    }

    /// Whether this is the one offset that stands for its cell, and that cell is not the centre.
    fn is_new(&self, offset: [isize; D]) -> bool {
        let neighbourhood = self.neighbourhood.borrow();
        if let Pattern::Offsets(offsets) = &neighbourhood.pattern {
            let mut earlier = offsets[..self.candidate - 1].iter().chain([&[0; D]]);
            return !earlier.any(|&other| neighbourhood.coincide(self.shape, offset, other));
        }
        // Of the steps that wrap to one coordinate, the shortest counts, and forwards in a tie.
        let shortest =
            |(step, side): (isize, usize)| 2 * step.unsigned_abs() + usize::from(step < 0) <= side;
        !neighbourhood.torus || offset.into_iter().zip(self.shape).all(shortest)
    }

    fn reach(&self, offset: [isize; D]) -> Option<usize> {
        (0..D).rev().try_fold(0, |index, axis| {
            let (at, side, step) = (self.position[axis], self.shape[axis], offset[axis]);
            let (distance, is_back) = (step.unsigned_abs(), (step < 0) != self.is_reversed);
            let to = if is_back { at.checked_sub(distance) } else { at.checked_add(distance) };
            let to = match to.filter(|&to| to < side) {
                None if self.neighbourhood.borrow().torus => {
                    (at + if is_back { side - distance % side } else { distance % side }) % side
                }
                inside => inside?,
            };
            Some(index * side + to)
        })
    }
}

impl<const D: usize, N: Borrow<Neighbourhood<D>>> Iterator for Neighbours<D, N> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.next_with_slot().map(|(_, index)| index)
    }

    /// Away from the edges this is plain loops, which unroll where the radius is a constant.
    #[hot]
    fn fold<B, F: FnMut(B, usize) -> B>(self, mut result: B, mut visit: F) -> B {
        let neighbourhood = self.neighbourhood.borrow();
        if let Pattern::VonNeumann(radius) | Pattern::Moore(radius) = neighbourhood.pattern
            && self.candidate == 0
            && !self.is_reversed
            && (0..D).all(|axis| {
                self.position[axis] >= radius && self.shape[axis] - self.position[axis] > radius
            })
        {
            let ([width, height, _], [x, y, z], [rx, ry, rz]) =
                (padded(self.shape, 1), padded(self.position, 0), padded([radius; D], 0));
            for dz in 0..2 * rz + 1 {
                for dy in 0..2 * ry + 1 {
                    let row = ((z + dz - rz) * height + y + dy - ry) * width + x - rx;
                    for dx in 0..2 * rx + 1 {
                        if neighbourhood
                            .includes(dx.abs_diff(rx) + dy.abs_diff(ry) + dz.abs_diff(rz))
                        {
                            result = visit(result, row + dx);
                        }
                    }
                }
            }
            return result;
        }
        let mut edge = Neighbours { neighbourhood: self.neighbourhood, ..self };
        while let Some((_, index)) = edge.next_with_slot() {
            result = visit(result, index);
        }
        result
    }
}

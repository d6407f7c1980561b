//! Who is coupled to whom in a collection, as offsets that adjacent elements share.

use alloc::vec::Vec;
use core::ops::Range;

/// A row of rising offsets for each element. A run of equal rows is kept once.
#[derive(Debug, Default)]
pub(super) struct Stencils {
    /// Where each run ends, among the elements and in `offsets`.
    ends: Vec<(usize, usize)>,
    offsets: Vec<isize>,
}

impl Stencils {
    pub(super) fn rows(&self) -> usize {
        self.ends.last().map_or(0, |end| end.0)
    }

    /// How many offsets are kept.
    pub(super) fn size(&self) -> usize {
        self.offsets.len()
    }

    /// Gives `row` to the elements from the last so far up to `end`.
    pub(super) fn extend(&mut self, end: usize, row: &[isize]) {
        match self.ends.len().checked_sub(1).filter(|&last| self.run(last).1 == row) {
            Some(last) => self.ends[last].0 = end,
            None => {
                self.offsets.extend(row);
                self.ends.push((end, self.offsets.len()));
            }
        }
    }

    #[inline]
    fn run(&self, run: usize) -> (Range<usize>, &[isize]) {
        let (start, end) =
            (run.checked_sub(1).map_or((0, 0), |run| self.ends[run]), self.ends[run]);
        (start.0..end.0, &self.offsets[start.1..end.1])
    }

    /// The runs, from the one that holds `element`.
    #[inline]
    pub(super) fn runs_from(
        &self,
        element: usize,
    ) -> impl Iterator<Item = (Range<usize>, &[isize])> {
        (self.ends.partition_point(|end| end.0 <= element)..self.ends.len())
            .map(|run| self.run(run))
    }

    /// The same couplings, seen from their other ends.
    pub(super) fn transposed(&self) -> Self {
        let mut edges = Vec::with_capacity(2 * self.size());
        for (run, row) in self.runs_from(0) {
            for &offset in row {
                edges.push((run.start.wrapping_add_signed(offset), true, -offset));
                edges.push((run.end.wrapping_add_signed(offset), false, -offset));
            }
        }
        edges.sort_unstable();
        let (mut transposed, mut row) = (Self::default(), Vec::new());
        for (element, begins, offset) in edges {
            if element > transposed.rows() {
                transposed.extend(element, &row);
            }
            let at = row.partition_point(|&other| other < offset);
            if begins {
                row.insert(at, offset);
            } else {
                row.remove(at);
            }
        }
        if transposed.rows() < self.rows() {
            transposed.extend(self.rows(), &[]);
        }
        transposed
    }
}

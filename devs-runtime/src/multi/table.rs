//! For one role, which components each holder of the role refers to.
//!
//! A table has a *row* of targets for each holder. A *stencil* is the table of a neighbourhood. Its
//! rows hold *steps*, the differences from the holder's index to its targets' indices, so all the
//! cells that are equally far from the edges share a row.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use devs_macros::hot;

use crate::limits;
use crate::model::grid::{Neighbourhood, Neighbours, padded, position};

/// Rows of targets. Holders share a row wherever they can.
#[derive(Debug, Default)]
pub struct Table {
    sharing: Sharing,
    /// Where each row ends in `steps` and `slots`.
    ends: Vec<usize>,
    /// An index, or in a stencil the wrapping difference from the holder's own index.
    steps: Vec<usize>,
    /// The slot of each step. In a reversed stencil, its column.
    slots: Vec<u32>,
    /// For a stencil, the column of each slot. Columns number the slots that any row uses, without
    /// gaps and in the order of a row.
    pub(super) columns: Vec<u32>,
    /// The number of columns.
    pub(super) width: usize,
    /// The number of pairs of holder and target, or a little more.
    pub(super) pairs: usize,
    /// For a stencil, its neighbourhood's description.
    source: Vec<isize>,
}

#[derive(Clone, Copy, Debug, Default)]
enum Sharing {
    /// A row for each holder.
    #[default]
    None,
    /// One row for all.
    All,
    /// A row for each distance from the edges, so that the whole interior shares one.
    Stencil { shape: [usize; 3], radius: usize },
}

/// The targets of one holder, and of those after it up to `until`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row<'a> {
    pub(super) table: &'a Table,
    pub(super) steps: &'a [usize],
    pub(super) slots: &'a [u32],
    /// What steps count from: the holder's index in a stencil, and otherwise 0.
    pub(super) origin: usize,
    /// All ones in a stencil, and otherwise 0. It gives `origin` without a branch.
    mask: usize,
    until: usize,
}

/// How many kinds of coordinate an axis has. Each within `radius` of an edge is a kind of its own,
/// and all the others are one kind.
fn kinds(side: usize, radius: usize) -> usize {
    side.min(radius.saturating_mul(2).saturating_add(1))
}

/// Along one axis: the kind of a coordinate, and the end of the coordinates of that kind.
#[inline]
fn kind(at: usize, side: usize, radius: usize) -> (usize, usize) {
    if at < radius || kinds(side, radius) == side {
        (at, at + 1)
    } else if at < side - radius {
        (radius, side - radius)
    } else {
        (at + 2 * radius + 1 - side, at + 1)
    }
}

impl Table {
    pub(super) const EMPTY: &Self = &Self {
        sharing: Sharing::All,
        ends: Vec::new(),
        steps: Vec::new(),
        slots: Vec::new(),
        columns: Vec::new(),
        width: 0,
        pairs: 0,
        source: Vec::new(),
    };

    /// Every holder refers to all of `targets`.
    pub(super) fn all(holders: usize, targets: usize) -> Self {
        let mut table = Self { sharing: Sharing::All, ..Self::default() };
        (0..targets).for_each(|target| table.push(target, target));
        table.end_row();
        table.pairs = holders.saturating_mul(targets);
        table
    }

    /// The table of a neighbourhood. If the targets are in another field, the centre is one of them.
    pub(super) fn stencil<const D: usize>(
        shape: [usize; D],
        neighbourhood: &Neighbourhood<D>,
        in_other_field: bool,
    ) -> Result<Self, String> {
        let radius = neighbourhood.radius();
        let rows: usize = shape.iter().map(|&side| kinds(side, radius)).product();
        if neighbourhood.candidates() > limits::NEIGHBOURHOOD
            || rows.saturating_mul(neighbourhood.candidates()) > limits::INFLUENCES
        {
            return Err(format!(
                "the neighbourhood is too large: it may span {} cells, and take {} offsets with its forms at the edges",
                limits::NEIGHBOURHOOD,
                limits::INFLUENCES
            ));
        }
        let centre = neighbourhood.centre_slot(shape).filter(|_| in_other_field);
        let mut table = Self::stencil_rows(shape, neighbourhood, centre, false);
        table.source = neighbourhood.description().collect();
        table.pairs = table.longest_row().saturating_mul(shape.iter().product());
        table.number_columns(centre);
        Ok(table)
    }

    /// From each target of this stencil to its holders, in order of index. In place of a slot, each
    /// has the column in which that holder has the target.
    pub(super) fn reversed_stencil<const D: usize>(
        &self,
        shape: [usize; D],
        neighbourhood: &Neighbourhood<D>,
        in_other_field: bool,
    ) -> Self {
        let centre = neighbourhood.centre_slot(shape).filter(|_| in_other_field);
        Self::stencil_rows(shape, neighbourhood, centre, true).sorted(&self.columns)
    }

    fn stencil_rows<const D: usize>(
        shape: [usize; D],
        neighbourhood: &Neighbourhood<D>,
        centre: Option<usize>,
        is_reversed: bool,
    ) -> Self {
        let radius = neighbourhood.radius();
        let kinds = shape.map(|side| kinds(side, radius));
        let sharing = Sharing::Stencil { shape: padded(shape, 1), radius };
        let mut table = Self { sharing, ..Self::default() };
        for row in 0..kinds.iter().product() {
            let mut at = position(kinds, row);
            for axis in (0..D).filter(|&axis| at[axis] > radius).collect::<Vec<_>>() {
                at[axis] += shape[axis] - kinds[axis];
            }
            let own = (0..D).rev().fold(0, |index, axis| index * shape[axis] + at[axis]);
            let mut neighbours = Neighbours::new(shape, at, neighbourhood);
            if is_reversed {
                neighbours = neighbours.reversed();
            }
            while let Some((slot, index)) = neighbours.next_with_slot() {
                table.push(slot, index.wrapping_sub(own));
            }
            centre.into_iter().for_each(|slot| table.push(slot, 0));
            table.end_row();
        }
        table
    }

    /// The slots of a row ascend, except that the centre comes last.
    fn number_columns(&mut self, centre: Option<usize>) {
        let mut is_used = vec![false; self.slots.iter().max().map_or(0, |&last| last as usize + 1)];
        self.slots.iter().for_each(|&slot| is_used[slot as usize] = true);
        self.columns = vec![0; is_used.len()];
        let slots = (0..is_used.len()).filter(|&slot| Some(slot) != centre).chain(centre);
        for slot in slots.filter(|&slot| is_used.get(slot) == Some(&true)) {
            self.columns[slot] = self.width as u32;
            self.width += 1;
        }
    }

    pub(super) fn push(&mut self, slot: usize, step: usize) {
        self.slots.push(slot as u32);
        self.steps.push(step);
    }

    /// The length of the row that is being written.
    pub(super) fn row_len(&self) -> usize {
        self.steps.len() - self.ends.last().unwrap_or(&0)
    }

    /// Puts each row of a stencil in order of target, and replaces the slots with their `columns`.
    fn sorted(mut self, columns: &[u32]) -> Self {
        let mut entries = Vec::from_iter(self.steps.iter().copied().zip(self.slots));
        let mut start = 0;
        for &end in &self.ends {
            entries[start..end].sort_unstable_by_key(|(step, _)| step.cast_signed());
            start = end;
        }
        (self.steps, self.slots) =
            entries.into_iter().map(|(step, slot)| (step, columns[slot as usize])).unzip();
        self
    }

    pub(super) fn is_stencil_of<const D: usize>(&self, neighbourhood: &Neighbourhood<D>) -> bool {
        neighbourhood.description().eq(self.source.iter().copied())
    }

    pub(super) fn is_stencil(&self) -> bool {
        matches!(self.sharing, Sharing::Stencil { .. })
    }

    pub(super) fn longest_row(&self) -> usize {
        let starts = [&0].into_iter().chain(&self.ends);
        self.ends.iter().zip(starts).map(|(end, start)| end - start).max().unwrap_or(0)
    }

    pub(super) fn end_row(&mut self) {
        self.ends.push(self.steps.len());
    }

    /// From each of `targets` to its holders, for a table with a row for each holder.
    pub(super) fn transposed(&self, targets: usize) -> Self {
        let mut next = vec![0; targets];
        self.steps.iter().for_each(|&target| next[target] += 1);
        let mut total = 0;
        for count in &mut next {
            total += core::mem::replace(count, total);
        }
        let mut steps = vec![0; total];
        for holder in 0..self.ends.len() {
            for target in self.row(holder).targets() {
                steps[next[target]] = holder;
                next[target] += 1;
            }
        }
        Self { ends: next, steps, pairs: total, ..Self::default() }
    }

    /// A row that must `seek` before it is read.
    #[hot]
    pub(super) fn cursor(&self) -> Row<'_> {
        Row { table: self, steps: &[], slots: &[], origin: 0, mask: 0, until: 0 }
    }

    /// The targets of one holder.
    #[inline(never)]
    pub(super) fn row(&self, holder: usize) -> Row<'_> {
        let (row, until, mask) = match self.sharing {
            Sharing::None => (holder, holder + 1, 0),
            Sharing::All => (0, usize::MAX, 0),
            Sharing::Stencil { shape, radius } => {
                let at = if shape[2] == 1 {
                    padded(position([shape[0], shape[1]], holder), 0)
                } else {
                    position(shape, holder)
                };
                let kind = |axis: usize| kind(at[axis], shape[axis], radius);
                let ((x, end), y, z) = (kind(0), kind(1).0, kind(2).0);
                (
                    (z * kinds(shape[1], radius) + y) * kinds(shape[0], radius) + x,
                    holder - at[0] + end,
                    usize::MAX,
                )
            }
        };
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        Row {
            table: self,
            steps: &self.steps[start..self.ends[row]],
            slots: self.slots.get(start..self.ends[row]).unwrap_or_default(),
            origin: holder & mask,
            mask,
            until,
        }
    }
}

impl<'a> Row<'a> {
    /// No targets, for any holder.
    pub(super) const EMPTY: Self =
        Self { table: Table::EMPTY, steps: &[], slots: &[], origin: 0, mask: 0, until: usize::MAX };

    /// Moves on to a holder, which is not before the last one. Returns the end of the holders that
    /// share its row, which `move_to` reaches without any look-up.
    #[hot]
    pub(super) fn seek(&mut self, holder: usize) -> usize {
        if holder >= self.until {
            *self = self.table.row(holder);
        }
        self.move_to(holder);
        self.until
    }

    /// Moves on to a holder that shares the row.
    #[hot]
    pub(super) fn move_to(&mut self, holder: usize) {
        self.origin = holder & self.mask;
    }

    #[hot]
    pub(super) fn is_relative(&self) -> bool {
        self.mask != 0
    }

    #[hot]
    pub(super) fn target(&self, position: usize) -> usize {
        self.origin.wrapping_add(self.steps[position])
    }

    #[hot]
    pub(super) fn targets(
        &self,
    ) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + Clone + use<'a> {
        let origin = self.origin;
        self.steps.iter().map(move |&step| origin.wrapping_add(step))
    }

    /// The position in the row of a slot.
    #[inline]
    pub(super) fn find_slot(&self, slot: usize) -> Option<usize> {
        let slots = self.slots;
        if slots.get(slot).is_some_and(|&there| there as usize == slot) {
            return Some(slot);
        }
        slots.iter().position(|&there| there as usize == slot)
    }

    /// The position in the row of a target.
    #[inline]
    pub(super) fn find_target(&self, target: usize) -> Option<usize> {
        match self.table.sharing {
            Sharing::All => (target < self.steps.len()).then_some(target),
            _ => self.targets().position(|there| there == target),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Grid, moore, offsets, von_neumann};

    fn neighbourhoods() -> impl Iterator<Item = Neighbourhood> {
        let skew = offsets(&[[1, 0], [0, 0], [-1, 2], [1, 0], [isize::MIN, 1]]);
        [moore(1), von_neumann(2), skew].into_iter().flat_map(|each| [each.clone(), each.torus()])
    }

    #[test]
    fn a_stencil_has_the_neighbours_of_its_grid() {
        for around in neighbourhoods() {
            let (grid, table) =
                (Grid::new([7, 6], ()), Table::stencil([7, 6], &around, false).unwrap());
            let mut row = table.cursor();
            for holder in 0..grid.len() {
                row.seek(holder);
                assert!(row.targets().eq(grid.neighbours(holder, &around)), "{around:?}, {holder}");
            }
        }
    }

    #[test]
    fn the_interior_shares_a_row_up_to_the_edge() {
        let table = Table::stencil([10, 10], &moore(2), false).unwrap();
        assert_eq!([41, 42, 45, 48].map(|holder| table.cursor().seek(holder)), [42, 48, 48, 49]);
    }

    #[test]
    fn a_reversed_stencil_has_each_holder_in_order_with_its_column() {
        for (shape, in_other_field) in
            [([7, 6], false), ([7, 6], true), ([2, 4], false), ([1, 2], true)]
        {
            for around in neighbourhoods() {
                let table = Table::stencil(shape, &around, in_other_field).unwrap();
                let reverse = table.reversed_stencil(shape, &around, in_other_field);
                let mut expected = vec![Vec::new(); shape[0] * shape[1]];
                for holder in 0..expected.len() {
                    let row = table.row(holder);
                    let columns = row.slots.iter().map(|&slot| table.columns[slot as usize]);
                    assert!(columns.clone().is_sorted_by(|a, b| a < b));
                    row.targets()
                        .zip(columns)
                        .for_each(|(j, column)| expected[j].push((holder, column)));
                }
                for (target, expected) in expected.into_iter().enumerate() {
                    let row = reverse.row(target);
                    assert_eq!(
                        Vec::from_iter(row.targets().zip(row.slots.iter().copied())),
                        expected
                    );
                }
            }
        }
    }

    #[test]
    fn a_transposed_list_has_the_holders_of_each_target() {
        let mut table = Table::default();
        for row in [&[2, 0][..], &[], &[2, 2]] {
            row.iter().for_each(|&target| table.push(table.row_len(), target));
            table.end_row();
        }
        let reverse = table.transposed(3);
        let rows = [0, 1, 2].map(|target| Vec::from_iter(reverse.row(target).targets()));
        assert_eq!(rows, [&[0][..], &[], &[0, 2, 2]]);
    }
}

//! Cell spaces of one, two or three dimensions.

mod neighbourhood;
mod neighbours;

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::ops::{Index, IndexMut};
use core::slice;

use devs_macros::hot;

#[cfg(feature = "serde")]
pub(crate) use neighbourhood::Pattern;
pub use neighbourhood::{Neighbourhood, moore, offsets, von_neumann};
pub(crate) use neighbours::{Neighbours, padded};

use crate::model::path::Extent;

/// A rectangular collection of models or components, in `D` dimensions (1, 2 or 3).
///
/// A cell has a position, `grid[[x, y]]`, and an index, `grid[i]`, in which x varies fastest.
///
/// ```
/// use devs_runtime::prelude::*;
///
/// let grid = Grid::from_fn([4, 3], |[x, y]| 10 * y + x);
/// assert_eq!((grid[[1, 2]], grid.position(9)), (21, [1, 2]));
/// assert!(grid.neighbours(0, von_neumann(1)).eq([1, 4]));
/// assert!(grid.neighbours(0, von_neumann(1).torus()).eq([8, 3, 1, 4]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grid<T, const D: usize = 2> {
    shape: [usize; D],
    cells: Vec<T>,
}

impl<T, const D: usize> Grid<T, D> {
    /// A grid of equal cells, with these lengths of side.
    ///
    /// # Panics
    ///
    /// If the number of cells overflows `usize`.
    pub fn new(shape: [usize; D], cell: T) -> Self
    where
        T: Clone,
    {
        Self::from_fn(shape, |_| cell.clone())
    }

    /// A grid whose cells are made from their positions, in order of index.
    ///
    /// # Panics
    ///
    /// If the number of cells overflows `usize`.
    pub fn from_fn(shape: [usize; D], mut cell: impl FnMut([usize; D]) -> T) -> Self {
        let len = volume(shape).expect("the number of cells overflows");
        Self { shape, cells: (0..len).map(|index| cell(position(shape, index))).collect() }
    }

    /// A grid of these cells, in order of index.
    ///
    /// # Errors
    ///
    /// Gives the cells back if their number is not the product of the sides.
    pub fn from_vec(shape: [usize; D], cells: Vec<T>) -> Result<Self, Vec<T>> {
        if volume(shape) == Some(cells.len()) { Ok(Self { shape, cells }) } else { Err(cells) }
    }

    /// The length of each side.
    #[inline]
    pub fn shape(&self) -> [usize; D] {
        self.shape
    }

    /// The length of the first side.
    #[inline]
    pub fn width(&self) -> usize {
        self.shape[0]
    }

    /// The length of the second side, or 1 in one dimension.
    #[inline]
    pub fn height(&self) -> usize {
        padded(self.shape, 1)[1]
    }

    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether there are no cells.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The position of the cell with this index.
    ///
    /// # Panics
    ///
    /// If there is no such cell.
    #[inline]
    pub fn position(&self, index: usize) -> [usize; D] {
        assert!(index < self.len(), "there is no cell {index} among {}", self.len());
        position(self.shape, index)
    }

    /// The index of the cell at this position, if it is inside the grid.
    #[inline]
    pub fn index_of(&self, position: [usize; D]) -> Option<usize> {
        let mut axes = position.into_iter().zip(self.shape).rev();
        axes.try_fold(0, |index, (at, side)| (at < side).then(|| index * side + at))
    }

    /// The cell at this position, if it is inside the grid.
    #[inline]
    pub fn get(&self, position: [usize; D]) -> Option<&T> {
        self.cells.get(self.index_of(position)?)
    }

    /// The cell at this position, if it is inside the grid.
    #[inline]
    pub fn get_mut(&mut self, position: [usize; D]) -> Option<&mut T> {
        self.index_of(position).map(|index| &mut self.cells[index])
    }

    /// The indices of a cell's neighbours: each distinct one once, and never the cell itself.
    ///
    /// # Panics
    ///
    /// If there is no such cell.
    #[hot]
    pub fn neighbours<N: Borrow<Neighbourhood<D>>>(
        &self,
        index: usize,
        neighbourhood: N,
    ) -> impl Iterator<Item = usize> + use<T, D, N> {
        Neighbours::new(self.shape, self.position(index), neighbourhood)
    }

    /// The cells, in order of index.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        &self.cells
    }

    /// The cells, in order of index.
    #[inline]
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.cells
    }

    /// The cells, in order of index.
    pub fn iter(&self) -> slice::Iter<'_, T> {
        self.cells.iter()
    }

    /// The cells, in order of index.
    pub fn iter_mut(&mut self) -> slice::IterMut<'_, T> {
        self.cells.iter_mut()
    }

    /// A grid of the same shape, with each cell converted.
    ///
    /// ```
    /// # use devs_runtime::prelude::*;
    /// let mut heat = Grid::new([3, 2], 20.0);
    /// *heat.get_mut([2, 0]).unwrap() = 600.0;
    /// assert_eq!(heat.get_mut([3, 0]), None);
    /// let burning = heat.map(|degrees| degrees > 300.0);
    /// assert_eq!(burning.shape(), [3, 2]);
    /// assert_eq!(burning.into_vec(), [false, false, true, false, false, false]);
    /// ```
    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Grid<U, D> {
        Grid { shape: self.shape, cells: self.cells.into_iter().map(convert).collect() }
    }

    /// The cells, in order of index.
    pub fn into_vec(self) -> Vec<T> {
        self.cells
    }

    pub(crate) fn extent(&self) -> Extent {
        Extent::Grid(padded(self.shape, 1), D)
    }

    #[track_caller]
    fn inside(&self, position: [usize; D]) -> usize {
        self.index_of(position)
            .unwrap_or_else(|| panic!("{position:?} is outside a grid of {:?}", self.shape))
    }
}

fn volume<const D: usize>(shape: [usize; D]) -> Option<usize> {
    const { assert!(1 <= D && D <= 3, "a grid has 1, 2 or 3 dimensions") };
    shape.into_iter().try_fold(1, usize::checked_mul)
}

#[hot]
pub(crate) fn position<const D: usize>(shape: [usize; D], mut index: usize) -> [usize; D] {
    let mut position = [0; D];
    for axis in 0..D - 1 {
        (position[axis], index) = (index % shape[axis], index / shape[axis]);
    }
    position[D - 1] = index;
    position
}

impl<T, const D: usize> Index<[usize; D]> for Grid<T, D> {
    type Output = T;

    fn index(&self, position: [usize; D]) -> &T {
        &self.cells[self.inside(position)]
    }
}

impl<T, const D: usize> IndexMut<[usize; D]> for Grid<T, D> {
    fn index_mut(&mut self, position: [usize; D]) -> &mut T {
        let index = self.inside(position);
        &mut self.cells[index]
    }
}

impl<T, const D: usize> Index<usize> for Grid<T, D> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.cells[index]
    }
}

impl<T, const D: usize> IndexMut<usize> for Grid<T, D> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.cells[index]
    }
}

impl<'a, T, const D: usize> IntoIterator for &'a Grid<T, D> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T, const D: usize> IntoIterator for &'a mut Grid<T, D> {
    type Item = &'a mut T;
    type IntoIter = slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

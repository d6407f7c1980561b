//! What a cell remembers of its neighbours.

use alloc::boxed::Box;

use devs_runtime::{Grid, Neighbourhood};

/// The value last heard from each neighbour. At the edge of a bounded grid there are fewer.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Neighbours<V> {
    /// Each with its cell's index.
    values: Box<[(usize, V)]>,
    centre: usize,
    #[cfg_attr(feature = "serde", serde(deserialize_with = "possible_shape"))]
    shape: [usize; 3],
    torus: bool,
}

/// `at` divides by the sides and multiplies them.
#[cfg(feature = "serde")]
fn possible_shape<'de, D: serde::Deserializer<'de>>(from: D) -> Result<[usize; 3], D::Error> {
    let shape: [usize; 3] = serde::Deserialize::deserialize(from)?;
    match shape.into_iter().try_fold(1, usize::checked_mul) {
        Some(1..=devs_runtime::limits::LEAVES) => Ok(shape),
        _ => Err(serde::de::Error::custom(format_args!("no cell is in a grid of {shape:?}"))),
    }
}

impl<V> Neighbours<V> {
    pub(super) fn of<const D: usize>(
        grid: &Grid<V, D>,
        centre: usize,
        neighbourhood: &Neighbourhood<D>,
    ) -> Self
    where
        V: Clone,
    {
        Self {
            values: grid.neighbours(centre, neighbourhood).map(|i| (i, grid[i].clone())).collect(),
            centre,
            shape: core::array::from_fn(|axis| grid.shape().get(axis).copied().unwrap_or(1)),
            torus: *neighbourhood == neighbourhood.clone().torus(),
        }
    }

    /// Each value, in the order of the neighbourhood.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &V> + Clone {
        self.values.iter().map(|(_, value)| value)
    }

    /// The value at an offset such as `[-1, 0]`, if a neighbour is there. Missing axes count as 0.
    pub fn at<const D: usize>(&self, offset: [isize; D]) -> Option<&V> {
        const { assert!(D <= 3, "a grid has at most 3 dimensions") };
        let (mut index, mut stride) = (0, 1);
        for (axis, side) in self.shape.into_iter().enumerate() {
            let (from, step) =
                (self.centre / stride % side, offset.get(axis).copied().unwrap_or(0));
            let to = if self.torus {
                (from + step.rem_euclid(side.cast_signed()).cast_unsigned()) % side
            } else {
                from.checked_add_signed(step).filter(|&to| to < side)?
            };
            index += to * stride;
            stride *= side;
        }
        self.values.iter().find(|(cell, _)| *cell == index).map(|(_, value)| value)
    }

    /// Neighbours mostly send in their order. So it first looks at `likely`, which it moves on.
    #[inline]
    pub(super) fn find_mut(&mut self, index: usize, likely: &mut usize) -> Option<&mut V> {
        let place = match self.values.get(*likely) {
            Some(&(cell, _)) if cell == index => *likely,
            _ => self.values.iter().position(|&(cell, _)| cell == index)?,
        };
        *likely = place + 1;
        Some(&mut self.values[place].1)
    }
}

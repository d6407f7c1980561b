//! The library's collections, as parts of a state or a message.

use std::prelude::rust_2024::*;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::grid::Pattern;
use crate::{Bag, Grid, Lanes, Neighbourhood, moore, offsets, von_neumann};

/// A list of the messages.
impl<T: Serialize> Serialize for Bag<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_slice().serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Bag<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::from_iter)
    }
}

/// A list of pairs of a lane and a message.
impl<T: Serialize> Serialize for Lanes<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lanes<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Bag::deserialize(deserializer).map(Self)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Grid", expecting = "a grid, with `shape` and `cells`")]
struct SavedGrid<C> {
    shape: Vec<usize>,
    cells: C,
}

/// The longest side of a grid without cells. Elsewhere the cells in the file bound the sides.
const EMPTY_SIDE: usize = 1 << 20;

fn axes<T, E: Error, const D: usize>(values: Vec<T>) -> Result<[T; D], E> {
    let len = values.len();
    values.try_into().map_err(|_| E::custom(format_args!("expected {D} dimensions, not {len}")))
}

/// Its `shape`, and its `cells` in order of index.
impl<T: Serialize, const D: usize> Serialize for Grid<T, D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SavedGrid { shape: self.shape().into(), cells: self.as_slice() }.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>, const D: usize> Deserialize<'de> for Grid<T, D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let SavedGrid::<Vec<T>> { shape, cells } = SavedGrid::deserialize(deserializer)?;
        let (shape, len) = (axes::<_, R::Error, D>(shape)?, cells.len());
        let bounded = shape.iter().all(|&side| side <= len.max(EMPTY_SIDE));
        Self::from_vec(shape, cells).ok().filter(|_| bounded).ok_or_else(|| {
            R::Error::custom(format_args!("a grid of {shape:?} cannot have {len} cells"))
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Neighbourhood")]
struct SavedNeighbourhood {
    pattern: SavedPattern,
    torus: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Pattern", rename_all = "snake_case")]
enum SavedPattern {
    VonNeumann(usize),
    Moore(usize),
    Offsets(Vec<Vec<isize>>),
}

/// As `{"pattern": {"moore": 1}, "torus": false}`.
impl<const D: usize> Serialize for Neighbourhood<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let pattern = match &self.pattern {
            Pattern::VonNeumann(radius) => SavedPattern::VonNeumann(*radius),
            Pattern::Moore(radius) => SavedPattern::Moore(*radius),
            Pattern::Offsets(list) => SavedPattern::Offsets(list.iter().map(Vec::from).collect()),
        };
        SavedNeighbourhood { pattern, torus: self.torus }.serialize(serializer)
    }
}

impl<'de, const D: usize> Deserialize<'de> for Neighbourhood<D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let SavedNeighbourhood { pattern, torus } = SavedNeighbourhood::deserialize(deserializer)?;
        let bounded = match pattern {
            SavedPattern::VonNeumann(radius) => von_neumann(radius),
            SavedPattern::Moore(radius) => moore(radius),
            SavedPattern::Offsets(list) => {
                offsets(list.into_iter().map(axes).collect::<Result<Vec<[isize; D]>, R::Error>>()?)
            }
        };
        let limit = crate::limits::NEIGHBOURHOOD;
        if bounded.candidates() > limit {
            return Err(R::Error::custom(format_args!("it spans more than {limit} cells")));
        }
        Ok(Self { torus, ..bounded })
    }
}

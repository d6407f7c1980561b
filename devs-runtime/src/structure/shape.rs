//! The tree of a model's names and sizes, which turns leaf numbers into paths and back.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::type_name;
use core::fmt::Write;

use super::ModelKind;
use crate::{Interface, Model, PortInfo, Ports};

/// How many elements a field has, and how they are indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Single,
    List(usize),
    /// The first `.1` sides of a grid, the fastest-varying first.
    Grid([usize; 3], usize),
}

impl Extent {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Single => 1,
            Self::List(len) => len,
            Self::Grid(sides, _) => sides.iter().product(),
        }
    }

    /// Appends an element's index as Rust writes it.
    pub(crate) fn write_index(self, mut index: usize, path: &mut String) {
        let _ = match self {
            Self::Single => Ok(()),
            Self::List(_) => write!(path, "[{index}]"),
            Self::Grid(sides, dimensions) => {
                let position = sides.map(|side| {
                    let coordinate = index % side;
                    index /= side;
                    coordinate
                });
                write!(path, "[{:?}]", &position[..dimensions])
            }
        };
    }

    /// The inverse of `write_index`. A grid also takes a flat index.
    fn parse_index(self, text: &str) -> Option<usize> {
        let Some(inside) = text.strip_prefix('[') else {
            return (self == Self::Single && text.is_empty()).then_some(0);
        };
        let inside = inside.strip_suffix(']')?.trim();
        match (self, inside.strip_prefix('[')) {
            (Self::Grid(sides, dimensions), Some(position)) => {
                let coordinates: Vec<&str> = position.strip_suffix(']')?.split(',').collect();
                (coordinates.len() == dimensions).then_some(())?;
                coordinates.iter().zip(sides).rev().try_fold(0, |index, (text, side)| {
                    text.trim()
                        .parse()
                        .ok()
                        .filter(|&at: &usize| at < side)
                        .map(|at| index * side + at)
                })
            }
            (Self::Single, _) => None,
            _ => inside.parse().ok().filter(|&index| index < self.len()),
        }
    }
}

/// One model: its ports and its fields.
#[derive(Clone, Debug)]
pub struct Shape {
    pub(crate) kind: ModelKind,
    pub(crate) type_name: &'static str,
    pub(crate) inputs: &'static [PortInfo],
    pub(crate) outputs: &'static [PortInfo],
    /// How many leaves it has in its parent's schedule.
    pub(crate) leaves: usize,
    pub(crate) fields: Vec<Field>,
}

/// A field of a model. A collection of equal elements keeps one shape for all.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub(crate) name: &'static str,
    pub(crate) extent: Extent,
    shapes: Vec<Shape>,
    /// The first leaf of each shape, counted from the field's.
    starts: Vec<usize>,
    /// The field's first leaf, counted from its parent's.
    start: usize,
    leaves: usize,
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.leaves == other.leaves && self.fields == other.fields
    }
}

impl Field {
    pub(crate) fn new(
        name: &'static str,
        extent: Extent,
        elements: &mut dyn Iterator<Item = Shape>,
    ) -> Self {
        let mut shapes: Vec<Shape> = Vec::new();
        for (index, shape) in elements.enumerate() {
            match shapes.as_slice() {
                [only] if *only == shape => continue,
                [only] => shapes.resize(index, only.clone()),
                _ => {}
            }
            shapes.push(shape);
        }
        let mut leaves = 0;
        let starts = shapes.iter().map(|shape| (leaves, leaves += shape.leaves).0).collect();
        if shapes.len() == 1 {
            leaves *= extent.len();
        }
        Self { name, extent, shapes, starts, start: 0, leaves }
    }

    /// An element's shape and its first leaf, counted from the parent's.
    pub(crate) fn element(&self, index: usize) -> (&Shape, usize) {
        match self.shapes.as_slice() {
            [all] => (all, self.start + index * all.leaves),
            each => (&each[index], self.start + self.starts[index]),
        }
    }

    fn owner(&self, leaf: usize) -> usize {
        match self.shapes.as_slice() {
            [all] => (leaf - self.start) / all.leaves,
            _ => self.starts.partition_point(|&start| start <= leaf - self.start) - 1,
        }
    }

    /// Appends the step to an element.
    pub(crate) fn write_step(&self, index: usize, path: &mut String) {
        if !path.is_empty() {
            path.push('.');
        }
        path.push_str(self.name);
        self.extent.write_index(index, path);
    }
}

/// What a path names.
pub(crate) struct Found<'a, 'p> {
    pub(crate) shape: &'a Shape,
    /// Its first leaf.
    pub(crate) leaf: usize,
    /// The rest of the path, if it goes on within a leaf.
    pub(crate) inner: &'p str,
}

impl Shape {
    pub(crate) fn leaf<M: Interface<Input: Ports, Output: Ports>>(kind: ModelKind) -> Self {
        Self {
            kind,
            type_name: type_name::<M>(),
            inputs: M::Input::PORTS,
            outputs: M::Output::PORTS,
            leaves: 1,
            fields: Vec::new(),
        }
    }

    pub(crate) fn coupled<M: Model>(fields: Vec<Field>) -> Self {
        Self::leaf::<M>(ModelKind::Coupled).with_fields(fields)
    }

    fn with_fields(mut self, mut fields: Vec<Field>) -> Self {
        self.leaves = 0;
        for field in &mut fields {
            field.start = self.leaves;
            self.leaves += field.leaves;
        }
        Self { fields, ..self }
    }

    /// Calls `step` with each field and index on the way to a leaf, and returns the leaf's shape.
    pub(crate) fn descend(&self, mut leaf: usize, mut step: impl FnMut(&Field, usize)) -> &Self {
        let mut shape = self;
        while shape.kind == ModelKind::Coupled {
            let field =
                &shape.fields[shape.fields.partition_point(|field| field.start <= leaf) - 1];
            let index = field.owner(leaf);
            step(field, index);
            let (element, start) = field.element(index);
            (shape, leaf) = (element, leaf - start);
        }
        shape
    }

    pub(crate) fn path_of_leaf(&self, leaf: usize) -> String {
        let mut path = String::new();
        self.descend(leaf, |field, index| field.write_step(index, &mut path));
        path
    }

    pub(crate) fn path_of_trail(&self, trail: &[(usize, usize)]) -> String {
        let (mut shape, mut path) = (self, String::new());
        for &(field, index) in trail {
            shape.fields[field].write_step(index, &mut path);
            shape = shape.fields[field].element(index).0;
        }
        path
    }

    /// Follows a path, or says where it goes wrong.
    pub(crate) fn find<'p>(&self, path: &'p str) -> Result<Found<'_, 'p>, String> {
        let mut found = Found { shape: self, leaf: 0, inner: path.trim() };
        while !found.inner.is_empty() && found.shape.kind == ModelKind::Coupled {
            let (step, rest) = found.inner.split_once('.').unwrap_or((found.inner, ""));
            let (field, index) = Field::find(&found.shape.fields, step)?;
            let field = &found.shape.fields[field];
            let (shape, start) = field.element(index);
            found = Found { shape, leaf: found.leaf + start, inner: rest };
        }
        if !found.inner.is_empty() && found.shape.kind == ModelKind::Atomic {
            return Err(format!("an atomic model has no child `{}`", found.inner));
        }
        Ok(found)
    }
}

impl Field {
    /// The field and the element that one step of a path names.
    pub(crate) fn find(fields: &[Self], step: &str) -> Result<(usize, usize), String> {
        let (name, index) = step.split_at(step.find('[').unwrap_or(step.len()));
        let bare = |name: &str| name.trim().trim_start_matches("r#").to_string();
        let Some(position) =
            fields.iter().position(|field| field.name == name || bare(field.name) == bare(name))
        else {
            return Err(crate::suggest::unknown(
                "child",
                name,
                fields.iter().map(|field| field.name),
            ));
        };
        let field = &fields[position];
        let index =
            field.extent.parse_index(index.trim_end()).ok_or_else(|| match field.extent {
                Extent::Single => format!("`{name}` is one model and takes no index"),
                Extent::List(len) => {
                    format!("`{name}` needs an index below {len}, as in `{name}[0]`")
                }
                Extent::Grid(sides, dimensions) => {
                    format!(
                        "`{name}` needs a position within {:?}, as in `{name}[{:?}]`",
                        &sides[..dimensions],
                        &[0; 3][..dimensions]
                    )
                }
            })?;
        Ok((position, index))
    }
}

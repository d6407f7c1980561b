//! The tree of a model's names and sizes, which turns leaf numbers into paths and back.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::directory::Directory;
use super::outline::{ModelKind, Outline};
use crate::PortInfo;
use crate::model::path::{Extent, Steps, bare, find_step};

/// The way from a root to a model: a field and an element at each level.
pub type Trail = SmallVec<[(usize, usize); 4]>;

/// How much a shape holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// All that a run needs.
    Leaves,
    /// Also the names within networks, as they are now.
    Full,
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
    /// How many [model numbers](Shape::child_number) it takes, with all that is in it.
    pub(crate) numbers: usize,
    pub(crate) fields: Vec<Field>,
    pub(crate) outline: &'static Outline,
    pub(crate) directory: Option<Box<Directory<Shape>>>,
}

/// A field of a model. A collection of equal elements keeps one shape for all.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub(crate) name: &'static str,
    pub(crate) extent: Extent,
    /// The hash of its name if it is `#[shared]`, and otherwise 0.
    pub(crate) shared: u64,
    shapes: Vec<Shape>,
    /// Where each shape starts, counted from the field, and then where the field ends.
    starts: Vec<Offset>,
    /// Where the field starts, counted from its parent.
    start: Offset,
}

/// A count of leaves, and one of model numbers.
type Offset = [usize; 2];
const LEAF: usize = 0;
const NUMBER: usize = 1;

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.leaves == other.leaves
            && self.fields == other.fields
            && self.directory == other.directory
    }
}

impl Field {
    pub(crate) fn new(
        name: &'static str,
        extent: Extent,
        elements: &mut dyn FnMut() -> Option<Shape>,
    ) -> Self {
        let mut shapes: Vec<Shape> = Vec::new();
        for (index, shape) in core::iter::from_fn(elements).enumerate() {
            match shapes.as_slice() {
                [only] if *only == shape => continue,
                [only] => shapes.resize(index, only.clone()),
                _ => {}
            }
            shapes.push(shape);
        }
        let (mut starts, each) = (Vec::from([[0; 2]]), extent.len() / shapes.len().max(1));
        for (index, shape) in shapes.iter().enumerate() {
            let [leaf, number] = starts[index];
            starts.push([leaf + each * shape.leaves, number + each * shape.numbers]);
        }
        Self { name, extent, shared: 0, shapes, starts, start: [0; 2] }
    }

    /// An element's shape and its first leaf, counted from the parent's.
    #[inline]
    pub(crate) fn element(&self, index: usize) -> (&Shape, usize) {
        self.element_by(LEAF, index)
    }

    #[inline]
    fn element_by(&self, count: usize, index: usize) -> (&Shape, usize) {
        match self.shapes.as_slice() {
            [all] => (all, self.start[count] + index * [all.leaves, all.numbers][count]),
            each => (&each[index], self.start[count] + self.starts[index][count]),
        }
    }

    /// One shape that stands for all the elements, or one for each.
    pub(crate) fn distinct(&self) -> &[Shape] {
        &self.shapes
    }

    /// The field and the element that one step of a path names.
    pub(crate) fn find(fields: &[Self], step: &str) -> Result<(usize, usize), String> {
        find_step(fields.iter().map(|field| (field.name, field.extent)), step)
    }

    /// Its name in a saved file.
    pub(crate) fn key(&self) -> &'static str {
        bare(self.name)
    }

    /// The path of an element, from its parent.
    pub(crate) fn step(&self, index: usize) -> String {
        let mut path = String::new();
        self.write_step(index, &mut path);
        path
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

impl Shape {
    /// That of a model without fields.
    pub(crate) fn bare(outline: &'static Outline) -> Self {
        let Outline { kind, inputs, outputs, .. } = *outline;
        Self {
            kind,
            type_name: (outline.type_name)(),
            inputs,
            outputs,
            leaves: 1,
            numbers: inputs.len().max(1),
            fields: Vec::new(),
            outline,
            directory: None,
        }
    }

    pub(super) fn coupled(outline: &'static Outline, mut fields: Vec<Field>) -> Self {
        let (mut leaves, mut numbers) = (0, 1);
        for field in &mut fields {
            let size = field.starts[field.starts.len() - 1];
            field.start = [leaves, numbers];
            (leaves, numbers) = (leaves + size[LEAF], numbers + size[NUMBER]);
        }
        Self { leaves, numbers, fields, ..Self::bare(outline) }
    }

    /// The number of a child, counted from this model's. Models are numbered depth first, and a leaf
    /// takes a number for each of its inputs, so that one list can hold the fan-in of every bag.
    #[inline]
    pub(crate) fn child_number(&self, field: usize, index: usize) -> usize {
        self.fields[field].element_by(NUMBER, index).1
    }

    /// The field and the index of the child that holds a model number.
    #[inline]
    pub(crate) fn holder_of_number(&self, number: usize) -> (usize, usize) {
        self.holder(NUMBER, number)
    }

    #[inline]
    fn holder(&self, count: usize, of: usize) -> (usize, usize) {
        let position = self.fields.partition_point(|field| field.start[count] <= of) - 1;
        let field = &self.fields[position];
        let of = of - field.start[count];
        match field.shapes.as_slice() {
            [all] => (position, of / [all.leaves, all.numbers][count]),
            _ => (position, field.starts.partition_point(|start| start[count] <= of) - 1),
        }
    }

    /// Calls `step` with the position, the field and the index of each step on the way to a leaf, and returns the leaf's shape.
    pub(crate) fn descend(
        &self,
        mut leaf: usize,
        mut step: impl FnMut(usize, &Field, usize),
    ) -> &Self {
        let mut shape = self;
        while shape.kind == ModelKind::Coupled {
            let (position, index) = shape.holder(LEAF, leaf);
            step(position, &shape.fields[position], index);
            let (element, start) = shape.fields[position].element(index);
            (shape, leaf) = (element, leaf - start);
        }
        shape
    }

    /// Takes steps from a path through coupled models, and adds them to `trail`. Gives the shape that
    /// they lead to and its first leaf.
    pub(crate) fn follow(
        &self,
        steps: &mut Steps<'_>,
        trail: &mut Trail,
    ) -> Option<(&Self, usize)> {
        let (mut shape, mut leaf) = (self, 0);
        while shape.kind == ModelKind::Coupled && !steps.is_empty() {
            let (field, index) = Field::find(&shape.fields, steps.next()?).ok()?;
            let (element, start) = shape.fields[field].element(index);
            trail.push((field, index));
            (shape, leaf) = (element, leaf + start);
        }
        Some((shape, leaf))
    }

    pub(crate) fn path_of_leaf(&self, leaf: usize) -> String {
        let mut path = String::new();
        self.write_path(leaf, &mut path);
        path
    }

    pub(crate) fn write_path(&self, leaf: usize, path: &mut String) {
        self.descend(leaf, |_, field, index| field.write_step(index, path));
    }

    pub(crate) fn path_of_trail(&self, trail: &[(usize, usize)]) -> String {
        let (mut shape, mut path) = (self, String::new());
        for &(field, index) in trail {
            shape.fields[field].write_step(index, &mut path);
            shape = shape.fields[field].element(index).0;
        }
        path
    }
}

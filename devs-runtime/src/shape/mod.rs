//! The tree of a model's names and sizes, which turns leaf numbers into paths and back.

mod directory;
mod outline;
mod sharing;
mod timing;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::type_name;

pub(crate) use directory::{Directory, Place};
pub use outline::{FieldOutline, Outline, Use};
pub(crate) use timing::Timing;

use crate::path::{Extent, bare, find_step};
use crate::{Interface, PortInfo, Ports};

/// The kinds of model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelKind {
    /// Declared with `#[atomic]`.
    Atomic,
    /// Declared with `coupled!`.
    Coupled,
    /// Declared with `multicomponent!`.
    Multicomponent,
    /// A part of a multicomponent, declared with `#[component]`.
    Component,
    /// A [`Network`](crate::Network).
    Network,
}

/// The declaration of a role.
#[derive(Clone, Copy, Debug)]
pub struct RoleInfo {
    pub name: &'static str,
    pub reads: bool,
    pub writes: bool,
}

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
    pub(crate) fields: Vec<Field>,
    pub(crate) outline: &'static Outline,
    pub(crate) directory: Option<Box<Directory>>,
}

/// A field of a model. A collection of equal elements keeps one shape for all.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub(crate) name: &'static str,
    pub(crate) extent: Extent,
    /// The hash of its name if it is `#[shared]`, and otherwise 0.
    pub(crate) shared: u64,
    shapes: Vec<Shape>,
    /// The first leaf of each shape, counted from the field's.
    starts: Vec<usize>,
    /// The field's first leaf, counted from its parent's.
    start: usize,
    leaves: usize,
}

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
        let mut leaves = 0;
        let starts = shapes.iter().map(|shape| (leaves, leaves += shape.leaves).0).collect();
        if shapes.len() == 1 {
            leaves *= extent.len();
        }
        Self { name, extent, shared: 0, shapes, starts, start: 0, leaves }
    }

    /// An element's shape and its first leaf, counted from the parent's.
    pub(crate) fn element(&self, index: usize) -> (&Shape, usize) {
        match self.shapes.as_slice() {
            [all] => (all, self.start + index * all.leaves),
            each => (&each[index], self.start + self.starts[index]),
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

impl Shape {
    pub(crate) fn leaf<M: Interface<Input: Ports, Output: Ports>>(kind: ModelKind) -> Self {
        Self {
            kind,
            type_name: type_name::<M>(),
            inputs: M::Input::PORTS,
            outputs: M::Output::PORTS,
            leaves: 1,
            fields: Vec::new(),
            outline: Outline::LEAF,
            directory: None,
        }
    }

    pub(crate) fn coupled<M: Interface<Input: Ports, Output: Ports>>(
        outline: &'static Outline,
        fields: Vec<Field>,
    ) -> Self {
        Self { outline, ..Self::leaf::<M>(ModelKind::Coupled) }.with_fields(fields)
    }

    fn with_fields(mut self, mut fields: Vec<Field>) -> Self {
        self.leaves = 0;
        for field in &mut fields {
            field.start = self.leaves;
            self.leaves += field.leaves;
        }
        Self { fields, ..self }
    }

    /// Calls `step` with the position, the field and the index of each step on the way to a leaf, and returns the leaf's shape.
    pub(crate) fn descend(
        &self,
        mut leaf: usize,
        mut step: impl FnMut(usize, &Field, usize),
    ) -> &Self {
        let mut shape = self;
        while shape.kind == ModelKind::Coupled {
            let position = shape.fields.partition_point(|field| field.start <= leaf) - 1;
            let field = &shape.fields[position];
            let index = field.owner(leaf);
            step(position, field, index);
            let (element, start) = field.element(index);
            (shape, leaf) = (element, leaf - start);
        }
        shape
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

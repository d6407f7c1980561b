//! What a model's type says of its structure.

use crate::queue::FEW;

/// The fields of a model and the shared components that it uses, and the same for its children.
#[derive(Debug)]
pub struct Outline {
    pub(crate) uses: &'static [Use],
    pub(crate) fields: &'static [FieldOutline],
    /// The number of leaves, if the type fixes it.
    pub(crate) leaves: Option<usize>,
    /// How many places in the type hold a leaf. A collection counts as one element.
    sites: usize,
    /// How many copies of the code for a leaf a visit of it has inline.
    bulk: usize,
}

/// One entry of `uses { .. }`.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub(crate) name: &'static str,
    pub(crate) id: u64,
    pub(crate) type_name: fn() -> &'static str,
}

impl Use {
    pub const fn new<M>(name: &'static str, id: u64) -> Self {
        Self { name, id, type_name: core::any::type_name::<M> }
    }
}

/// One field of a coupled model.
#[derive(Debug)]
pub struct FieldOutline {
    pub(crate) name: &'static str,
    /// The hash of its name if it is `#[shared]`, and otherwise 0.
    pub(crate) shared: u64,
    pub(crate) child: &'static Outline,
    leaves: Option<usize>,
    is_single: bool,
}

impl FieldOutline {
    /// `len` is the number of its elements, if the type fixes it.
    pub(crate) const fn new(
        name: &'static str,
        shared: u64,
        child: &'static Outline,
        len: Option<usize>,
        is_single: bool,
    ) -> Self {
        let leaves = match (len, child.leaves) {
            (Some(len), Some(each)) => Some(len * each),
            _ => None,
        };
        Self { name, shared, child, leaves, is_single }
    }
}

impl Outline {
    pub(crate) const LEAF: &Self =
        &Self { uses: &[], fields: &[], leaves: Some(1), sites: 1, bulk: 1 };

    pub const fn new(uses: &'static [Use], fields: &'static [FieldOutline]) -> Self {
        let (mut outline, mut field) = (Self { uses, fields, leaves: None, sites: 0, bulk: 0 }, 0);
        outline.leaves = outline.start(fields.len());
        while field < fields.len() {
            outline.sites = outline.sites.saturating_add(fields[field].child.sites);
            field += 1;
        }
        while field > 0 {
            field -= 1;
            outline.bulk += if outline.calls(field) { 1 } else { fields[field].child.bulk };
        }
        outline
    }

    /// The first leaf of a field, if the types of the fields before it fix it.
    pub(crate) const fn start(&self, mut field: usize) -> Option<usize> {
        let mut start = 0;
        while field > 0 {
            field -= 1;
            let Some(leaves) = self.fields[field].leaves else { return None };
            start += leaves;
        }
        Some(start)
    }

    /// Whether it has so many places that the size of its code counts.
    pub(crate) const fn is_large(&self) -> bool {
        self.sites > FEW
    }

    /// Whether a visit reaches a field through a call.
    ///
    /// A small model is one piece of code. In a large one that would copy a leaf's code to each of
    /// its places, and each level once more for every level above it.
    pub(crate) const fn calls(&self, field: usize) -> bool {
        let FieldOutline { child, is_single, .. } = self.fields[field];
        child.bulk > FEW || (is_single && !child.is_large() && self.is_large())
    }

    pub(crate) const fn owns(&self, name: u64) -> bool {
        let mut fields = self.fields;
        while let [first, rest @ ..] = fields {
            if first.shared == name {
                return true;
            }
            fields = rest;
        }
        false
    }

    /// Whether the model or any descendant uses an instance of this name that is owned further up.
    pub(crate) const fn needs(&self, name: u64) -> bool {
        let (mut uses, mut fields) = (self.uses, if self.owns(name) { &[] } else { self.fields });
        while let [first, rest @ ..] = uses {
            if first.id == name {
                return true;
            }
            uses = rest;
        }
        while let [first, rest @ ..] = fields {
            if first.child.needs(name) {
                return true;
            }
            fields = rest;
        }
        false
    }
}

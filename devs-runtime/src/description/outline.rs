//! What a model's type says of its structure.

use core::any::type_name;

use crate::{Interface, PortInfo, Ports};

/// A model with more places for leaves than this is compiled in pieces.
const SMALL: usize = 16;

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

/// The ports and the fields of a type of model, and the same for its children.
#[derive(Debug)]
pub struct Outline {
    pub(crate) kind: ModelKind,
    pub(crate) type_name: fn() -> &'static str,
    pub(crate) inputs: &'static [PortInfo],
    pub(crate) outputs: &'static [PortInfo],
    pub(crate) uses: &'static [Use],
    pub(crate) fields: &'static [FieldOutline],
    /// The number of leaves, if the type fixes it.
    pub(crate) leaves: Option<usize>,
    /// Whether it is or holds a multicomponent or a network.
    pub(crate) has_compounds: bool,
    /// Whether it holds a collection whose messages may be gathered.
    pub(crate) gathers: bool,
    /// Whether it, or anything in it, may have an occurrence of a shared instance.
    pub(crate) may_use: bool,
    /// Whether any port in it has a domain.
    pub(crate) has_domains: bool,
    /// Whether every message on an input reaches atomic models only, unchanged.
    pub(crate) passes_input_on: bool,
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
    pub const fn new<M>(name: &'static str) -> Self {
        Self { name, id: crate::base::hash::id(name), type_name: type_name::<M> }
    }
}

/// One field of a coupled model.
#[derive(Debug)]
pub struct FieldOutline {
    pub(crate) name: &'static str,
    /// The hash of its name if it is `#[shared]`, and otherwise 0.
    pub(crate) shared: u64,
    pub(crate) child: &'static Outline,
    /// The number of its elements, if the type fixes it.
    pub(crate) len: Option<usize>,
    pub(crate) is_single: bool,
    /// Whether couplings among its elements may be gathered.
    pub(crate) gathers: bool,
}

impl Outline {
    pub(crate) const fn leaf<M: Interface<Input: Ports, Output: Ports>>(kind: ModelKind) -> Self {
        Self {
            kind,
            type_name: type_name::<M>,
            inputs: M::Input::PORTS,
            outputs: M::Output::PORTS,
            uses: &[],
            fields: &[],
            leaves: Some(1),
            has_compounds: matches!(kind, ModelKind::Multicomponent | ModelKind::Network),
            gathers: false,
            may_use: matches!(kind, ModelKind::Network),
            has_domains: M::Input::__DOMAINS || M::Output::__DOMAINS,
            passes_input_on: matches!(kind, ModelKind::Atomic),
            sites: 1,
            bulk: 1,
        }
    }

    pub(crate) const fn with_fields(
        mut self,
        uses: &'static [Use],
        fields: &'static [FieldOutline],
        passes_input_on: bool,
    ) -> Self {
        self.passes_input_on = passes_input_on;
        (self.uses, self.fields, self.may_use) = (uses, fields, !uses.is_empty());
        (self.leaves, self.sites, self.bulk) = (self.start(fields.len()), 0, 0);
        let mut field = 0;
        while field < fields.len() {
            let child = fields[field].child;
            self.has_compounds |= child.has_compounds;
            self.gathers |= child.gathers || fields[field].gathers;
            self.may_use |= child.may_use;
            self.passes_input_on &= child.passes_input_on;
            self.has_domains |= child.has_domains;
            self.sites = self.sites.saturating_add(child.sites);
            field += 1;
        }
        while field > 0 {
            field -= 1;
            self.bulk += if self.calls(field) { 1 } else { fields[field].child.bulk };
        }
        self
    }

    /// The first leaf of a field, if the types of the fields before it fix it.
    pub(crate) const fn start(&self, mut field: usize) -> Option<usize> {
        let mut start = 0;
        while field > 0 {
            field -= 1;
            let (Some(len), Some(each)) = (self.fields[field].len, self.fields[field].child.leaves)
            else {
                return None;
            };
            start += len * each;
        }
        Some(start)
    }

    /// Whether it has so many places that the size of its code counts.
    pub(crate) const fn is_large(&self) -> bool {
        self.sites > SMALL
    }

    /// Whether a visit reaches a field through a call.
    ///
    /// A small model is one piece of code. In a large one that would copy a leaf's code to each of
    /// its places, and each level once more for every level above it.
    pub(crate) const fn calls(&self, field: usize) -> bool {
        let FieldOutline { child, is_single, .. } = self.fields[field];
        child.bulk > SMALL || (is_single && !child.is_large() && self.is_large())
    }

    /// The position of the `#[shared]` field whose name has this hash.
    #[inline]
    pub(crate) fn shared_field(&self, name: u64) -> Option<usize> {
        self.fields.iter().position(|field| field.shared == name)
    }
}

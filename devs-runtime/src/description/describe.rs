//! A model without its type.

use core::any::Any;

use super::coupling::{ANY_LANE, Coupling, EVERY_PORT, End, Party, Tracer};
use super::outline::Outline;
use super::shape::{Detail, Field, Shape};
use crate::model::domain::{Domains, Verdict};
use crate::model::path::Extent;

/// What a model's value says of it, beyond its `Outline`.
#[derive(Clone, Copy)]
pub enum Description<'a> {
    /// An atomic model without domains. No code is compiled to describe it.
    Plain,
    Checked(&'a dyn CheckState),
    Coupled(&'a dyn CoupledDescription),
    /// A multicomponent or a network: one leaf, with parts of its own.
    Compound(&'a dyn CompoundDescription),
}

pub trait CheckState {
    /// Checks the fields against their domains.
    fn check_state(&self) -> Verdict;
}

impl<M: Domains> CheckState for M {
    fn check_state(&self) -> Verdict {
        M::check_domains(self)
    }
}

pub trait CoupledDescription: CheckState {
    /// The extent of a field, and the description of its element at `index` if it has one.
    fn field(&self, field: usize, index: usize) -> (Extent, Description<'_>);
    fn trace(&self, tracer: &mut Tracer<'_>);
}

pub trait CompoundDescription {
    /// Checks the states of all its parts against their domains.
    fn check(&self) -> Verdict;
    /// Adds its parts to a shape that has none.
    fn add_parts(&self, shape: &mut Shape, detail: Detail);
    /// Whether `shape` is still the model's.
    fn fits(&self, shape: &Shape) -> bool;
    /// Lists the couplings or the influences within it. `model` is its position in the list.
    fn list(&self, model: usize, recorder: &mut dyn Recorder) -> Verdict;
    /// Names each shared instance that it uses and that is owned further up.
    fn each_need(&self, _: &mut dyn FnMut(&str)) {}
}

/// The declaration of a role.
#[derive(Clone, Copy, Debug)]
pub struct RoleInfo {
    pub name: &'static str,
    pub reads: bool,
    pub writes: bool,
}

/// Makes a [`Structure`](crate::Structure).
pub trait Recorder: Any {
    /// Within the multicomponent `model`, a role's holder and one of its targets, by field and index.
    fn influence(
        &mut self,
        model: usize,
        holder: (usize, usize),
        target: (usize, usize),
        role: RoleInfo,
    );
}

/// All that is known of a model.
#[derive(Clone, Copy)]
pub struct Described<'a> {
    pub(crate) outline: &'static Outline,
    pub(crate) value: Description<'a>,
}

impl<'a> Described<'a> {
    fn field(self, field: usize, index: usize) -> (Extent, Description<'a>) {
        match self.value {
            Description::Coupled(model) => model.field(field, index),
            _ => unreachable!("only a coupled model has fields in its outline"),
        }
    }

    pub(crate) fn extent(self, field: usize) -> Extent {
        self.field(field, usize::MAX).0
    }

    #[inline]
    pub(crate) fn child(self, field: usize, index: usize) -> Self {
        Self { outline: self.outline.fields[field].child, value: self.field(field, index).1 }
    }

    /// Each child that may differ from its type's outline, with its field and its index. Of a
    /// collection of plain atomic models, that is none.
    pub(crate) fn notable_children(self) -> impl Iterator<Item = (usize, usize, Self)> {
        (0..self.outline.fields.len()).flat_map(move |field| {
            (0..self.extent(field).len())
                .map(move |index| (field, index, self.child(field, index)))
                .take_while(|(.., child)| !matches!(child.value, Description::Plain))
        })
    }

    /// Calls `found` for each coupling that starts at `from`.
    pub(crate) fn couplings_from(self, from: End, found: &mut dyn FnMut(Coupling)) -> Verdict {
        let mut tracer = Tracer { from, found, fault: None };
        if let Description::Coupled(model) = self.value {
            model.trace(&mut tracer);
        }
        tracer.fault.map_or(Ok(()), Err)
    }

    /// Calls `found` for each coupling that starts at any port of one child, or of the model itself.
    pub(crate) fn couplings_of(
        self,
        party: Party,
        index: usize,
        found: &mut dyn FnMut(Coupling),
    ) -> Verdict {
        self.couplings_from(End { party, index, port: EVERY_PORT, lane: ANY_LANE }, found)
    }

    /// Calls `found` for each coupling that the model declares, but for those from the field `except`.
    pub(crate) fn couplings(
        self,
        except: Option<usize>,
        found: &mut dyn FnMut(Coupling),
    ) -> Verdict {
        self.couplings_of(Party::Own, 0, found)?;
        for used in self.outline.uses {
            self.couplings_of(Party::Occurrence(used.id), 0, found)?;
        }
        for field in (0..self.outline.fields.len()).filter(|&field| Some(field) != except) {
            (0..self.extent(field).len())
                .try_for_each(|index| self.couplings_of(Party::Child(field), index, found))?;
        }
        Ok(())
    }

    pub(crate) fn shape(self, detail: Detail) -> Shape {
        let mut shape = Shape::bare(self.outline);
        match self.value {
            Description::Plain | Description::Checked(_) => {}
            Description::Compound(model) => model.add_parts(&mut shape, detail),
            Description::Coupled(_) => {
                let fields = self.outline.fields.iter().enumerate().map(|(position, outline)| {
                    let extent = self.extent(position);
                    let is_fixed = outline.child.fields.is_empty() && !outline.child.has_compounds;
                    let mut indices = 0..extent.len().min(if is_fixed { 1 } else { usize::MAX });
                    let next = &mut || Some(self.child(position, indices.next()?).shape(detail));
                    let mut field = Field::new(outline.name, extent, next);
                    field.shared = outline.shared;
                    field
                });
                shape = Shape::coupled(self.outline, fields.collect());
            }
        }
        shape
    }

    /// Whether `shape` is still the model's.
    pub(crate) fn fits(self, shape: &Shape) -> bool {
        if let Description::Compound(model) = self.value {
            return model.fits(shape);
        }
        let fits = |(field, index, child): (usize, _, Self)| {
            child.fits(shape.fields[field].element(index).0)
        };
        (0..self.outline.fields.len()).all(|field| self.extent(field) == shape.fields[field].extent)
            && self.notable_children().all(fits)
    }

    /// Names each shared instance that the model or anything in it uses, and that is owned further up.
    pub(crate) fn each_need(self, need: &mut dyn FnMut(&str)) {
        if let Description::Compound(model) = self.value {
            model.each_need(need);
        } else if self.outline.may_use {
            self.outline.uses.iter().for_each(|used| need(crate::model::path::bare(used.name)));
            for (.., child) in self.notable_children() {
                child.each_need(&mut |name| {
                    if self.outline.shared_field(crate::base::hash::id(name)).is_none() {
                        need(name);
                    }
                });
            }
        }
    }
}

//! The times of a total state, in a tree that mirrors the model.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::outline::ModelKind;
use super::shape::{Field, Shape};
use crate::model::error::{Cause, Fault};
use crate::model::path::{Extent, steps};
use crate::model::time::{Time, canonical, is_finite};
use crate::schedule::Clock;

/// The times of a model, of a field or of a leaf.
#[derive(Clone, Debug, PartialEq)]
pub enum Timing<T> {
    /// Every leaf here starts from its state, with this elapsed time, and is asked its time advance.
    Fresh(T),
    /// A leaf goes on from these exact times.
    Saved(Clock<T>),
    /// A coupled model or a multicomponent, by the names of its fields.
    Fields(Vec<(Cow<'static, str>, Self)>),
    /// A collection, in order of index.
    Elements(Vec<Self>),
}

impl<T: Time> Timing<T> {
    /// The tree of a model with fields. `leaf` gives the times of each leaf, or component, in order.
    pub(crate) fn of_fields(fields: &[Field], leaf: &mut dyn FnMut() -> Self) -> Self {
        let mut element = |field: &Field, index| match field.element(index).0 {
            shape if shape.kind == ModelKind::Coupled => Self::of_fields(&shape.fields, leaf),
            _ => leaf(),
        };
        let each = fields.iter().map(|field| match field.extent {
            Extent::Single => (field.key().into(), element(field, 0)),
            extent => (
                field.key().into(),
                Self::Elements((0..extent.len()).map(|index| element(field, index)).collect()),
            ),
        });
        Self::Fields(each.collect())
    }

    /// The same tree, for a time type that a bound elsewhere has shown to be the same.
    pub(crate) fn retyped<U: Time>(&self) -> &Timing<U> {
        crate::model::ports::cast(self).expect("a model and its children have one time type")
    }

    /// One element of one field, in a tree that conforms to its model.
    pub(crate) fn element(&self, field: usize, index: usize) -> &Self {
        let Self::Fields(fields) = self else { return self };
        fields[field].1.nth(index)
    }

    /// The times of a leaf, in a tree that conforms to `shape`.
    pub(crate) fn of_leaf(&self, shape: &Shape, leaf: usize) -> &Self {
        let mut timing = self;
        if !matches!(self, Self::Fresh(_)) {
            shape.descend(leaf, |position, field, index| {
                timing = match timing {
                    // The elements of a single child are the members of a network.
                    Self::Fields(fields) if field.extent == Extent::Single => &fields[position].1,
                    _ => timing.element(position, index),
                }
            });
        }
        timing
    }

    /// The times and the shape of the model at a path. Subtrees on the way are spelled out.
    pub(crate) fn at<'s>(
        &mut self,
        mut shape: &'s Shape,
        path: &str,
    ) -> Result<(&mut Self, &'s Shape), Box<Fault>> {
        let mut timing = self;
        let (mut steps, refuse) =
            (steps(path), |problem| Fault::at(path.into(), Cause::InvalidPath(problem)));
        while !steps.is_empty() {
            if let Some(directory) = &shape.directory {
                let member = directory.member(&mut steps).map_err(refuse)?;
                (timing, shape) =
                    (timing.spread(directory.members.len(), member), &directory.members[member]);
                continue;
            }
            let (position, index) =
                Field::find(&shape.fields, steps.next().unwrap_or_default()).map_err(refuse)?;
            let field = &shape.fields[position];
            if let Self::Fresh(elapsed) = *timing {
                *timing = Self::Fields(
                    shape
                        .fields
                        .iter()
                        .map(|field| (field.key().into(), Self::Fresh(elapsed)))
                        .collect(),
                );
            }
            let Self::Fields(fields) = timing else {
                unreachable!("the tree conforms to its model")
            };
            timing = &mut fields[position].1;
            if field.extent != Extent::Single {
                timing = timing.spread(field.extent.len(), index);
            }
            shape = field.element(index).0;
        }
        Ok((timing, shape))
    }

    /// One of `len` elements, once each has times of its own.
    fn spread(&mut self, len: usize, index: usize) -> &mut Self {
        if let Self::Fresh(elapsed) = *self {
            *self = Self::Elements(vec![Self::Fresh(elapsed); len]);
        }
        let Self::Elements(elements) = self else { unreachable!("the tree conforms to its model") };
        &mut elements[index]
    }

    /// One element of a collection, or one member of a network.
    pub(crate) fn nth(&self, index: usize) -> &Self {
        if let Self::Elements(elements) = self { &elements[index] } else { self }
    }

    /// Whether any leaf goes on from saved times.
    #[inline(never)]
    pub(crate) fn has_saved(&self) -> bool {
        match self {
            Self::Fresh(_) => false,
            Self::Saved(_) => true,
            Self::Fields(fields) => fields.iter().any(|field| field.1.has_saved()),
            // Only a snapshot spells out a list of none.
            Self::Elements(each) => each.is_empty() || each.iter().any(Self::has_saved),
        }
    }

    /// Whether any leaf's saved event is at `time`.
    pub(crate) fn is_due(&self, time: T) -> bool {
        match self {
            Self::Fresh(_) => false,
            Self::Saved(clock) => clock.next == time,
            Self::Fields(fields) => fields.iter().any(|field| field.1.is_due(time)),
            Self::Elements(elements) => elements.iter().any(|element| element.is_due(time)),
        }
    }

    /// As `conform`, on a copy if it may change anything.
    #[inline(never)]
    pub(crate) fn conformed(&self, shape: &Shape, now: T) -> Result<Cow<'_, Self>, Box<Fault>> {
        let mut timing = Cow::Borrowed(self);
        if self.has_saved() {
            timing.to_mut().conform(shape, now)?;
        }
        Ok(timing)
    }

    /// As `at`, for a model that has an elapsed time of its own.
    #[inline(never)]
    pub(crate) fn at_leaf(&mut self, shape: &Shape, path: &str) -> Result<&mut Self, Box<Fault>> {
        let problem = match self.at(shape, path)? {
            (timing, shape) if matches!(shape.kind, ModelKind::Atomic | ModelKind::Component) => {
                return Ok(timing);
            }
            (_, shape) if shape.kind != ModelKind::Multicomponent => {
                "a coupled model has no elapsed time; name one of its leaves"
            }
            _ => "a multicomponent has no elapsed time; name one of its components",
        };
        Err(Fault::at(path.into(), Cause::InvalidPath(problem.into())))
    }

    /// The elapsed time of a leaf at `now`.
    pub(crate) fn elapsed(&self, now: T) -> T {
        match *self {
            Self::Saved(clock) => now - clock.last,
            Self::Fresh(elapsed) => elapsed,
            _ => T::ZERO,
        }
    }

    /// Checks that a tree from elsewhere fits a model, and puts its fields in the model's order.
    #[inline(never)]
    pub(crate) fn conform(&mut self, shape: &Shape, now: T) -> Result<(), Box<Fault>> {
        let problem = match (self, shape.kind) {
            (Self::Fresh(_), _) => return Ok(()),
            (Self::Saved(clock), ModelKind::Atomic | ModelKind::Component) => {
                *clock = Clock { last: canonical(clock.last), next: canonical(clock.next) };
                if is_finite(clock.last) && clock.last <= now && now <= clock.next {
                    return Ok(());
                }
                format!(
                    "its last event at {} and its next at {} do not lie around the time of the snapshot",
                    clock.last, clock.next
                )
            }
            (Self::Fields(fields), ModelKind::Coupled | ModelKind::Multicomponent) => {
                return conform_fields(fields, shape, now);
            }
            (Self::Elements(each), ModelKind::Network) => match &shape.directory {
                Some(directory) if directory.members.len() != each.len() => {
                    format!("its saved times are not those of {} models", directory.members.len())
                }
                Some(directory) => {
                    let mut members = each.iter_mut().zip(&directory.members).enumerate();
                    return members.try_for_each(|(member, (timing, shape))| {
                        timing
                            .conform(shape, now)
                            .map_err(|fault| fault.under(&directory.path(member)))
                    });
                }
                // The network does this for each member as it starts.
                None => return Ok(()),
            },
            _ => "its times are those of another kind of model".into(),
        };
        Err(mismatch(String::new(), problem))
    }
}

fn mismatch(path: String, problem: String) -> Box<Fault> {
    Fault::at(path, Cause::InvalidSnapshot(problem))
}

fn conform_fields<T: Time>(
    saved: &mut [(Cow<'static, str>, Timing<T>)],
    shape: &Shape,
    now: T,
) -> Result<(), Box<Fault>> {
    for (position, field) in shape.fields.iter().enumerate() {
        let Some(found) = saved[position..].iter().position(|(name, _)| name == field.key()) else {
            return Err(mismatch(field.name.into(), "it has no saved times".into()));
        };
        saved.swap(position, position + found);
        let elements = match (&mut saved[position].1, field.extent) {
            (Timing::Fresh(_), _) => continue,
            (single, Extent::Single) => core::slice::from_mut(single),
            (Timing::Elements(elements), extent) if elements.len() == extent.len() => elements,
            (_, extent) => {
                return Err(mismatch(
                    field.name.into(),
                    format!("its saved times are not those of {} elements", extent.len()),
                ));
            }
        };
        for (index, element) in elements.iter_mut().enumerate() {
            element
                .conform(field.element(index).0, now)
                .map_err(|fault| fault.under(&field.step(index)))?;
        }
    }
    match saved.get(shape.fields.len()) {
        Some((name, _)) => Err(mismatch(
            name.clone().into_owned(),
            "there are saved times for it, but the model has no such child".into(),
        )),
        None => Ok(()),
    }
}

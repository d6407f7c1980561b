//! The rules of shared components (Dalle et al. 2008), for `coupled!` and networks alike.
//!
//! An occurrence stands for the nearest instance of its name further up, of either kind. No instance
//! contains itself. A coupling from one instance straight to another counts once.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::any::Any;

use smallvec::SmallVec;

use super::outline::{ModelKind, Outline};
use crate::model::error::{Cause, Fault};

/// A shared instance, as the models below its owner see it.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    /// The hash of its name.
    pub(crate) name: u64,
    pub(crate) outline: &'static Outline,
    /// Whether the model that sees it is a part of it.
    pub(crate) is_around: bool,
}

impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        let key = |one: &Self| (one.name, (one.outline.type_name)(), one.is_around);
        key(self) == key(other)
    }
}

/// The instances that a model can see, the nearest last.
pub(crate) type Visible = SmallVec<[Instance; 8]>;

pub(crate) fn nearest(visible: &[Instance], name: u64) -> Option<usize> {
    visible.iter().rposition(|instance| instance.name == name)
}

/// Makes the shared fields of a model visible, for a visit of its field `entered`.
pub(crate) fn enter(visible: &mut Visible, model: &Outline, entered: usize) {
    let shared = model.fields.iter().enumerate().filter(|(_, field)| field.shared != 0);
    visible.extend(shared.map(|(position, field)| Instance {
        name: field.shared,
        outline: field.child,
        is_around: position == entered,
    }));
}

pub(crate) fn refusal(problem: impl Into<alloc::string::String>) -> Box<Fault> {
    Fault::new(Cause::InvalidSharing(problem.into()))
}

/// Checks an occurrence of a `wanted` in a model of the kind `user`, given the nearest instance of its name.
pub(crate) fn check_owner(
    user: ModelKind,
    name: &str,
    wanted: &str,
    found: Option<&Outline>,
) -> Result<(), Box<Fault>> {
    Err(refusal(match found.map(|found| (found.type_name)()) {
        Some(found) if found == wanted => return Ok(()),
        Some(found) => format!(
            "it uses `{name}` as a `{wanted}`, but the nearest shared `{name}` is a `{found}`"
        ),
        None if user == ModelKind::Network => format!(
            "it uses `{name}`, but no network above its own has one, nor does any other model; call `add_shared` on one of them"
        ),
        None => format!(
            "it uses `{name}`, but no model above it owns one; give an ancestor the field `#[shared] {name}: {wanted}`"
        ),
    }))
}

/// Searches from the instance `start` along `next`, which adds those that one leads to. Gives the
/// one that leads back to `start`, if there is one.
pub(crate) fn cycle(start: usize, next: impl Fn(usize, &mut dyn FnMut(usize))) -> Option<usize> {
    let (mut found, mut at) = (SmallVec::<[usize; 8]>::from_slice(&[start]), 0);
    while let Some(&instance) = found.get(at) {
        let mut closes = false;
        next(instance, &mut |other| {
            closes |= other == start;
            found.extend((!found.contains(&other)).then_some(other));
        });
        if closes {
            return Some(instance);
        }
        at += 1;
    }
    None
}

/// A message to or from a shared instance. Its names are values, so that it can pass between the two
/// kinds of model. Within `coupled!` they are constants, and an optimised build keeps nothing of them.
#[derive(Clone, Copy)]
pub struct SharedMessage<'a> {
    /// The hashes of the instance's name and of its port's.
    pub(crate) name: u64,
    pub(crate) port: u64,
    pub(crate) lane: usize,
    pub(crate) value: &'a dyn Any,
    /// If it comes straight from another instance: its lane there, and the hash of the translation.
    pub(crate) from: Option<(usize, u64)>,
}

impl SharedMessage<'_> {
    /// Its arrival at an instance, if it has come straight from another. `ends` tells the two apart from others.
    #[inline]
    pub(crate) fn arrival(&self, ends: [usize; 2]) -> Option<Arrival> {
        let (from_lane, translation) = self.from?;
        Some(Arrival { ends, lanes: [from_lane, self.lane], port: self.port, translation })
    }
}

/// What makes two couplings from one port of a shared instance to a shared instance the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Arrival {
    pub(crate) ends: [usize; 2],
    pub(crate) lanes: [usize; 2],
    pub(crate) port: u64,
    pub(crate) translation: u64,
}

/// The ports of shared instances that the current message of a shared instance has reached.
/// Couplings form a set, so each is reached once however often the coupling occurs.
#[derive(Default)]
pub(crate) struct Reached {
    /// Sorted from `current.start` on.
    ports: Vec<Arrival>,
    current: Current,
}

/// One message of a shared instance. It may have been sent on by another instance.
#[derive(Clone, Copy, Default)]
pub struct Current {
    start: usize,
    is_from_outside: bool,
}

impl Reached {
    /// Turns to a new message, and gives the one to go back to.
    #[inline]
    pub(crate) fn begin(&mut self, is_from_outside: bool) -> Current {
        core::mem::replace(&mut self.current, Current { start: self.ports.len(), is_from_outside })
    }

    #[inline]
    pub(crate) fn end(&mut self, outer: Current) {
        self.ports.truncate(self.current.start);
        self.current = outer;
    }

    /// Whether the current message is that of an instance whose owner is of the other kind.
    pub(crate) fn is_from_outside(&self) -> bool {
        self.current.is_from_outside
    }

    /// Returns false if the port has been reached already.
    #[inline]
    pub(crate) fn admit(&mut self, arrival: Option<Arrival>) -> bool {
        arrival.is_none_or(|arrival| self.insert(arrival))
    }

    fn insert(&mut self, arrival: Arrival) -> bool {
        let start = self.current.start;
        let Err(at) = self.ports[start..].binary_search(&arrival) else { return false };
        self.ports.insert(start + at, arrival);
        true
    }

    /// Makes room for a few messages within each other, each with as many arrivals as `other` has had.
    pub(crate) fn reserve_like(&mut self, other: &Self) {
        self.ports.reserve(4 * other.ports.capacity());
    }
}

/// The fault of a leaf whose output comes back to it.
#[cold]
pub(crate) fn self_coupling() -> Box<Fault> {
    refusal(Cause::SELF_COUPLING)
}

//! What the engine writes down during an observed round.
//!
//! As with an error, each level that knows its part of a note's path puts that in front.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug};
use core::ops::Range;

use crate::description::Trail;
use crate::model::error::join;
use crate::{PortInfo, Timestamp, Transition};

pub type Log = Vec<Note>;

pub struct Note {
    /// The part of the path that is still to be spelled, by the level that is running.
    pub(crate) site: Site,
    /// The part that has been.
    pub(crate) path: String,
    pub(crate) what: What,
}

pub enum Site {
    /// The leaf that is running, which does not know its own number.
    Here,
    Leaf(usize),
    Trail(Trail),
}

pub(crate) enum What {
    Message {
        port: &'static PortInfo,
        is_input: bool,
        lane: usize,
        value: Option<Box<dyn Any>>,
    },
    /// The messages that follow come from this leaf, or with `false` from outside it.
    Sender(bool),
    Transition {
        kind: Transition,
        elapsed: Timestamp,
        next: Option<Timestamp>,
    },
    /// `proposer` is a path within the receiver's multicomponent.
    Proposal {
        proposer: String,
        text: Option<Text>,
    },
    Reaction {
        elapsed: Timestamp,
    },
    Change(StructureChange),
}

/// What a [`Change`](crate::network::Change) has done to the model at a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StructureChange {
    /// It has been added, with all that is in it.
    Added,
    /// It has been removed, with all that is in it.
    Removed,
    /// The change has had its state to alter.
    Edited,
    /// It is a network in which couplings have come or gone.
    Rewired,
}

/// The memory of the grids whose cells need not be logged. A running cell does not know its path,
/// but it has an address. What a cell holds elsewhere, as in a `Vec` of models, is logged anyway.
pub(crate) struct Unlogged(pub(crate) Vec<Range<usize>>);

/// The address of a state. One without a size has none of its own, and gives 0.
pub(crate) fn address<S: ?Sized>(state: &S) -> usize {
    if size_of_val(state) == 0 { 0 } else { core::ptr::from_ref(state).addr() }
}

/// What `Debug` has written.
pub(crate) struct Text(pub(crate) String);

impl Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl What {
    #[cold]
    pub(crate) fn message(
        port: &'static PortInfo,
        is_input: bool,
        lane: usize,
        message: &dyn Any,
    ) -> Self {
        Self::Message { port, is_input, lane, value: (port.duplicate)(message) }
    }

    /// A note of this at a path within the leaf that is running.
    pub(crate) fn at(self, path: String) -> Note {
        Note { site: Site::Here, path, what: self }
    }

    pub(crate) fn on(self, site: Site) -> Note {
        Note { site, path: String::new(), what: self }
    }
}

/// Says which leaf wrote these notes.
#[cold]
pub(crate) fn sign(notes: &mut [Note], leaf: usize) {
    notes.iter_mut().for_each(|note| note.site = Site::Leaf(leaf));
}

/// Spells the site of each note, with `spell`.
#[cold]
pub(crate) fn resolve(notes: &mut [Note], spell: &dyn Fn(&Site) -> String) {
    for note in notes {
        let parent = spell(&core::mem::replace(&mut note.site, Site::Here));
        note.path = if note.path.is_empty() { parent } else { join(&parent, &note.path) };
    }
}

//! Notices, in a debug build, a message that reaches nobody.
//!
//! A sender clears a flag of the round before each message, and whatever receives the message sets it.

use alloc::string::String;

use crate::PortInfo;

/// Whether this build looks for lost messages. If not, none of this is compiled.
pub(crate) const NOTICES: bool = cfg!(all(debug_assertions, feature = "std"));

/// A message that has reached nobody.
#[derive(Clone, Copy)]
pub struct Loss {
    pub(crate) port: &'static PortInfo,
    pub(crate) is_input: bool,
    pub(crate) lane: usize,
}

/// The model on whose port a message was lost.
#[derive(Clone, Copy)]
pub(crate) enum Owner<'a> {
    /// A leaf of the root.
    Leaf(usize),
    /// Any other model. This writes its path.
    Path(&'a dyn Fn(&mut String)),
}

/// Keeps the list of a simulation's lost messages.
pub(crate) trait LossLog: Sync {
    /// Takes note of a loss, and tells whether that is an error.
    fn note(&self, owner: Owner<'_>, loss: Loss) -> bool;
}

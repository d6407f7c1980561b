//! Seeds for the random choices of components.
//!
//! A seed is a hash of where and when it is asked for. Nothing is carried from one round to the next,
//! so there is no state to save, and no order for threads to keep.

use crate::Time;
use crate::base::hash::Mixer;
use crate::model::time::canonical;

/// The hash of one round of a multicomponent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seeds(u64);

/// Stands for a reaction, in place of the count of a transition's seeds.
pub(super) const REACTION: u32 = u32::MAX;

impl Seeds {
    /// `model` is the multicomponent's own seed.
    #[inline]
    pub(super) fn new<T: Time>(model: u64, now: T, round: u64) -> Self {
        Self(Mixer::after(model, [canonical(now).bits(), round]))
    }

    /// The seed of the component with this number, after it has asked for `count` others.
    #[inline]
    pub(super) fn get(self, component: u32, count: u32) -> u64 {
        Mixer::after(self.0, [u64::from(component) << 32 | u64::from(count)])
    }
}

//! Seeds for the random choices of components.
//!
//! A seed is a hash of where and when it is asked for. Nothing is carried from one round to the next,
//! so there is no state to save, and no order for threads to keep.

use crate::Time;
use crate::base::hash::Mixer;
use crate::model::time::canonical;

/// What the seeds of one round of a multicomponent depend on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seeds {
    /// The multicomponent's own seed.
    model: u64,
    time: u64,
    round: u64,
}

/// Stands for a reaction, in place of the count of a transition's seeds.
pub(super) const REACTION: u32 = u32::MAX;

impl Seeds {
    #[inline]
    pub(super) fn new<T: Time>(model: u64, now: T, round: u64) -> Self {
        Self { model, time: canonical(now).bits(), round }
    }

    /// The seed of the component with this number, after it has asked for `count` others.
    #[inline]
    pub(super) fn get(&self, component: u32, count: u32) -> u64 {
        let round = Mixer::pair(Mixer::pair(self.model, self.time), self.round);
        Mixer::pair(round, u64::from(component) << 32 | u64::from(count))
    }
}

//! The limit on rounds at one instant, and the models that it blames.

use alloc::string::String;
use alloc::vec::Vec;

use super::Simulation;
use crate::description::{Detail, Shape};
use crate::engine::describe;
use crate::model::error::join;
use crate::{Cause, Model, SimError};

/// How many models the error names.
const NAMED: usize = 16;
/// In how many rounds before the limit the imminent leaves are noted.
const WATCHED: u64 = 32;

/// The leaves that were imminent in the last rounds before the limit.
#[derive(Default)]
pub(super) struct Suspects {
    leaves: [usize; NAMED],
    len: usize,
}

impl<M: Model> Simulation<M> {
    /// Checks that a round may run at `time`. Returns how many may run at one instant before the next check.
    pub(super) fn watch_rounds(&mut self, time: M::Time) -> Result<u64, SimError> {
        let limit = self.round_limit();
        let unwatched = limit - WATCHED.min(limit / 2);
        if time != self.now() || self.progress.rounds_now < unwatched {
            self.suspects.len = 0;
            return Ok(unwatched);
        }
        let Suspects { leaves, len } = &mut self.suspects;
        for (leaf, clock) in self.schedule.clocks.iter().enumerate() {
            if clock.next == time && *len < NAMED && !leaves[..*len].contains(&leaf) {
                leaves[*len] = leaf;
                *len += 1;
            }
        }
        if self.progress.rounds_now < limit {
            return Ok(unwatched);
        }
        leaves[..*len].sort_unstable();
        let leaves = leaves[..*len].iter().map(|&leaf| self.shape.path_of_leaf(leaf)).collect();
        let active = self.within_networks(leaves, time);
        let path = active.first().cloned().unwrap_or_default();
        Err(self
            .error
            .insert(SimError::new(path, time, Cause::RoundLimit { limit, active }))
            .clone())
    }

    /// Puts the members that are due at `time` in place of their networks.
    #[cold]
    fn within_networks(&self, leaves: Vec<String>, time: M::Time) -> Vec<String> {
        let (mut timing, shape) = (self.timing(), describe(&self.model).shape(Detail::Full));
        let mut active = Vec::new();
        for path in leaves {
            let named = active.len();
            if let Ok((timing, Shape { directory: Some(directory), .. })) = timing.at(&shape, &path)
            {
                let due = (0..directory.members.len()).filter(|&n| timing.nth(n).is_due(time));
                active.extend(due.take(NAMED).map(|member| join(&path, &directory.path(member))));
            }
            active.extend((active.len() == named).then_some(path));
        }
        active.truncate(NAMED);
        active
    }
}

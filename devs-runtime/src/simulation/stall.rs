//! The limit on rounds at one instant, and the models that it blames.

use alloc::vec::Vec;

use super::Simulation;
use crate::description::{Detail, Shape, Timing};
use crate::engine::describe;
use crate::model::error::join;
use crate::schedule::Clock;
use crate::{Cause, Model, SimError, Time};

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
        self.suspects.note(&self.schedule.clocks, time);
        if self.progress.rounds_now < limit {
            return Ok(unwatched);
        }
        let (timing, full) = (self.timing(), describe(&*self.model).shape(Detail::Full));
        let error = self.suspects.blame((&self.shape, full), timing, time, limit);
        Err(self.error.insert(error).clone())
    }
}

impl Suspects {
    /// Adds the leaves that are due at `time`.
    #[inline(never)]
    pub(super) fn note<T: Time>(&mut self, clocks: &[Clock<T>], time: T) {
        let Self { leaves, len } = self;
        for (leaf, clock) in clocks.iter().enumerate() {
            if clock.next == time && *len < NAMED && !leaves[..*len].contains(&leaf) {
                leaves[*len] = leaf;
                *len += 1;
            }
        }
    }

    /// The error that names them, with the members that are due at `time` in place of their
    /// networks. `full` is the shape that has those members.
    #[cold]
    #[inline(never)]
    pub(super) fn blame<T: Time>(
        &mut self,
        (shape, full): (&Shape, Shape),
        mut timing: Timing<T>,
        time: T,
        limit: u64,
    ) -> SimError {
        let (leaves, mut active) = (&mut self.leaves[..self.len], Vec::new());
        leaves.sort_unstable();
        for path in leaves.iter().map(|&leaf| shape.path_of_leaf(leaf)) {
            let named = active.len();
            if let Ok((timing, Shape { directory: Some(directory), .. })) = timing.at(&full, &path)
            {
                let due = (0..directory.members.len()).filter(|&n| timing.nth(n).is_due(time));
                active.extend(due.take(NAMED).map(|member| join(&path, &directory.path(member))));
            }
            active.extend((active.len() == named).then_some(path));
        }
        active.truncate(NAMED);
        let path = active.first().cloned().unwrap_or_default();
        SimError::new(path, time, Cause::RoundLimit { limit, active })
    }
}

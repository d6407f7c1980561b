//! What a facility sends in its next round.

use alloc::vec::Vec;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Outbox<M> {
    pub(super) overflow: Vec<M>,
    pub(super) balked: Vec<M>,
    pub(super) reneged: Vec<M>,
    /// The lane of each offer that was taken.
    pub(super) taken: Vec<usize>,
    /// The number of finished jobs that gave up their servers.
    pub(super) released: usize,
}

impl<M> Outbox<M> {
    pub(super) fn new() -> Self {
        let (overflow, balked, reneged, taken, released) = Default::default();
        Self { overflow, balked, reneged, taken, released }
    }

    /// The number of jobs that have left.
    pub(super) fn left(&self) -> usize {
        self.overflow.len() + self.balked.len() + self.reneged.len() + self.released
    }

    pub(super) fn is_empty(&self) -> bool {
        self.left() == 0 && self.taken.is_empty()
    }

    pub(super) fn clear(&mut self) {
        [&mut self.overflow, &mut self.balked, &mut self.reneged].into_iter().for_each(Vec::clear);
        self.taken.clear();
        self.released = 0;
    }
}

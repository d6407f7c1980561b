//! What a facility measures.

use devs_runtime::Time;

use crate::discrete::measure::WarmUp;
use crate::statistics::{Level, Tally};

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Records {
    pub(super) arrived: u64,
    pub(super) served: u64,
    pub(super) overflowed: u64,
    pub(super) balked: u64,
    pub(super) preempted: u64,
    pub(super) failures: u64,
    pub(super) waits: Tally,
    pub(super) reneged_waits: Tally,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Measures<T> {
    pub(super) warm_up: WarmUp<T>,
    pub(super) records: Records,
    pub(super) length: Level<T>,
    pub(super) busy: Level<T>,
    pub(super) blocked: Level<T>,
    pub(super) servers: Level<T>,
    pub(super) down: Level<T>,
}

impl<T: Time> Measures<T> {
    pub(super) fn new() -> Self {
        let [length, busy, blocked, servers, down] = [(); 5].map(|()| Level::new(T::ZERO, 0.0));
        let (warm_up, records) = Default::default();
        Self { warm_up, records, length, busy, blocked, servers, down }
    }

    pub(super) fn start(&mut self, now: T, again: bool) {
        let Self { warm_up, length, busy, blocked, servers, down, .. } = self;
        for level in [length, busy, blocked, servers, down] {
            warm_up.begin(now, level, again);
        }
    }

    /// Changes the records, unless it is still warming up.
    pub(super) fn record(&mut self, now: T, change: impl FnOnce(&mut Records)) {
        if self.warm_up.is_over(now) {
            change(&mut self.records);
        }
    }
}

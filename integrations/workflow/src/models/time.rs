//! Things in order of time.

use std::cmp::Ordering;

use devs_runtime::Context;
use serde::{Deserialize, Serialize};

/// An entry of a `BinaryHeap` that gives the earliest first, and among those the least number.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Due<T> {
    pub(super) time: f64,
    pub(super) number: u64,
    pub(super) what: T,
}

impl<T> Ord for Due<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.time.total_cmp(&self.time).then(other.number.cmp(&self.number))
    }
}

impl<T> PartialOrd for Due<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Due<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Due<T> {}

/// Puts a model's next event at once if it has something to send, and otherwise at `due`. Gives the time advance.
#[inline]
pub(super) fn schedule(cx: &mut Context, has_output: bool, due: impl FnOnce() -> f64) -> f64 {
    let time = if has_output { cx.now() } else { due() };
    cx.wake_at(time);
    time - cx.now()
}

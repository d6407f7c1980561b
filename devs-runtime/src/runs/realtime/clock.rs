//! Where a paced run gets the time from.

use core::time::Duration;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The wall clock of a [`Pacer`](super::Pacer).
pub trait Clock: Send + Sync + 'static {
    /// The time since any fixed moment. It never decreases.
    fn now(&self) -> Duration;

    /// Called when there is nothing to do until `deadline`. Gives the real time for which to block
    /// before the clock is read again. An input cuts that short.
    ///
    /// The default suits a clock that goes at the real rate. A fake one moves on, and gives zero.
    fn approach(&self, deadline: Duration) -> Duration {
        deadline.saturating_sub(self.now())
    }
}

/// The system's monotonic clock.
pub(super) struct Monotonic(pub(super) Instant);

impl Clock for Monotonic {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }
}

/// A clock for tests, which jumps to each deadline. It starts at zero, and clones share the time.
#[derive(Clone, Debug, Default)]
pub struct FakeClock(Arc<Mutex<Duration>>);

impl FakeClock {
    /// Lets time pass, as slow work would.
    pub fn advance(&self, by: Duration) {
        let mut now = self.time();
        *now = now.saturating_add(by);
    }

    fn time(&self) -> MutexGuard<'_, Duration> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clock for FakeClock {
    fn now(&self) -> Duration {
        *self.time()
    }

    fn approach(&self, deadline: Duration) -> Duration {
        let mut now = self.time();
        *now = deadline.max(*now);
        Duration::ZERO
    }
}

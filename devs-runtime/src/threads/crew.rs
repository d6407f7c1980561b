//! The threads of one simulation.

use core::time::Duration;
use std::sync::{Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// With fewer active leaves than this, a collection is not even timed.
pub(crate) const LEAST_LEAVES: usize = 8;

/// The thread that runs a simulation, and those that help it.
pub struct Crew {
    helpers: ThreadPool,
    threshold: Duration,
}

impl Crew {
    /// `threads` is at least 2.
    pub(crate) fn new(threads: usize, threshold: Duration) -> Result<Self, ThreadPoolBuildError> {
        let helpers = ThreadPoolBuilder::new().num_threads(threads - 1).build()?;
        Ok(Self { helpers, threshold })
    }

    pub(crate) fn threads(&self) -> usize {
        self.helpers.current_num_threads() + 1
    }

    /// Enough pieces for threads that finish early to find more.
    pub(crate) fn pieces(&self) -> usize {
        4 * self.threads()
    }

    /// Whether work that takes one thread this many seconds is worth waking the others for.
    pub(crate) fn pays(&self, seconds: f64) -> bool {
        seconds >= self.threshold.as_secs_f64()
    }

    /// Runs `work` on each job. A panic is passed on once the other jobs have ended.
    pub(crate) fn share<J: Send>(&self, jobs: &mut [J], work: impl Fn(&mut J) + Sync) {
        let helpers = self.threads().min(jobs.len()).saturating_sub(1);
        let jobs = Mutex::new(jobs.iter_mut());
        let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
        let toil = || core::iter::from_fn(next).for_each(&work);
        self.helpers.in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| toil()));
            toil();
        });
    }
}

//! The threads of one simulation.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;
use core::time::Duration;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rayon::{ThreadPoolBuildError, ThreadPoolBuilder, Yield};

use crate::model::panic;

/// With fewer active leaves than this, a collection is not even timed.
pub(crate) const LEAST_LEAVES: usize = 8;

/// The seconds that a step is taken to need for one leaf, until it has been timed.
pub(crate) const FIRST_COST: f64 = 2e-9;

/// The thread that runs a simulation, and those that help it.
pub struct ThreadPool {
    helpers: rayon::ThreadPool,
    threshold: Duration,
    waiting: Arc<Waiting>,
}

/// How long the helpers wait for another step before they sleep.
const LINGER: Duration = Duration::from_millis(3);

#[derive(Default)]
struct Waiting {
    /// How many steps have been shared out.
    steps: AtomicUsize,
    /// How many helpers are lingering.
    awake: AtomicUsize,
}

impl ThreadPool {
    /// `threads` is at least 2.
    pub(crate) fn new(threads: usize, threshold: Duration) -> Result<Self, ThreadPoolBuildError> {
        let helpers = ThreadPoolBuilder::new()
            .num_threads(threads - 1)
            .stack_size(crate::base::stack::size())
            .build()?;
        Ok(Self { helpers, threshold, waiting: Arc::default() })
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

    /// As `timed`, for a step whose results are then taken up one by one. That only pays for items
    /// that take much longer than it takes to keep their results.
    pub(crate) fn timed_if_slow(&self, cost: &mut f64, items: usize, step: impl FnOnce(bool)) {
        let is_slow = self.pays(*cost * 500.0);
        self.timed(cost, items, |shares| step(shares && is_slow));
    }

    /// Runs a step for `items`, and tells it whether to share them out. `cost` keeps the seconds
    /// that one took, from each call to the next.
    pub(crate) fn timed<R>(&self, cost: &mut f64, items: usize, step: impl FnOnce(bool) -> R) -> R {
        let (shares, began) = (self.pays(*cost * items as f64), Instant::now());
        let result = step(shares);
        // Sharing that has gained nothing must not look like more work.
        let each = began.elapsed().as_secs_f64() / items as f64;
        *cost = if shares { cost.min(each * self.threads() as f64) } else { each };
        result
    }

    /// Runs `work` on each job. A panic is passed on once the other jobs have ended.
    ///
    /// A thread starts with the same part of the jobs each time, so that it finds their data in its
    /// own cache. Then it takes what the others have not come to.
    pub(crate) fn share<J: Send>(&self, jobs: &mut [J], work: impl Fn(&mut J) + Sync) {
        let (len, threads) = (jobs.len(), self.threads());
        let jobs: Vec<_> = jobs.iter_mut().map(|job| Mutex::new(Some(job))).collect();
        let take = |job: usize| jobs[job].lock().unwrap_or_else(PoisonError::into_inner).take();
        let work_from = |thread: usize| {
            let own = (thread * len).div_ceil(threads)..((thread + 1) * len).div_ceil(threads);
            own.chain((0..len).rev()).filter_map(take).for_each(&work);
        };
        self.on_threads(threads.min(len), &work_from);
        self.linger();
    }

    /// Runs `work` on this thread and on helpers, each with its number.
    fn on_threads(&self, threads: usize, work: &(dyn Fn(usize) + Sync)) {
        // The trail of a panic goes with it, from a helper to this thread.
        let trail = Mutex::new(None);
        let trail = || trail.lock().unwrap_or_else(PoisonError::into_inner);
        let help = |_: &mut ()| work(self.helpers.current_thread_index().map_or(0, |n| n + 1));
        let share = |_: &mut ()| {
            self.helpers.in_place_scope(|scope| {
                for _ in 1..threads {
                    scope.spawn(|_| panic::watch(&mut (), help, |_| *trail() = panic::take()));
                }
                work(0);
            })
        };
        let adopt = |_: &mut ()| panic::take().or(trail().take()).into_iter().for_each(panic::put);
        panic::watch(&mut (), share, adopt);
    }

    /// Keeps the helpers awake for the next step. Waking a core can take as long as a step does.
    fn linger(&self) {
        self.waiting.steps.fetch_add(1, Relaxed);
        if self.waiting.awake.compare_exchange(0, self.threads() - 1, Relaxed, Relaxed).is_err() {
            return;
        }
        let waiting = Arc::clone(&self.waiting);
        self.helpers.spawn_broadcast(move |_| {
            let (mut steps, mut since) = (waiting.steps.load(Relaxed), Instant::now());
            while since.elapsed() < LINGER {
                let worked = rayon::yield_now() == Some(Yield::Executed);
                let before = core::mem::replace(&mut steps, waiting.steps.load(Relaxed));
                if worked || steps != before {
                    since = Instant::now();
                }
                std::thread::yield_now();
            }
            waiting.awake.fetch_sub(1, Relaxed);
        });
    }
}

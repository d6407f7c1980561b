//! A barrier for waits that are mostly short.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Condvar, LazyLock, Mutex, PoisonError};
use std::{hint, thread};

/// Roughly 100 microseconds, which is longer than a sleeper takes to wake.
const SPINS: usize = 4_000;

/// A thread spins for a while, and then sleeps. The standard barrier always sleeps, which costs
/// more than a small window's work.
#[repr(align(128))]
pub(super) struct Barrier {
    threads: usize,
    /// Without a core for each thread, spinning only holds up the one that is waited for.
    spins: usize,
    /// The calls of `wait` so far. It may wrap.
    arrivals: AtomicUsize,
    sleepers: AtomicUsize,
    broken: AtomicBool,
    bed: Mutex<()>,
    bell: Condvar,
}

impl Barrier {
    pub(super) fn new(threads: usize) -> Self {
        let (arrivals, sleepers, broken, bed, bell) = Default::default();
        static CORES: LazyLock<usize> =
            LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
        let spins = if threads <= *CORES { SPINS } else { 0 };
        Self { threads, spins, arrivals, sleepers, broken, bed, bell }
    }

    /// Returns once all threads have made as many calls. `passed` is the number of earlier ones.
    pub(super) fn wait(&self, passed: usize) {
        let before = passed.wrapping_mul(self.threads);
        let is_open = || self.arrivals.load(SeqCst).wrapping_sub(before) >= self.threads;
        if self.arrivals.fetch_add(1, SeqCst).wrapping_sub(before) + 1 == self.threads {
            return self.ring();
        }
        for _ in 0..self.spins {
            if is_open() {
                return;
            }
            hint::spin_loop();
        }
        let bed = self.bed.lock().unwrap_or_else(PoisonError::into_inner);
        self.sleepers.fetch_add(1, SeqCst);
        drop(self.bell.wait_while(bed, |()| !is_open() && !self.broken.load(SeqCst)));
        self.sleepers.fetch_sub(1, SeqCst);
        assert!(is_open(), "another thread of the processes has ended early");
    }

    fn ring(&self) {
        if self.sleepers.load(SeqCst) > 0 {
            drop(self.bed.lock());
            self.bell.notify_all();
        }
    }
}

/// Breaks the barrier if its thread unwinds, as when no further thread can be started.
pub(super) struct Attendance<'a>(pub(super) &'a Barrier);

impl Drop for Attendance<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.broken.store(true, SeqCst);
            self.0.ring();
        }
    }
}

//! The options for threads within a round.

use alloc::boxed::Box;
use alloc::format;
use alloc::sync::Arc;
use core::time::Duration;

use super::SimulationBuilder;
use crate::engine::mode::Threaded;
use crate::engine::root::Drivers;
use crate::model::error::Fault;
use crate::schedule::threads::ThreadPool;
use crate::{Cause, Model, limits};

/// What the builder has been told, and the threads once they are started.
#[derive(Clone)]
pub(super) struct Threading {
    threads: usize,
    threshold: Duration,
    pub(super) pool: Option<Arc<ThreadPool>>,
}

impl Default for Threading {
    fn default() -> Self {
        Self { threads: 1, threshold: Duration::from_micros(200), pool: None }
    }
}

impl Threading {
    pub(super) fn start(&mut self) -> Result<(), Box<Fault>> {
        if self.threads > limits::THREADS {
            return Err(Fault::new(Cause::TooLarge { what: "threads", limit: limits::THREADS }));
        }
        if self.threads > 1 && self.pool.is_none() {
            let refuse =
                |error| Fault::new(Cause::Failed(format!("cannot start its threads: {error}")));
            self.pool =
                Some(Arc::new(ThreadPool::new(self.threads, self.threshold).map_err(refuse)?));
        }
        Ok(())
    }
}

impl<M: Model> SimulationBuilder<M> {
    /// Shares the large collections and grids of each round among this many threads, the caller's
    /// included. 0 means one for each core. The results are those of one thread, bit for bit.
    ///
    /// A collection stays on the caller's thread unless its elements are known to be `Send` and
    /// `Sync` where it is declared. So do the output functions of a network's members, observed
    /// rounds, and those under `Select`. A round that is shared out allocates.
    pub fn threads(mut self, threads: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.options.threading.threads = if threads == 0 { cores() } else { threads };
        if self.options.threading.threads > 1 && self.options.select.is_none() {
            self.options.driver = Some(M::fastest::<Threaded>());
        }
        self
    }

    /// Sets how long one step of one collection must take for [`threads`](Self::threads) to share
    /// it out. The default is 200 microseconds. With zero, any with 8 active leaves is.
    pub fn thread_threshold(mut self, threshold: Duration) -> Self {
        self.options.threading.threshold = threshold;
        self
    }
}

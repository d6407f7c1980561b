//! The options for threads within a round.

use alloc::boxed::Box;
use alloc::format;
use alloc::sync::Arc;
use core::time::Duration;

use super::run::{Stretch, rounds};
use super::{Simulation, SimulationBuilder};
use crate::error::Fault;
use crate::kernel::Kind;
use crate::kernel::round::{Halt, THREADS};
use crate::queue::Few;
use crate::threads::{Crew, LEAST_LEAVES};
use crate::{Cause, Model, limits};

/// What the builder has been told, and the threads once they are started.
#[derive(Clone)]
pub(super) struct Threading {
    threads: usize,
    threshold: Duration,
    crew: Option<Arc<Crew>>,
}

impl Default for Threading {
    fn default() -> Self {
        Self { threads: 1, threshold: Duration::from_micros(200), crew: None }
    }
}

impl Threading {
    pub(super) fn start(&mut self) -> Result<(), Box<Fault>> {
        if self.threads > limits::THREADS {
            return Err(Fault::new(Cause::TooLarge { what: "threads", limit: limits::THREADS }));
        }
        if self.threads > 1 && self.crew.is_none() {
            let refuse =
                |error| Fault::new(Cause::Failed(format!("cannot start its threads: {error}")));
            self.crew = Some(Arc::new(Crew::new(self.threads, self.threshold).map_err(refuse)?));
        }
        Ok(())
    }
}

impl<M: Model> SimulationBuilder<M> {
    /// Shares the large collections and grids of each round among this many threads, the caller's
    /// included. 0 means one for each core. The results are those of one thread, bit for bit.
    ///
    /// A collection stays on the caller's thread unless its elements are known to be `Send` and
    /// `Sync` where it is declared. So do the members of a network, and observed rounds. A round
    /// that is shared out allocates.
    pub fn threads(mut self, threads: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.options.threading.threads = if threads == 0 { cores() } else { threads };
        if self.options.threading.threads > 1 {
            self.options.rounds = Some(M::rounds_on_threads);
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

/// The compiler puts a provided method in the codegen unit of `Self`, as for the usual loop.
trait Home: Model {
    fn rounds_on_threads(
        simulation: &mut Simulation<Self>,
        stretch: Stretch<'_, '_, Self>,
        halt: &mut Halt,
    ) {
        let Simulation { model, parts, queue, progress, options, .. } = simulation;
        halt.crew.clone_from(&options.threading.crew);
        if const { matches!(Self::Kind::LEAVES, Some(..LEAST_LEAVES)) } && options.select.is_none()
        {
            let mut few = Few::<Self>::load(queue);
            rounds::<_, _, THREADS>(model, parts, &mut few, progress, stretch, halt);
            few.store(queue);
        } else {
            rounds::<_, _, THREADS>(model, parts, queue, progress, stretch, halt);
        }
    }
}

impl<M: Model> Home for M {}

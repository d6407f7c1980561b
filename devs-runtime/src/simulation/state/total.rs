//! A state to start from.

use alloc::boxed::Box;

use crate::description::{Described, Detail, Shape, Timing};
use crate::engine::describe;
use crate::model::domain::Verdict;
use crate::model::error::Fault;
use crate::model::time::canonical;
use crate::{Model, Time};

/// A total state (Q) to start from: a model's value, an elapsed time for each leaf, and a start time.
///
/// A model converts to one in which all the times are 0. Unlike a [`Snapshot`](crate::Snapshot), it
/// holds no schedule: each leaf is asked its time advance.
///
/// ```
/// # use devs_runtime::prelude::*;
/// # #[atomic] #[derive(Clone)] struct Timer(f64);
/// # impl Atomic for Timer { fn time_advance(&self) -> f64 { self.0 } }
/// # coupled! { struct Kitchen { timers: Vec<Timer> } }
/// let mut sim = Simulation::new(Kitchen { timers: vec![Timer(5.0); 2] })?;
/// sim.run_until(100.0)?;
///
/// let kitchen = Kitchen { timers: vec![Timer(8.0); 2] };
/// sim.reset(TotalState::new(kitchen).start_time(-10.0).elapsed("timers[1]", 3.0))?;
/// assert_eq!(sim.next_event_time(), Some(-5.0));
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone, Debug)]
pub struct TotalState<M: Model> {
    pub(crate) model: M,
    pub(crate) times: StartTimes<M::Time>,
}

/// All of a total state but its model.
#[derive(Clone, Debug)]
pub(crate) struct StartTimes<T> {
    pub(crate) now: T,
    /// Or what was wrong with the first bad path.
    pub(crate) timing: Result<Timing<T>, Box<Fault>>,
    /// Made when a path first needs it.
    shape: Option<Shape>,
}

impl<T: Time> StartTimes<T> {
    pub(crate) fn new() -> Self {
        Self { now: T::ZERO, timing: Ok(Timing::Fresh(T::ZERO)), shape: None }
    }

    /// Sets the elapsed time of a leaf, or keeps what is wrong with its path.
    pub(crate) fn elapse(&mut self, model: Described<'_>, path: &str, elapsed: T) {
        if let Err(fault) = self.try_elapse(model, path, elapsed) {
            self.timing = Err(fault);
        }
    }

    fn try_elapse(&mut self, model: Described<'_>, path: &str, elapsed: T) -> Verdict {
        if let Ok(timing) = &mut self.timing {
            let shape = self.shape.get_or_insert_with(|| model.shape(Detail::Full));
            *timing.at_leaf(shape, path)? = Timing::Fresh(elapsed);
        }
        Ok(())
    }

    /// Takes the times of a snapshot.
    pub(crate) fn adopt(&mut self, model: Described<'_>, mut timing: Timing<T>) {
        let shape = self.shape.insert(model.shape(Detail::Full));
        self.timing = timing.conform(shape, self.now).map(|()| timing);
    }
}

impl<M: Model> TotalState<M> {
    /// The model at time 0, with no time elapsed.
    pub fn new(model: M) -> Self {
        Self { model, times: StartTimes::new() }
    }

    /// Sets the time at the start, which may be negative.
    #[must_use]
    pub fn start_time(mut self, time: M::Time) -> Self {
        self.times.now = canonical(time);
        self
    }

    /// Says that the atomic model or component at `path` has already spent `elapsed` in its state.
    /// A wrong path is reported when a simulation starts from this state.
    #[must_use]
    pub fn elapsed(mut self, path: impl AsRef<str>, elapsed: M::Time) -> Self {
        self.times.elapse(describe(&self.model), path.as_ref(), elapsed);
        self
    }

    #[cfg(feature = "serde")]
    pub(crate) fn set_elapsed(&mut self, path: &str, elapsed: M::Time) -> Verdict {
        self.times.try_elapse(describe(&self.model), path, elapsed)
    }

    /// The states of all the leaves.
    pub fn model(&self) -> &M {
        &self.model
    }
}

impl<M: Model> From<M> for TotalState<M> {
    fn from(model: M) -> Self {
        Self::new(model)
    }
}

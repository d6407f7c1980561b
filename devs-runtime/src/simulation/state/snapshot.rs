//! A simulation between two rounds, as a value.

use core::fmt::{self, Debug};

use super::Inputs;
use crate::description::Timing;
use crate::{Counts, Model, Select};

/// Everything that the rest of a run depends on: the states, the exact schedule, the clock, the
/// counts and the pending inputs. A run that resumes from it is bit for bit the unbroken one.
///
/// Of the builder's options, it has those that change results: the seed, the replication and `Select`.
///
/// ```
/// # use devs_runtime::prelude::*;
/// # #[atomic] #[derive(Clone)] struct Clock { period: f64, ticks: u32 }
/// # impl Atomic for Clock {
/// #     fn time_advance(&self) -> f64 { self.period }
/// #     fn internal(&mut self, _: &mut Context) { self.ticks += 1 }
/// # }
/// let mut sim = Simulation::new(Clock { period: 2.0, ticks: 0 })?;
/// sim.run_until(5.0)?;
/// let mut snapshot = sim.snapshot()?;
///
/// // What if it ran faster from its next tick, at 6?
/// snapshot.model_mut().period = 1.0;
/// let mut other = Simulation::resume(snapshot)?;
/// sim.run_until(10.0)?;
/// other.run_until(10.0)?;
/// assert_eq!((sim.model().ticks, other.model().ticks), (5, 7));
/// # Ok::<(), SimError>(())
/// ```
pub struct Snapshot<M: Model> {
    pub(crate) model: M,
    pub(crate) now: M::Time,
    pub(crate) timing: Timing<M::Time>,
    /// How many rounds have run at `now`.
    pub(crate) rounds_now: u64,
    pub(crate) counts: Counts,
    pub(crate) inputs: Inputs<M::Input>,
    pub(crate) rules: Rules,
}

/// The options of a builder that change a run's results.
#[derive(Clone, Default)]
pub(crate) struct Rules {
    pub(crate) seed: u64,
    pub(crate) replication: u64,
    pub(crate) select: Option<Select>,
}

impl<M: Model> Snapshot<M> {
    /// The simulated time at which it was taken.
    pub fn now(&self) -> M::Time {
        self.now
    }

    /// The counts up to then.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The states of all the leaves.
    pub fn model(&self) -> &M {
        &self.model
    }

    /// The states, to change them for a what-if run. Pending events keep their times, and a change
    /// in the length of a collection is refused when the run resumes.
    pub fn model_mut(&mut self) -> &mut M {
        &mut self.model
    }

    /// Drops all but the states.
    pub fn into_model(self) -> M {
        self.model
    }
}

impl<M: Model + Clone> Clone for Snapshot<M> {
    fn clone(&self) -> Self {
        Self {
            model: self.model.clone(),
            timing: self.timing.clone(),
            inputs: self.inputs.clone(),
            rules: self.rules.clone(),
            ..*self
        }
    }
}

impl<M: Model + Debug> Debug for Snapshot<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot")
            .field("now", &self.now)
            .field("model", &self.model)
            .finish_non_exhaustive()
    }
}

/// A snapshot whose parts stay where they are.
#[cfg(feature = "serde")]
pub(crate) struct Borrowed<'a, M: Model> {
    pub(crate) model: &'a M,
    pub(crate) now: M::Time,
    pub(crate) timing: &'a Timing<M::Time>,
    pub(crate) rounds_now: u64,
    pub(crate) counts: Counts,
    pub(crate) inputs: &'a Inputs<M::Input>,
    pub(crate) rules: Rules,
}

#[cfg(feature = "serde")]
impl<M: Model> Snapshot<M> {
    pub(crate) fn borrowed(&self) -> Borrowed<'_, M> {
        let Self { ref model, now, ref timing, rounds_now, counts, ref inputs, ref rules } = *self;
        Borrowed { model, now, timing, rounds_now, counts, inputs, rules: rules.clone() }
    }
}

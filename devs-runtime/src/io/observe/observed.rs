//! A simulation that is lent to an observer.

use core::any::Any;
use core::fmt::{self, Debug};
use core::ops::Deref;

use super::{Observer, Watcher};
use crate::{Model, Outcome, SimError, Simulation};

/// A [`Simulation`] whose runs an [`Observer`] is told of. They have the same results as without it.
pub struct Observed<'a, M: Model> {
    simulation: &'a mut Simulation<M>,
    watcher: Watcher<'a>,
}

impl<M: Model + 'static> Simulation<M> {
    /// Lends the simulation to an observer, for the runs that are made through the result.
    pub fn observe<'a>(&'a mut self, observer: &'a mut impl Observer) -> Observed<'a, M> {
        Observed { simulation: self, watcher: Watcher::new(observer) }
    }
}

impl<M: Model + 'static> Observed<'_, M> {
    /// Lets values of type `T` be written where a generic model or port hides that they can be.
    /// Numbers, `bool` and strings always can.
    #[must_use]
    pub fn show<T: Any + Debug>(mut self) -> Self {
        self.watcher.formats.add::<T>();
        self
    }

    /// As [`Simulation::run_until`].
    ///
    /// # Errors
    ///
    /// Also if the observer fails. If it refuses to begin, the simulation stays as it was.
    pub fn run_until(&mut self, end: M::Time) -> Result<Outcome, SimError> {
        self.run_until_with(end, |_, _| {})
    }

    /// As [`Simulation::run_until_with`].
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn run_until_with(
        &mut self,
        end: M::Time,
        on_output: impl FnMut(M::Time, &M::Output),
    ) -> Result<Outcome, SimError> {
        self.watcher.start(self.simulation)?;
        let result = self.watcher.run_until(self.simulation, end, on_output);
        self.watcher.finish(self.simulation, result)
    }

    /// As [`Simulation::step`].
    ///
    /// # Errors
    ///
    /// As [`run_until`](Self::run_until).
    pub fn step(&mut self) -> Result<Option<M::Time>, SimError> {
        let Self { simulation, watcher } = self;
        watcher.start(simulation)?;
        let result =
            simulation.step_by(|simulation, time| watcher.rounds(simulation, time, time, None));
        watcher.finish(simulation, result)
    }

    /// As [`Simulation::inject`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn inject(
        &mut self,
        time: M::Time,
        fill: impl FnOnce(&mut M::Input),
    ) -> Result<(), SimError> {
        self.simulation.inject(time, fill)
    }
}

impl<M: Model> Deref for Observed<'_, M> {
    type Target = Simulation<M>;

    fn deref(&self) -> &Simulation<M> {
        self.simulation
    }
}

impl<M: Model> Debug for Observed<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Observed").field(&self.simulation).finish()
    }
}

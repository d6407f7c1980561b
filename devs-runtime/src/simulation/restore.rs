//! Takes the state of a simulation out, and puts another in.

use alloc::boxed::Box;
use core::any::Any;
use core::mem;

use super::{Progress, Simulation, SimulationBuilder};
use crate::description::Detail;
use crate::description::Timing;
use crate::description::reflect;
use crate::engine::{Kind, describe, start};
use crate::model::error::Fault;
use crate::model::ports;
use crate::simulation::state::{Rules, StartTimes};
use crate::{Cause, Model, SimError, Snapshot, TotalState};

impl<M: Model> Simulation<M> {
    /// Starts again from another state, with the same options, and gives the old states back.
    ///
    /// Pending inputs, counts and any error are dropped. Nothing is allocated if the collections
    /// have the same lengths, and the couplings and influences are the same.
    ///
    /// # Errors
    ///
    /// As [`SimulationBuilder::build`]. The simulation then holds the new states, and fails until
    /// it is reset or restored.
    pub fn reset(&mut self, state: impl Into<TotalState<M>>) -> Result<M, SimError> {
        let TotalState { model, times: StartTimes { now, timing, .. } } = state.into();
        let old = mem::replace(&mut *self.model, model);
        // A start or a round that was cut short may have left anything in the bags.
        let fits = describe(&*self.model).fits(&self.shape) && !self.running;
        self.inputs = Default::default();
        self.stop_requested = false;
        (self.progress, self.running) = (Progress::start(now), true);
        let started = timing.and_then(|mut timing| {
            if !fits {
                self.refit()?;
            }
            self.start(now, &mut timing)
        });
        self.error = started.err().map(|fault| fault.into_error(now));
        self.running = self.error.is_some();
        self.check_alive().map(|()| old)
    }

    /// As [`reset`](Self::reset), with another [seed](SimulationBuilder::seed) and
    /// [replication](SimulationBuilder::replication), which later resets keep.
    ///
    /// # Errors
    ///
    /// As [`reset`](Self::reset).
    pub fn reset_with_seed(
        &mut self,
        state: impl Into<TotalState<M>>,
        seed: u64,
        replication: u64,
    ) -> Result<M, SimError> {
        (self.options.seed, self.options.replication) = (seed, replication);
        self.reset(state)
    }

    /// Copies the whole state. It can be called between any two rounds, even at one instant.
    ///
    /// # Errors
    ///
    /// If the simulation has failed, or a model's `Clone` calls `refuse_snapshot`.
    pub fn snapshot(&self) -> Result<Snapshot<M>, SimError>
    where
        M: Clone,
    {
        self.check_alive()?;
        let Progress { now, rounds_now, counts, .. } = self.progress;
        #[cfg(feature = "std")]
        let model = super::refusal::try_clone(&*self.model)
            .map_err(|(path, reason)| SimError::new(&path, now, Cause::Failed(reason)))?;
        #[cfg(not(feature = "std"))]
        let model = M::clone(&self.model);
        Ok(Snapshot {
            model,
            now,
            timing: self.timing(),
            rounds_now,
            counts,
            inputs: self.inputs.clone(),
            rules: self.rules(),
        })
    }

    /// As `snapshot`, for a simulation that has not failed and whose times are `timing`.
    #[cfg(feature = "serde")]
    pub(crate) fn borrowed<'a>(
        &'a self,
        timing: &'a Timing<M::Time>,
    ) -> crate::simulation::state::Borrowed<'a, M> {
        let Progress { now, rounds_now, counts, .. } = self.progress;
        let (model, inputs, rules) = (&*self.model, &self.inputs, self.rules());
        crate::simulation::state::Borrowed { model, now, timing, rounds_now, counts, inputs, rules }
    }

    fn rules(&self) -> Rules {
        let select = self.options.select.as_ref().map(|ranker| ranker.select());
        Rules { seed: self.options.seed, replication: self.options.replication, select }
    }

    /// Goes on from a snapshot, with its seed, replication and `Select`. For other options, see
    /// [`SimulationBuilder::from`].
    ///
    /// # Errors
    ///
    /// As [`SimulationBuilder::build`], or if the snapshot's times do not fit its model.
    pub fn resume(snapshot: Snapshot<M>) -> Result<Self, SimError> {
        SimulationBuilder::from(snapshot).build()
    }

    /// Goes back, or on, to a snapshot, with the same options. This also ends any error.
    ///
    /// # Errors
    ///
    /// As [`resume`](Self::resume). The simulation then stays as it was.
    pub fn restore(&mut self, snapshot: Snapshot<M>) -> Result<(), SimError> {
        *self = self.sibling(snapshot)?;
        Ok(())
    }

    /// An independent simulation in the same state and with the same options.
    ///
    /// # Errors
    ///
    /// As [`snapshot`](Self::snapshot), or if a state is outside its domain.
    pub fn fork(&self) -> Result<Self, SimError>
    where
        M: Clone,
    {
        self.sibling(self.snapshot()?)
    }

    pub(crate) fn sibling(&self, snapshot: Snapshot<M>) -> Result<Self, SimError> {
        let mut builder = SimulationBuilder::from(snapshot);
        builder.options = self.options.clone();
        builder.build()
    }

    pub(crate) fn timing(&self) -> Timing<M::Time> {
        let mut inner = alloc::vec::Vec::new();
        M::Kind::inner_times(&self.model, &self.bags.node, 0, &mut inner);
        start::timing(&self.shape, &self.schedule.clocks, inner)
    }

    /// The time since the last transition of the atomic model or component at `path`.
    /// It takes time in proportion to the size of the whole model.
    ///
    /// # Errors
    ///
    /// If the path names nothing of the kind.
    pub fn elapsed(&self, path: &str) -> Result<M::Time, SimError> {
        if self.running {
            self.check_alive()?;
        }
        let elapsed = self
            .timing()
            .at_leaf(&describe(&*self.model).shape(Detail::Full), path)
            .map(|timing| timing.elapsed(self.now()));
        elapsed.map_err(|fault| fault.into_error(self.now()))
    }

    /// The state of the model or component at `path`, whose type is `S`.
    ///
    /// # Errors
    ///
    /// If the path names nothing, or something of another type.
    pub fn state<S: Any>(&self, path: &str) -> Result<&S, SimError>
    where
        M: 'static,
    {
        reflect::find(&*self.model, path)
            .map_err(|problem| SimError::new(path, self.now(), Cause::InvalidPath(problem)))
    }

    /// Replaces the state of the model or component at `path`, and gives the old one back.
    ///
    /// Each leaf of the new state starts now, having spent `elapsed` in it. All others keep their
    /// schedules. It takes time in proportion to the size of the whole model.
    ///
    /// # Errors
    ///
    /// As [`state`](Self::state) and [`SimulationBuilder::build`]. The simulation then stays as it was.
    pub fn replace<S: Any>(
        &mut self,
        path: &str,
        mut state: S,
        elapsed: M::Time,
    ) -> Result<S, SimError>
    where
        M: 'static,
    {
        self.check_alive()?;
        let (now, mut before) = (self.now(), self.timing());
        let mut output = M::Output::default();
        ports::copy(&self.bags.output, &mut output);
        let mut swap = |simulation: &mut Self| {
            let place = reflect::find_mut(&mut *simulation.model, path);
            place
                .map(|place| mem::swap(place, &mut state))
                .map_err(|problem| Fault::at(path.into(), Cause::InvalidPath(problem)))
        };
        let restart = |simulation: &mut Self, timing: &mut Timing<M::Time>| {
            simulation.refit().and_then(|()| simulation.start(now, timing))
        };
        let mut replace = || -> Result<(), Box<Fault>> {
            let mut after = before.clone();
            *after.at(&describe(&*self.model).shape(Detail::Full), path)?.0 =
                Timing::Fresh(elapsed);
            swap(self)?;
            self.running = true;
            let started = restart(self, &mut after);
            if started.is_err() {
                swap(self)?;
                self.error = restart(self, &mut before).err().map(|fault| fault.into_error(now));
            }
            self.running = self.error.is_some();
            ports::copy(&output, &mut self.bags.output);
            started
        };
        replace().map_err(|fault| fault.into_error(now))?;
        Ok(state)
    }
}

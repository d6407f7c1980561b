//! The options of a simulation, and the checks that it starts with.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::any::type_name;
use core::fmt::{self, Debug};

use super::Simulation;
use super::lost::{LossRules, Losses};
use crate::base::hash::Mixer;
use crate::description::Detail;
use crate::description::Timing;
use crate::description::{self, Shape, Tree};
use crate::engine::driver::Progress;
use crate::engine::mode::Ordinary;
use crate::engine::root::{Bags, Driver, Drivers};
use crate::engine::start::{Preparation, Start, Starter};
use crate::engine::{Kind, describe};
use crate::model::domain::Verdict;
use crate::model::error::Fault;
use crate::model::ports;
use crate::model::select::{Ranker, Select};
use crate::model::setup::Setting;
use crate::model::time::{Encoding, canonical, is_finite};
use crate::schedule::{CACHED, Schedule};
use crate::simulation::state::{Inputs, StartTimes};
use crate::{Cause, Counts, Model, SimError, Snapshot, Time, TotalState, limits};

/// The rounds allowed at one instant by default, beside one for each leaf.
const ROUND_LIMIT: u64 = 1_000_000;

/// The options of a [`Simulation`]. It is made from a model, a [`TotalState`] or a [`Snapshot`].
#[must_use = "a builder does nothing until `build` is called"]
pub struct SimulationBuilder<M: Model> {
    model: Box<M>,
    times: StartTimes<M::Time>,
    resumed: Resumed<M::Input>,
    pub(super) options: Settings<M>,
}

/// What a snapshot has beyond a total state.
#[derive(Default)]
struct Resumed<I> {
    rounds_now: u64,
    counts: Counts,
    inputs: Inputs<I>,
}

/// How a simulation runs. They last through a reset, a restore and a fork.
pub(super) struct Settings<M: Model> {
    round_limit: Option<u64>,
    pub(super) check_domains: bool,
    pub(super) losses: LossRules,
    pub(super) seed: u64,
    pub(super) replication: u64,
    scope: Option<Arc<str>>,
    pub(super) select: Option<Arc<Ranker>>,
    /// Another loop than the usual one. It is compiled only for a program that asks for it.
    pub(super) driver: Option<Driver<M>>,
    #[cfg(feature = "rayon")]
    pub(super) threading: super::threads::Threading,
}

impl<M: Model> Clone for Settings<M> {
    fn clone(&self) -> Self {
        Self {
            select: self.select.clone(),
            losses: self.losses.clone(),
            scope: self.scope.clone(),
            #[cfg(feature = "rayon")]
            threading: self.threading.clone(),
            ..*self
        }
    }
}

impl<M: Model> From<TotalState<M>> for SimulationBuilder<M> {
    fn from(state: TotalState<M>) -> Self {
        Self { times: state.times, ..Self::new(Box::new(state.model)) }
    }
}

impl<M: Model> From<Snapshot<M>> for SimulationBuilder<M> {
    fn from(snapshot: Snapshot<M>) -> Self {
        let Snapshot { now, timing, rounds_now, counts, inputs, rules, .. } = snapshot;
        let mut builder = Self::new(Box::new(snapshot.model)).start_time(now);
        builder.times.adopt(describe(&*builder.model), timing);
        builder.resumed = Resumed { rounds_now, counts, inputs };
        rules
            .select
            .into_iter()
            .fold(builder.seed(rules.seed).replication(rules.replication), Self::select)
    }
}

impl<M: Model> SimulationBuilder<M> {
    pub(super) fn new(model: Box<M>) -> Self {
        let options = Settings {
            round_limit: None,
            check_domains: cfg!(debug_assertions),
            losses: LossRules::default(),
            seed: 0,
            replication: 0,
            scope: None,
            select: None,
            driver: None,
            #[cfg(feature = "rayon")]
            threading: Default::default(),
        };
        Self { model, times: StartTimes::new(), resumed: Resumed::default(), options }
    }

    /// Sets the time at the start, which may be negative. The default is 0.
    pub fn start_time(mut self, time: M::Time) -> Self {
        self.times.now = canonical(time);
        self
    }

    /// Says that the atomic model or component at `path` has already spent `elapsed` in its state.
    pub fn elapsed(mut self, path: impl AsRef<str>, elapsed: M::Time) -> Self {
        self.times.elapse(describe(&*self.model), path.as_ref(), elapsed);
        self
    }

    /// Sets how many rounds may run at one instant. The default is a million, plus one for each leaf.
    pub fn round_limit(mut self, rounds: u64) -> Self {
        self.options.round_limit = Some(rounds);
        self
    }

    /// Sets whether domains are checked after every transition and send. By default they are in a
    /// debug build only. They are always checked at build, at a reset and on a restore.
    pub fn check_domains(mut self, check: bool) -> Self {
        self.options.check_domains = check;
        self
    }

    /// Sets the number from which every model's [`Setup::seed`](crate::Setup::seed) derives. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// Sets which replication this run is. Each has other random numbers. The default is 0.
    pub fn replication(mut self, replication: u64) -> Self {
        self.options.replication = replication;
        self
    }

    /// Seeds the models as if the root were a field of this name.
    #[cfg(feature = "std")]
    pub(crate) fn within(mut self, name: &str) -> Self {
        self.options.scope = Some(name.into());
        self
    }

    /// Runs classic DEVS: a round has one imminent model, which `select` chooses, so no transition
    /// is confluent. Injected input has a round to itself, before the models that are due with it.
    pub fn select(mut self, select: Select) -> Self {
        self.options.select = Some(Arc::new(Ranker::new(select)));
        self.options.driver = Some(M::scheduled::<Ordinary>);
        self
    }

    /// Checks the couplings, reserves the bags and schedules the first events.
    ///
    /// # Errors
    ///
    /// If a coupling or an influence has an index out of range, if a model is coupled to itself, if
    /// a shared component has no owner, if a value is outside its domain, if a time advance, an
    /// elapsed time, a path or the start time is invalid, or if the model is past the [`limits`].
    pub fn build(self) -> Result<Simulation<M>, SimError> {
        let Self { model, times: StartTimes { now, timing, .. }, resumed, options } = self;
        let shape = describe(&*model).shape(Detail::Leaves);
        let mut simulation = Simulation {
            bags: Bags::new(&*model),
            schedule: Schedule::new(0),
            preparation: Preparation::default(),
            fan_in: alloc::vec::Vec::new(),
            losses: Losses::new(shape.type_name),
            model,
            shape,
            inputs: resumed.inputs,
            progress: Progress::start(now),
            options,
            setting: Setting::default(),
            suspects: Default::default(),
            error: None,
            running: false,
            stop_requested: false,
        };
        let started = timing.and_then(|mut timing| {
            simulation.fit().and_then(|()| simulation.start(now, &mut timing))
        });
        started.map_err(|fault| fault.into_error(now))?;
        (simulation.progress.rounds_now, simulation.progress.counts) =
            (resumed.rounds_now, resumed.counts);
        Ok(simulation)
    }
}

impl<M: Model> Simulation<M> {
    pub(super) fn round_limit(&self) -> u64 {
        self.options.round_limit.unwrap_or(ROUND_LIMIT + self.shape.leaves as u64)
    }

    /// Checks what depends on the shape alone, and makes a schedule for it.
    fn fit(&mut self) -> Result<(), Box<Fault>> {
        if self.shape.leaves > limits::LEAVES {
            return Err(Fault::new(Cause::TooLarge { what: "leaves", limit: limits::LEAVES }));
        }
        self.schedule = Schedule::new(self.shape.leaves);
        if self.shape.leaves > CACHED {
            self.bags.receivers = (0..self.shape.leaves as u32).collect();
        }
        Ok(())
    }

    /// Makes the bags and the schedule anew, for a model whose shape has changed.
    pub(super) fn refit(&mut self) -> Result<(), Box<Fault>> {
        (self.shape, self.bags) =
            (describe(&*self.model).shape(Detail::Leaves), Bags::new(&*self.model));
        self.fit()
    }

    /// Checks the model's value, and sets every clock. It allocates only what is not yet there.
    pub(super) fn start(
        &mut self,
        now: M::Time,
        timing: &mut Timing<M::Time>,
    ) -> Result<(), Box<Fault>> {
        self.guarded(Some(now), |simulation| simulation.start_unguarded(now, timing))
    }

    fn start_unguarded(&mut self, now: M::Time, timing: &mut Timing<M::Time>) -> Verdict {
        let Self {
            model,
            bags,
            schedule,
            shape,
            inputs,
            options,
            setting,
            preparation,
            fan_in,
            ..
        } = self;
        if !is_finite(now) {
            return Err(Fault::new(Cause::InvalidTime(now.into())));
        }
        for (key, input) in inputs.iter() {
            match M::Time::with_key(key) {
                time if time >= now && is_finite(time) => ports::check(input)?,
                time => return Err(Fault::new(Cause::InputInThePast(time.into()))),
            }
        }
        #[cfg(feature = "rayon")]
        options.threading.start()?;
        timing.conform(shape, now)?;
        let tree = Tree::new(describe(&**model), shape);
        description::check_sharing(tree.model, shape, &[])?;
        description::check(tree.model, shape, true)?;
        preparation.fan_in_counter.compounds.clear();
        preparation.shares_across = false;
        M::Kind::prepare(model, (&mut bags.node, &mut bags.scratch), (shape, 0), preparation)?;
        if preparation.shares_across {
            // Neither kind sees the whole of a path that leads from an instance back to it.
            crate::structure::structure(tree.model)?;
        }
        preparation.fan_in_counter.count_all(tree, fan_in, &mut bags.receivers)?;
        bags.reached.reserve_like(&preparation.fan_in_counter.flattener.reached);
        ports::reserve_each(&mut bags.output, &|port| fan_in[shape.numbers + port] as usize);
        options.select = options.select.as_ref().map(|select| Arc::new(select.renewed()));
        (setting.seed, setting.select) =
            (Mixer::pair(options.seed, options.replication), options.select.clone());
        setting.scope.clone_from(&options.scope);
        let start = Start { now, timing, path: &|_| {}, setting };
        let mut starter = Starter::new(&start, shape, &mut schedule.clocks, fan_in);
        M::Kind::start(model, &mut bags.node, &mut bags.scratch, &mut starter);
        starter.result?;
        (self.progress.now, self.progress.next) = (now, open(schedule, &start, shape)?);
        Ok(())
    }
}

/// Indexes the first clocks, applies `Select`, and gives the time of the first event.
fn open<T: Time>(
    schedule: &mut Schedule<T>,
    start: &Start<'_, T>,
    shape: &Shape,
) -> Result<T, Box<Fault>> {
    schedule.restart(start.now);
    if let Some(ranks) = start.ranks(shape.leaves, |leaf, path| shape.write_path(leaf, path)) {
        schedule.choose_by(ranks);
    }
    // A run that resumes may have removed what a path named.
    let select = start.setting.select.as_ref().filter(|_| !start.timing.has_saved());
    if let Some(path) = select.and_then(|select| select.unused()) {
        let problem = "`Select` gives it a priority, but there is no such model";
        return Err(Fault::at(path.into(), Cause::InvalidPath(problem.into())));
    }
    Ok(schedule.earliest())
}

impl<M: Model> Debug for SimulationBuilder<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SimulationBuilder")
            .field("model", &type_name::<M>())
            .finish_non_exhaustive()
    }
}

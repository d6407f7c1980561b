//! The options of a simulation, and the checks that it starts with.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Progress, Simulation};
use crate::error::Fault;
use crate::kernel::round::Parts;
use crate::kernel::{Elapsed, Kind, Starter, probe};
use crate::queue::{Agenda, Queue};
use crate::structure::{ModelKind, Shape};
use crate::time::{canonical, is_finite};
use crate::{Cause, Counts, Model, SimError, Time, limits};

/// The rounds allowed at one instant by default, beside one for each leaf.
const ROUND_LIMIT: u64 = 1_000_000;

/// The options of a [`Simulation`].
#[derive(Clone, Debug)]
#[must_use = "a builder does nothing until `build` is called"]
pub struct SimulationBuilder<M: Model> {
    model: M,
    start: M::Time,
    elapsed: Vec<(String, M::Time)>,
    round_limit: Option<u64>,
}

impl<M: Model> SimulationBuilder<M> {
    pub(super) fn new(model: M) -> Self {
        Self { model, start: M::Time::ZERO, elapsed: Vec::new(), round_limit: None }
    }

    /// Sets the time at the start, which may be negative. The default is 0.
    pub fn start_time(mut self, time: M::Time) -> Self {
        self.start = canonical(time);
        self
    }

    /// Says that the leaf at `path` has already spent `elapsed` in its initial state.
    pub fn elapsed(mut self, path: impl Into<String>, elapsed: M::Time) -> Self {
        self.elapsed.push((path.into(), elapsed));
        self
    }

    /// Sets how many rounds may run at one instant. The default is a million, plus one for each leaf.
    pub fn round_limit(mut self, rounds: u64) -> Self {
        self.round_limit = Some(rounds);
        self
    }

    /// Checks the couplings, reserves the bags and schedules the first events.
    ///
    /// # Errors
    ///
    /// If a coupling has an index out of range or joins a model to itself, if a time advance, an
    /// elapsed time, a path or the start time is invalid, or if the model is past the [`limits`].
    pub fn build(self) -> Result<Simulation<M>, SimError> {
        let now = self.start;
        self.try_build().map_err(|fault| fault.into_error(now))
    }

    fn try_build(self) -> Result<Simulation<M>, Box<Fault>> {
        let Self { mut model, start: now, elapsed, round_limit } = self;
        if !is_finite(now) {
            return Err(Fault::new(Cause::InvalidTime(now.into())));
        }
        let shape = M::Kind::shape(&model);
        if shape.leaves > limits::LEAVES {
            return Err(Fault::new(Cause::TooLarge { what: "leaves", limit: limits::LEAVES }));
        }
        let elapsed = resolve(&shape, elapsed)?;
        let mut parts = Parts::new(&model);
        probe::probe(&model, &mut parts, None).map_err(|finding| finding.locate(&shape))?;
        probe::reserve(&mut model, &mut parts);

        let mut queue = Queue::new(shape.leaves);
        let fault = queue.rewrite(now, |clocks| {
            let mut starter = Starter { now, elapsed: &elapsed, clocks, fault: None };
            M::Kind::update(&mut model, &mut parts.node, 0, &mut starter);
            starter.fault
        });
        if let Some((leaf, fault)) = fault {
            return Err(fault.under(&shape.path_of_leaf(leaf)));
        }
        Ok(Simulation {
            progress: Progress {
                now,
                next: queue.earliest(),
                rounds_now: 0,
                counts: Counts::default(),
            },
            round_limit: round_limit.unwrap_or(ROUND_LIMIT + shape.leaves as u64),
            model,
            parts,
            queue,
            shape,
            inputs: BTreeMap::new(),
            error: None,
            running: false,
        })
    }
}

/// Finds the leaf of each path, and sorts by leaf.
fn resolve<T: Time>(shape: &Shape, paths: Vec<(String, T)>) -> Result<Vec<Elapsed>, Box<Fault>> {
    let mut resolved = Vec::with_capacity(paths.len());
    for (path, time) in paths {
        let problem = match shape.find(&path) {
            Ok(found) if found.shape.kind != ModelKind::Coupled => {
                resolved.push(Elapsed {
                    leaf: found.leaf,
                    inner: found.inner.into(),
                    time: time.into(),
                });
                continue;
            }
            Ok(_) => "a coupled model has no elapsed time; name one of its leaves".into(),
            Err(problem) => problem,
        };
        return Err(Fault::at(path, Cause::InvalidPath(problem)));
    }
    resolved.sort_by_key(|elapsed| elapsed.leaf);
    Ok(resolved)
}

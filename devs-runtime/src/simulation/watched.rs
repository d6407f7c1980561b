//! A round that writes down what happens in it.

use alloc::string::String;

use super::run::{OnOutput, rounds};
use super::{Outcome, Simulation};
use crate::kernel::note::{self, Log, Site};
use crate::kernel::round::{Halt, WATCH};
use crate::{Model, SimError};

impl<M: Model> Simulation<M> {
    /// Runs the round at `time` and fills the empty `log`. The outer error is for a round that could not begin.
    pub(crate) fn run_watched(
        &mut self,
        time: M::Time,
        on_output: Option<&mut OnOutput<'_, M>>,
        log: &mut Log,
    ) -> Result<Result<Outcome, SimError>, SimError> {
        let mut halt = Halt::new(self.options.check_domains);
        (halt.raised, halt.log) = (true, Some(core::mem::take(log)));
        let stretch = self.begin_stretch::<WATCH>(time, time, on_output, &mut halt)?;
        let Self { model, parts, queue, progress, shape, .. } = self;
        rounds::<M, _, WATCH>(model, parts, queue, progress, stretch, &mut halt);
        *log = halt.log.take().unwrap_or_default();
        note::resolve(log, &|site| match site {
            Site::Here => String::new(),
            Site::Leaf(leaf) => shape.path_of_leaf(*leaf),
            Site::Trail(trail) => shape.path_of_trail(trail),
        });
        Ok(self.conclude(halt))
    }
}

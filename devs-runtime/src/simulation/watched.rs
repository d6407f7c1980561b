//! Rounds that are observed.

use alloc::vec::Vec;

use super::run::OnOutput;
use super::{Outcome, Simulation};
use crate::description::{ModelKind, Trail};
use crate::engine::Kind;
use crate::engine::mode::Watched;
use crate::engine::note::{self, Log, Unlogged};
use crate::engine::root::Drivers;
use crate::engine::status::{Listener, RoundOptions, Status, Watch};
use crate::model::path::steps;
use crate::{Model, SimError};

impl<M: Model> Simulation<M> {
    /// Runs the round at `time` and fills the empty `log`. The outer error is for a round that could not begin.
    pub(crate) fn run_logged(
        &mut self,
        time: M::Time,
        on_output: Option<&mut OnOutput<'_, M>>,
        log: &mut Log,
        unlogged: &Unlogged,
    ) -> Result<Result<Outcome, SimError>, SimError> {
        let options = RoundOptions {
            sweeps: false,
            logs: true,
            watch: Watch { unlogged: Some(unlogged), ..Watch::EVERYTHING },
            ..self.round_options()
        };
        let mut status = Status { must_return: true, log: core::mem::take(log), ..Status::new() };
        self.run_watched(time, time, on_output, options, &mut status)?;
        *log = core::mem::take(&mut status.log);
        note::resolve(log, &|site| site.path(&self.shape));
        Ok(self.conclude(&mut status))
    }

    /// The trail and the first leaf of the model at each path, if rounds can tell them all from the rest.
    /// That holds until a stretch of rounds ends, as one does at each change of structure.
    pub(crate) fn locate<'a>(
        &self,
        paths: impl Iterator<Item = &'a str>,
    ) -> Option<Vec<(Trail, usize)>> {
        let locate = |path| {
            let (mut steps, mut trail) = (steps(path), Trail::new());
            let leaf = match self.shape.kind {
                ModelKind::Network => {
                    M::Kind::find_within(&self.model, &self.bags.node, path, &mut trail)?
                }
                _ => self.shape.follow(&mut steps, &mut trail).filter(|_| steps.is_empty())?.1,
            };
            Some((trail, leaf))
        };
        paths.map(locate).collect()
    }

    /// As `run_stretch`. The listener hears the messages of the models whose first leaves are `leaves`,
    /// and perhaps of others.
    pub(crate) fn run_heard(
        &mut self,
        (first, end): (M::Time, M::Time),
        on_output: Option<&mut OnOutput<'_, M>>,
        leaves: core::ops::Range<usize>,
        listener: &dyn Listener,
    ) -> Result<Outcome, SimError> {
        let (listener, is_within) = (Some(listener), self.shape.kind == ModelKind::Network);
        let watch =
            Watch { first: leaves.start, len: leaves.len(), listener, is_within, unlogged: None };
        let mut status = Status::new();
        self.run_watched(
            first,
            end,
            on_output,
            RoundOptions { watch, ..self.round_options() },
            &mut status,
        )?;
        self.conclude(&mut status)
    }

    fn run_watched(
        &mut self,
        first: M::Time,
        end: M::Time,
        on_output: Option<&mut OnOutput<'_, M>>,
        options: RoundOptions<'_>,
        status: &mut Status,
    ) -> Result<(), SimError> {
        let stretch = self.begin_stretch::<Watched>(first, end, on_output, &options, status)?;
        let driver =
            if self.schedule.selects() { M::scheduled::<Watched> } else { M::fastest::<Watched>() };
        self.drive_with(driver, stretch, options, status);
        Ok(())
    }
}

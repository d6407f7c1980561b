//! Playing and recording trajectories.

use devs_runtime::prelude::*;

use super::{Segment, Trajectory, timer::wake};
use crate::polynomial::Polynomial;
use crate::{ParameterError, restart};

/// Plays a [`Trajectory`] on `output`. A run that starts within a segment gets the rest of it.
#[atomic(outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Source<const N: usize> {
    trajectory: Trajectory<N>,
    advance: f64,
}

impl<const N: usize> Source<N> {
    /// A source with an event for each segment.
    pub fn new(trajectory: Trajectory<N>) -> Self {
        Self { trajectory, advance: 0.0 }
    }

    /// A source with one event, as the run starts.
    pub fn constant(value: f64) -> Result<Self, ParameterError> {
        Trajectory::constant(value).map(Self::new)
    }
}

impl<const N: usize> Atomic for Source<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        if let Some(last) = self.trajectory.segments().last()
            && self.advance == f64::INFINITY
        {
            return restart::not_before(setup, last.start);
        }
        let (past, coming) = self.trajectory.split(setup.now());
        // A new source sends at once. A segment that starts now may or may not have been sent.
        if self.advance == 0.0 || past.last().is_some_and(|last| last.start == setup.now()) {
            return;
        }
        if let Some(next) = coming.first() {
            restart::resume(setup, next.start, self.advance);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, cx: &Context<f64>, out: &mut Self::Output) {
        if let Some(segment) = self.trajectory.split(cx.now()).0.last() {
            out.output.push(segment.event_at(cx.now()));
        }
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        let next = self.trajectory.split(cx.now()).1.first();
        self.advance = wake(cx, next.map(|segment| segment.start));
    }
}

/// Keeps the events on `input` as a [`Trajectory`]: the last one of each instant.
#[atomic(inputs(input: Polynomial<N>))]
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Recorder<const N: usize> {
    trajectory: Trajectory<N>,
}

impl<const N: usize> Recorder<N> {
    /// An empty recorder.
    pub fn new() -> Self {
        Self::default()
    }

    /// The signal so far.
    pub fn trajectory(&self) -> &Trajectory<N> {
        &self.trajectory
    }
}

impl<const N: usize> Atomic for Recorder<N> {
    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        if let Some(&polynomial) = input.input.last() {
            self.trajectory.record(Segment { start: cx.now(), polynomial });
        }
    }
}

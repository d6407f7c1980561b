//! A transport delay.

use alloc::collections::VecDeque;

use devs_runtime::prelude::*;

use super::{Segment, Trajectory, check, timer::wake};
use crate::polynomial::Polynomial;
use crate::{ParameterError, restart};

/// Repeats `input` on `output` a fixed time later.
///
/// It keeps only the last event of each instant, so passing values do not build up in a loop. Times
/// that differ only by rounding, as 0.1 + 0.2 and 0.3 do, count as one instant.
#[atomic(inputs(input: Polynomial<N>), outputs(output: Polynomial<N>))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Delay<const N: usize> {
    delay: f64,
    waiting: VecDeque<Segment<N>>,
    advance: f64,
    /// Moved into `waiting` at the start, whose time is not known before.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    history: Option<Trajectory<N>>,
}

impl<const N: usize> Delay<N> {
    /// A delay that is finite and not negative.
    pub fn new(delay: f64) -> Result<Self, ParameterError> {
        let delay = check::not_negative("delay", delay)?;
        Ok(Self { delay, waiting: VecDeque::new(), advance: f64::INFINITY, history: None })
    }

    /// Gives the input before the start of the run, which comes out during the first delay.
    ///
    /// Its times are those of the input: from -1 to 0, for a delay of 1 and a start at 0. Segments
    /// from the start onwards are ignored. The last one lasts until the first input comes through.
    #[must_use]
    pub fn with_history(self, history: Trajectory<N>) -> Self {
        Self { history: Some(history), ..self }
    }

    /// Gives the input a finite, constant value before the start of the run.
    pub fn with_constant_history(self, value: f64) -> Result<Self, ParameterError> {
        Ok(self.with_history(Trajectory::constant(value)?))
    }

    /// Queues what a run that starts `now` has still to see of the history.
    fn queue_history(&mut self, history: &Trajectory<N>, now: f64) {
        let earliest = now - self.delay;
        let (past, coming) = history.split(earliest);
        let begun =
            past.last().map(|last| Segment { start: now, polynomial: last.event_at(earliest) });
        let coming = coming.iter().take_while(|segment| segment.start < now);
        let delayed = coming.map(|s| Segment { start: (s.start + self.delay).max(now), ..*s });
        self.waiting.extend(begun.into_iter().chain(delayed));
    }

    /// How far apart rounding can have put two times near `time`. Each pass round a loop adds to it.
    fn rounding(&self, time: f64) -> f64 {
        let tick = time.abs().max(self.delay) * f64::EPSILON;
        let passes = (time.abs() / self.delay).min(1024.0);
        (tick * passes).min(1e-6 * self.delay).max(8.0 * tick).min(self.delay / 4.0)
    }

    fn queue(&mut self, mut segment: Segment<N>) {
        let rounding = self.rounding(segment.start);
        if let Some(last) =
            self.waiting.back().filter(|last| segment.start - last.start <= rounding)
        {
            // Keeping either time would let a loop drift away from the source that drives it.
            let start = last.start.midpoint(segment.start);
            segment = Segment { start, polynomial: segment.event_at(start) };
            self.waiting.pop_back();
        }
        self.waiting.push_back(segment);
    }

    fn schedule(&mut self, cx: &mut Context<f64>) {
        self.advance = wake(cx, self.waiting.front().map(|segment| segment.start));
    }
}

impl<const N: usize> Atomic for Delay<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        if let Some(history) = self.history.take().filter(|_| self.waiting.is_empty()) {
            self.queue_history(&history, setup.now());
            self.advance = self.waiting.front().map_or(f64::INFINITY, |s| s.start - setup.now());
        }
        if let Some(first) = self.waiting.front() {
            restart::resume(setup, first.start, self.advance);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, _: &Context<f64>, out: &mut Self::Output) {
        out.output.extend(self.waiting.front().map(|segment| segment.polynomial));
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        self.waiting.pop_front();
        self.schedule(cx);
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        if let Some(&polynomial) = input.input.last() {
            self.queue(Segment { start: cx.now() + self.delay, polynomial });
        }
        self.schedule(cx);
    }
}

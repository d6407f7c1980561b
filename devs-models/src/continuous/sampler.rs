//! Values of a signal as discrete events.

use devs_runtime::prelude::*;

use super::{Segment, check, timer::wake};
use crate::polynomial::Polynomial;
use crate::{ParameterError, restart};

/// Sends the value of `input` on `sample`: on each `trigger`, and at a fixed period if it has one.
///
/// A sample takes account of an event in the same round as its trigger or tick, but not of one in a
/// later round of that instant.
#[atomic(inputs(input: Polynomial<N>, trigger: ()), outputs(sample: f64))]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sampler<const N: usize> {
    input: Segment<N>,
    period: Option<f64>,
    /// The time of the first input.
    origin: Option<f64>,
    ticks: u64,
    due: bool,
    advance: f64,
}

impl<const N: usize> Sampler<N> {
    /// A sampler that waits for `trigger`.
    pub fn triggered() -> Self {
        let input = Segment::default();
        Self { input, period: None, origin: None, ticks: 0, due: false, advance: f64::INFINITY }
    }

    /// A sampler that ticks at its first input and every `period` from then on, without drift.
    pub fn periodic(period: f64) -> Result<Self, ParameterError> {
        Ok(Self { period: Some(check::positive("period", period)?), ..Self::triggered() })
    }

    fn next_tick(&self) -> Option<f64> {
        Some(self.origin? + self.period? * self.ticks as f64)
    }

    fn schedule(&mut self, cx: &mut Context<f64>) {
        if self.next_tick().is_some_and(|tick| tick <= cx.now()) {
            self.ticks += 1;
            self.due = true;
        }
        let next = if self.due { Some(cx.now()) } else { self.next_tick() };
        self.advance = wake(cx, next);
    }
}

impl<const N: usize> Atomic for Sampler<N> {
    fn start(&mut self, setup: &Setup<'_>) {
        self.input.check_start(setup);
        if let Some(tick) = self.next_tick().filter(|_| !self.due) {
            restart::resume(setup, tick, self.advance);
        }
    }

    fn time_advance(&self) -> f64 {
        self.advance
    }

    fn output(&self, cx: &Context<f64>, out: &mut Self::Output) {
        out.sample.extend(self.due.then(|| self.input.at(cx.now())));
    }

    fn internal(&mut self, cx: &mut Context<f64>) {
        self.due = false;
        self.schedule(cx);
    }

    fn external(&mut self, cx: &mut Context<f64>, input: &Self::Input) {
        if self.input.follow(cx.now(), &input.input) {
            self.origin.get_or_insert(cx.now());
        }
        self.due |= !input.trigger.is_empty();
        self.schedule(cx);
    }
}
